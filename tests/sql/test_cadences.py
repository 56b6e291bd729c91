import json
import math
import shutil
from collections import Counter

import chorales
import pytest
import smf
from helpers import one_line, run
from network_reference import outputs
from scores import chord, measure, musescore

from chromadb_music.corpus import Corpus, CorpusWarning
from chromadb_music.corpus.views import Chain

# Two phrases of four bars, a chord to a beat, and a dash holds the one before. The first ends on V and the second on I.
PERIOD = "I - I6 - IV - I - I6 - ii6 V65/V V - - . I - I6 - IV - I6 - ii6 - Cad64 V7 I - - ."


def period(tonic):
    notes = []
    for beat, numeral in enumerate(PERIOD.split()):
        if numeral == "-":
            notes[-4:] = [(pitch, start, end + 480) for pitch, start, end in notes[-4:]]
        pitches = (42 + (tonic + 6) % 12 + step for step in chorales.VOICINGS.get(numeral, ()))
        notes += [(pitch, 480 * beat, 480 * beat + 480) for pitch in pitches]
    return smf.of_notes(notes)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cadences")
    labels = (("C.I", 60), ("V|HC", 55), ("V.V", 62), ("I|PAC", 55), ("V", 62), ("I|IAC", 55))
    bars = "".join(
        measure(
            f"<Harmony><harmonyType>1</harmonyType><name>{text}</name></Harmony>{chord('whole', pitch)}", meter=(4, 4)
        )
        for text, pitch in labels
    )
    files = {"A/d.mid": period(2), "A/eb.mid": period(3), "A/x.mscx": musescore(bars)}
    with Corpus(folder / "mixed.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        corpus.configure(cache_chords=True)
    with Corpus(corpus.path, read_only=True) as corpus:
        yield corpus


def test_a_period_has_a_half_and_a_full_close(mixed):
    found = mixed.query(
        "select path, kind, bar, beat, frame, key_name, analyst from cadences join pieces using (piece_id) "
        "where format = 'midi' order by path, frame"
    )
    assert list(found) == [
        (path, *cadence, key, None)
        for path, key in (("A/d.mid", "D major"), ("A/eb.mid", "Eb major"))
        for cadence in (("HC", "4", 1, 12), ("PAC", "8", 1, 28))
    ]


def test_a_search_takes_labels_where_there_are_any_and_says_whose_each_is(mixed):
    hits = {hit["path"]: hit for hit in mixed.find("PAC").to_arrow().to_pylist()}
    assert {
        path: (hit["bar"], hit["numerals"], bool(hit["analyst"]), hit["confidence"] < 1) for path, hit in hits.items()
    } == {
        "A/x.mscx": ("4", "I|PAC", True, False),
        "A/d.mid": ("8", "PAC", False, True),
        "A/eb.mid": ("8", "PAC", False, True),
    }
    assert {(hit[2], hit[5], *hit[-2:]) for hit in mixed.find("ii6 V PAC")} == {("7", "ii6 Cad64 V7 I|PAC", None, None)}
    assert sorted(mixed.find("half cadence|pac", by="composer")) == [
        ("A", 1, 24, 2, 2000 / 24, "labels"),
        ("A", 2, 62, 4, 4000 / 62, "model"),
    ]
    shown = one_line(run("find", "PAC", "--db", mixed.path).stdout)
    assert all(words in shown for words in ("D major PAC model", "A – labels 1 41.7", "A – model 2 32.3"))


def test_a_kind_that_is_not_estimated_says_so(mixed):
    with pytest.warns(CorpusWarning, match="IAC is not estimated.* the 2 pieces without"):
        assert [hit[0] for hit in mixed.find("IAC")] == ["A/x.mscx"]
    result = run("find", "V DC", "--db", mixed.path)
    assert one_line(result.output).count("DC is not estimated") == 1


def test_the_report_keeps_estimates_apart_and_show_lists_them(mixed):
    (row,) = json.loads(run("report", "cadences", "--format", "json", "--db", mixed.path).stdout)
    estimated = Counter(kind for (kind,) in mixed.query("select kind from cadences where analyst is null"))
    assert row == {
        **{"composer": "A", "year": None, "pieces": 1, "cadences": 3},
        **{"pac": 1, "iac": 1, "hc": 1, "dc": 0, "ec": 0, "pc": 0},
        **{f"estimated_{kind.lower()}_rate": pytest.approx(1000 * estimated[kind] / 86) for kind in ("PAC", "HC")},
    }
    assert "estimated, by bar: HC 4, PAC 8 in Eb major" in one_line(run("show", "eb.mid", "--db", mixed.path).stdout)
    assert "by bar: HC 2 in C major; PAC 4, IAC 6 in G major" in one_line(
        run("show", "x.mscx", "--db", mixed.path).stdout
    )


def test_what_the_model_sees_of_the_half_cadence(mixed):
    query = Chain.of().query("_cadence_features", {}, "piece_id in (select piece_id from pieces where title = 'd')")
    cases = {row["frame"]: row for row in mixed.rows(query)}
    seen = {one["name"]: one["value"] for one in cases[12]["sets"] + cases[12]["traits"]}
    a, c_sharp, d, e, g_sharp = (2048 >> pitch_class for pitch_class in (9, 1, 2, 4, 8))
    expected = {"chord": a + c_sharp + e, "top": c_sharp, "low": a, "top -1": d, "bass of last chord": g_sharp}
    expected |= {"major key": d, "minor key": 0, "starts bar": 1, "longest rest soon": 1, "top comes by": -1 / 6}
    expected |= {"length of top": math.log(13), "motion": math.log(2), "motion +1": 0, "chord will last": math.log(3)}
    assert {name: seen[name] for name in expected} == pytest.approx(expected)

    def from_root(case):
        sets = {
            one["name"]: [one["value"] >> 11 - (case["root"] + step) % 12 & 1 for step in range(12)]
            for one in case["sets"]
        }
        return sets, {one["name"]: one["value"] for one in case["traits"]}

    scores = outputs("cadences", {case["place"]: from_root(case) for case in cases.values()})[cases[12]["place"]][0][1]
    assert mixed.rows("from cadences where frame = 12 and analyst is null order by piece_id")[0][
        "confidence"
    ] == pytest.approx(math.exp(scores[2]) / sum(map(math.exp, scores)), abs=6e-4)


def test_a_new_input_shifts_no_weight(mixed):
    chain = Chain.of()
    more = (
        "select * replace (list_reverse(sets) || [{'name': 'a new one', 'value': 4095}] as sets, "
        f"[{{'name': 'new', 'value': 9}}] || traits as traits) from ({chain.query('_cadence_features', {})})"
    )
    before, after = (
        sorted(mixed.query(chain.query("_cadence_chances", own))) for own in ({}, {"_cadence_features": more})
    )
    assert before == after != []


def test_only_the_likeliest_of_neighbours_stays(mixed):
    rows = "(4, 'PAC', 500, 1), (6, 'HC', 600, 2), (9, 'HC', 199, 3), (12, 'HC', 250, 4), (12, 'PAC', 450, 5)"
    rows += ", (13, 'PAC', 450, 6), (20, 'HC', 300, 7), (24, 'PAC', 900, 7)"
    chances = (
        "select 1 as piece_id, 0 as key_id, *, if(kind = 'HC', 200, 400) as least_thousandths "
        f"from (values {rows}) as own (frame, kind, thousandths, dominant_step)"
    )
    found = mixed.query(Chain.of().query("_model_cadences", {"_cadence_chances": chances}))
    assert sorted(row[1:3] for row in found) == [(6, "HC"), (12, "PAC"), (24, "PAC")]


@pytest.mark.slow
def test_the_weights_find_the_dcmls_cadences(annotated_scores, tmp_path):
    """They were fitted to these, so this guards the SQL, and is no accuracy."""
    with Corpus(shutil.copy(annotated_scores[1], tmp_path)) as corpus:
        found = corpus.where("composer=Corelli").rows("from cadences")
    for kind, least in (("PAC", 0.75), ("HC", 0.4)):
        marked, estimated = (
            {
                (row["piece_id"], row["frame"])
                for row in found
                if row["kind"] == kind and bool(row["analyst"]) == is_label
            }
            for is_label in (True, False)
        )
        right = sum(any((piece, frame + step) in marked for step in (-1, 0, 1)) for piece, frame in estimated)
        assert 2 * right / (len(marked) + len(estimated)) > least
