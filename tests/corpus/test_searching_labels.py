"""Searches and counts follow an analyst's labels one by one."""

import csv
import shutil
from collections import Counter
from itertools import groupby, pairwise

import pytest
import smf
from helpers import mapping, one_line, run
from scores import chord, measure, musescore

from chromadb_music.corpus import Corpus

pytestmark = pytest.mark.slow
# Four labels to a bar of 2/4, so that every second lies between the beats. The notes suggest D major.
BARS = [
    "A.I{ ii V I",
    "ii6 V(64) V7 I|PAC}",
    "{ V42 vi43 iv",
    "I[V(4) V] vi Ger",
    "V what I V|HC",
    "iv.i iv V7(+9) VI",
]


@pytest.fixture(scope="module")
def labelled(built_once):
    def build(folder):
        def eighth(text):
            return f"<Harmony><harmonyType>1</harmonyType><name>{text}</name></Harmony>{chord('eighth', 50, 66, 69)}"

        score = musescore("".join(measure("".join(map(eighth, bar.split())), meter=(2, 4)) for bar in BARS))
        with Corpus(folder / "x.duckdb") as corpus:
            corpus.ingest(smf.write(folder / "music", {"A/x.mscx": score}))
            corpus.configure(chords_from="labels", cache_chords=True)

    with Corpus(built_once("searched labels", build) / "x.duckdb", read_only=True) as corpus:
        yield corpus


@pytest.mark.parametrize(
    ("search", "mode", "expected"),
    [
        ("ii I", None, []),
        ("ii V I", None, ["1:1.5 ii V I", "2:1 ii6 Cad64 V7 I"]),
        ("Cad64 I", None, ["2:1.5 Cad64 V7 I"]),
        ("augmented-sixth", None, ["4:2.5 Ger6"]),
        ("Ger6 V I", None, []),
        ("V(4)", None, ["4:1 V(4)"]),
        ("Vsus4 V vi", None, ["4:1 V(4) V vi"]),
        ("V7(+9)", None, ["6:2 V7(+9)"]),
        ("iv", "major", ["3:2.5 iv"]),
        ("iv", "minor", ["6:1.5 iv"]),
        ("ii V PAC", None, ["2:1 ii6 Cad64 V7 I|PAC"]),
        ("V-I|PAC", None, ["2:1.5 Cad64 V7 I|PAC"]),
        ("I half cadence", None, ["5:2 I V|HC"]),
        ("I V HC", None, ["5:2 I V|HC"]),
        ("HC", "minor", []),
        ("deceptive", None, ["4:1 V vi", "6:2 V7 VI"]),
        ("E7 A", None, ["2:2 V7 I"]),
    ],
)
def test_a_search(labelled, search, mode, expected):
    assert [f"{hit[2]}:{hit[3]:g} {hit[5]}" for hit in labelled.find(search, mode=mode)] == expected


def test_progressions_count_every_label_and_none_across_one_that_is_unread(labelled):
    passages = ["I ii V I ii V I V vi iv V vi Ger6 V", "I V"]
    counted = labelled.query("select numeral, next_numeral, times from chord_progressions where mode = 'major'")
    assert {row[:2]: row[2] for row in counted} == Counter(pair for one in passages for pair in pairwise(one.split()))


def test_a_label_keeps_what_it_says(labelled):
    rows = mapping(labelled, "select bar || ':' || beat, numeral, duration, changes, pedal, phrase from chord_labels")
    assert [rows[place] for place in ("1:1.0", "2:1.5", "2:2.5", "3:1.0", "4:1.0", "4:1.5", "4:2.0", "6:2.5")] == [
        ("I", 0.5, None, None, "{"),
        ("Cad64", 0.5, "64", None, None),
        ("I", 0.5, None, None, "}"),
        ("I", 0.5, None, None, "{"),
        ("V", 0.5, "4", "I", None),
        ("V", 0.5, None, "I", None),
        ("vi", 0.5, None, None, None),
        ("VI", 0.5, None, None, None),
    ]


def test_the_analysts_home_key_is_the_pieces(labelled, tmp_path):
    assert list(labelled.query("select degree, home_key_name from key_spans order by ordinal")) == [
        *[("I", "A major"), ("iv", "A major")]
    ]
    copy, keys = shutil.copy(labelled.path, tmp_path), "select key_name, key_from from quick.piece_keys"
    shown = one_line(run("show", "x.mscx", "--db", copy).stdout)
    assert "key A major (from the labels); the vocabulary is transposed from D major" in shown
    with Corpus(copy) as corpus:
        assert list(corpus.query(keys)) == [("D major", "found")]
        corpus.configure(use_header_keys=True)
        assert list(corpus.query(keys)) == [("A major", "labels")]
        assert set(corpus.query("select codeword from tokens")) == {(0b100001000100,)}
        corpus.configure(chords_from="model")
        assert list(corpus.query(keys)) == [("D major", "found")]


def test_searches_agree_with_the_dcmls_own_tables(annotated_scores, tmp_path):
    folder, database = annotated_scores
    with (folder / "chords.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    triads = {"dominant seventh": "major", "major seventh": "major", "minor seventh": "minor"}

    def step(row):
        degree = row["root"] and (int(row["root"]) - int(row["tonic"])) % 12
        return row["piece"], row["tonic"], row["mode"], degree, triads.get(row["quality"], row["quality"])

    steps = [one for one, _ in groupby(map(step, rows))]

    def count(*chords):
        runs = zip(*(steps[first:] for first in range(len(chords))), strict=False)
        return sum(len({one[:3] for one in run}) == 1 and tuple(one[3:] for one in run) == chords for run in runs)

    expected = {
        "ii V I": count((2, "minor"), (7, "major"), (0, "major")),
        "iv V i": count((5, "minor"), (7, "major"), (0, "minor")),
        "augmented-sixth": sum(quality.endswith("sixth") for *_, quality in steps),
    }
    with Corpus(shutil.copy(database, tmp_path)) as corpus:
        corpus.configure(chords_from="labels", cache_chords=True)
        assert {search: sum(bool(hit[-1]) for hit in corpus.find(search)) for search in expected} == pytest.approx(
            expected, rel=0.03
        )
