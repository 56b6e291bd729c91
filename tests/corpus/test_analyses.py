"""Analyses from ingest to export: whose they are, which one counts, and what follows them."""

import csv
import re
import shutil
from bisect import bisect_right
from collections import defaultdict
from pathlib import Path

import chorales
import pytest
import smf
from helpers import mapping, one_line, run, unpack, zipped
from scores import kern

from chromadb_music.corpus import Corpus

pytestmark = pytest.mark.slow
SCORE = kern(
    "**kern", "*M2/4", "=1", "2C 2e 2g", "=2", "2F 2d 2a", "=3", "4G 4e 4cc", "4G 4d 4b", "=4", "2C 2e 2g", "*-"
)
ANALYSIS = "Analyst: First\nm1 C: I\nm2 F: vi6\nm3 C: I64 b2 V\nm4 I\n"
NUMERALS = ["I", "vi6", "Cad64", "V", "I"]
STEPS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}


def numerals(corpus):
    return mapping(
        corpus, "select path, list(numeral order by ordinal) from chord_spans join pieces using (piece_id) group by 1"
    )


def analysts(corpus):
    return sorted(corpus.query("select path, analyst from analyses join pieces using (piece_id)"))


def key_of(name):
    tonic, mode = name.split()
    return (STEPS[tonic[0]] + tonic.count("#") - tonic.count("b")) % 12, mode


def test_an_analysis_finds_its_piece(corpus, music, tmp_path):
    files = {
        **{"A/one.krn": SCORE, "A/two.krn": SCORE + "!!", "A/one.rntxt": ANALYSIS, "A/two.txt": "la la la"},
        **{"A/stray.txt": ANALYSIS, "B/song/score.krn": SCORE, "B/song/analysis.txt": ANALYSIS},
        **{"C/x.mid": smf.of_codewords([2192] * 16), "D.zip": zipped({"E/z.krn": SCORE, "E/z.txt": ANALYSIS})},
    }
    given = smf.write(tmp_path / "given", {"C/x.rntxt": "m1 C: I\nm4 I6\n"})
    summary = corpus.ingest(smf.write(music, files), analyses=given)
    assert [(path.rpartition("/")[2], analyst) for path, analyst in analysts(corpus)] == [
        *[("one.krn", "First"), ("score.krn", "First"), ("x.mid", "x.rntxt"), ("z.krn", "First")]
    ]
    assert summary.other_files == 1
    assert f"{music}/A/stray.txt is an analysis of no piece here." in summary.notices
    assert list(
        corpus.query(
            "select bar, beat, label, root, bass, key_name from chord_labels where analyst = 'x.rntxt' order by tick"
        )
    ) == [*[("1", 1, "I", 0, 0, "C major"), ("4", 1, "I6", 0, 4, "C major")]]
    with Corpus(tmp_path / "single.duckdb") as single:
        single.ingest(music / "B/song/score.krn", music / "A/two.krn")
        assert analysts(single) == [("score.krn", "First")]


@pytest.mark.parametrize(("meters", "start"), [([(0, 3, 4)], 960), ([(0, 1, 4), (480, 3, 4)], 0)])
def test_the_first_bar_of_midi_may_be_a_pickup(corpus, music, meters, start):
    notes = [(55, start, start + 480), (48, start + 480, start + 1920)]
    files = {"A/x.mid": smf.of_notes(notes, meters), "A/x.txt": "Time Signature: 3/4\nm0 b3 C: V\nm1 I"}
    corpus.ingest(smf.write(music, files))
    assert list(corpus.query("select tick, label from chord_labels order by 1")) == [(start, "V"), (start + 480, "I")]
    assert list(corpus.query("select doubt from analyses")) == [(None,)]


@pytest.mark.parametrize("cached", [False, True])
def test_labels_follow_edits_moves_and_pruning(corpus, music, cached):
    corpus.ingest(smf.write(music, {"A/one.krn": SCORE, "A/one.txt": ANALYSIS}))
    by_model = numerals(corpus)
    corpus.configure(chords_from="labels", cache_chords=cached)
    assert numerals(corpus) == {"A/one.krn": NUMERALS}
    assert [name for (name,) in corpus.query("select key_name from key_spans order by ordinal")] == [
        *["C major", "F major", "C major"]
    ]
    corpus.ingest(smf.write(music, {"A/one.txt": ANALYSIS.replace("F: vi6", "ii6")}))
    edited = {"A/one.krn": ["I", "ii6", *NUMERALS[2:]]}
    assert numerals(corpus) == edited
    moved = music.rename(music.with_name("moved"))
    corpus.ingest(moved, reread=True)
    assert (numerals(corpus), analysts(corpus)) == (edited, [("A/one.krn", "First")])
    (moved / "A/one.txt").unlink()
    assert "still used: 1 analysis file" in " ".join(corpus.ingest(moved).notices)
    assert numerals(corpus) == edited
    corpus.ingest(moved, prune=True)
    assert (numerals(corpus), analysts(corpus)) == (by_model, [])


def test_which_analyst_counts(corpus, music, tmp_path):
    def chosen():
        (analyst,) = {analyst for (analyst,) in corpus.query("select analyst from chords")}
        return analyst

    texts = {f"A/{name}.txt": ANALYSIS.replace("First", name) for name in ("Automatic", "Second", "Third")}
    texts["A/far.txt"] = "Analyst: Far\nm1 F#: I\nm2 V\nm3 I\n"
    corpus.ingest(smf.write(music, {"A/score.krn": SCORE, **texts}))
    assert chosen() is None
    corpus.configure(chords_from="labels")
    assert chosen() == "Second"
    corpus.ingest(analyses=smf.write(tmp_path / "mine", {"A/score.txt": ANALYSIS.replace("First", "Z")}))
    assert chosen() == "Z"
    assert mapping(corpus, "select analyst, doubt from analyses where doubt is not null") == {
        "Far": "only 0% of its roots sound as their chords begin"
    }
    corpus.configure(analyst="far")
    assert chosen() == "Far"
    corpus.close()
    assert "No analyst's name has 'Nobody'" in one_line(run("config", "analyst=Nobody", "--db", corpus.path).stderr)


def test_all_that_rests_on_chords_follows_the_labels(corpus, music):
    files = {"A/one.krn": SCORE, "A/one.txt": ANALYSIS, "B/x.mid": chorales.midi(chorales.MINOR, 0)}
    corpus.ingest(smf.write(music, files))
    before, agreement = numerals(corpus), corpus.rows("from chord_agreement")
    both = "select root, quality, bass, key_name from chords where piece_id = 1 order by frame"
    model = list(corpus.query(both))
    corpus.configure(chords_from="labels", vocabulary="chords", transpose_to="local")
    assert numerals(corpus) == before | {"A/one.krn": NUMERALS}
    assert corpus.rows("from chord_agreement") == agreement
    pairs = list(zip(model, corpus.query(both), strict=True))
    assert agreement[0]["frames"] == 8
    assert agreement[0]["numeral"] == sum(one == other for one, other in pairs) / 8 <= 6 / 8
    assert agreement[0]["root"] == sum(one[0] == other[0] for one, other in pairs) / 8
    tonic, dominant, submediant = 0b100010010000, 0b001000010001, 0b100010000100
    tokens = corpus.query(
        "select codeword from tokens join pieces using (piece_id) where path like 'A%' order by frame"
    )
    assert [codeword for (codeword,) in tokens] == [tonic] * 2 + [submediant] * 2 + [dominant] * 2 + [tonic] * 2
    corpus.close()
    assert "labelled beside unlabelled,1,2" in one_line(
        run("report", "cautions", "--format", "csv", "--db", corpus.path).stdout
    )
    assert "labels (First) in 1 piece" in one_line(run("find", "V I", "--db", corpus.path).stdout)
    assert "from labels (First)" in one_line(run("show", "A/one.krn", "--db", corpus.path).stdout)
    assert "POP909-CL" in one_line(run("report", "agreement", "--db", corpus.path).stdout)


def test_symbols_give_the_chords_and_the_model_the_key(corpus, music):
    tune = 'X:1\nM:2/4\nL:1/4\nK:F\n"F"AF|"Bb"dB|"C7"ec|"F"f2|"N.C."A2|"C7"GE|"F"F2|\n'
    corpus.ingest(smf.write(music, {"A/x.abc": tune}))
    corpus.configure(chords_from="labels")
    assert numerals(corpus) == {"A/x.abc": ["I", "IV", "V7", "I", "V7", "I"]}
    assert corpus.rows("select key, numeral from chord_agreement") == [{"key": None, "numeral": None}]


def test_authentic_says_that_it_is_no_cadence(corpus, music):
    corpus.ingest(smf.write(music, {"A/one.krn": SCORE}))
    corpus.close()
    assert "any V to I" in one_line(run("find", "authentic", "--db", corpus.path).stdout)


def test_the_cookbooks_correction_changes_one_numeral_and_music21_prints_them(tmp_path, monkeypatch):
    from music21 import converter

    monkeypatch.chdir(tmp_path)
    smf.write(tmp_path / "music", {"Bach/chorale.krn": SCORE, "Bach/other.mid": chorales.midi(chorales.MINOR, 3)})
    run("ingest", "music")
    cookbook = (Path(__file__).parents[2] / "docs" / "cookbook.md").read_text(encoding="utf-8")
    shell, python = re.search(r"(?s)## How do I correct.*?```sh\n(.*?)```.*?```python\n(.*?)```", cookbook).groups()
    with Corpus(read_only=True) as corpus:
        before = numerals(corpus)
    for line in shell.splitlines():
        if line.startswith("chromadb"):
            run(*line.partition("#")[0].split()[1:])
        else:
            file = Path("analyses/Bach/chorale.rntxt")
            file.write_text(re.sub(r"(?m)^m2 \S+", "m2 IV", file.read_text(encoding="utf-8")), encoding="utf-8")
    first, _, *rest = before["Bach/chorale.krn"]
    with Corpus(read_only=True) as corpus:
        assert numerals(corpus) == before | {"Bach/chorale.krn": [first, "IV", *rest]}
    assert "was edited since" in one_line(run("export", "analyses", "--format", "romantext", code=1).stderr)
    exec(python, {})
    printed = converter.parse("chorale.musicxml").recurse().getElementsByClass("TextExpression")
    assert [text.content for text in printed][:2] == ["C: I", "IV"]


def test_the_dcmls_labels_are_read_as_their_own_tables_have_them(annotated_scores):
    """The tables' ticks are those of MIDI files with gaps, so each row is sought among the labels that follow."""
    folder, database = annotated_scores
    ours = defaultdict(list)
    with Corpus(database, read_only=True) as corpus:
        for path, label, *rest, key in corpus.query(
            "select path, label, chord_labels.root, quality, bass, key_name from chord_labels "
            "join pieces using (piece_id) order by tick"
        ):
            ours[path.removesuffix(".mscx")].append((label, (*map(str, rest), *map(str, key_of(key)))))
    with (folder / "chords.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    equal, places = 0, defaultdict(int)
    for row in rows:
        near = ours[row["piece"]][places[row["piece"]] :][:12]
        written = re.compile(rf"(?:^|[.\[]){re.escape(row['label'])}(?:$|[\]|{{}}\\-])")
        if found := [place for place, (label, _) in enumerate(near) if written.search(label)]:
            places[row["piece"]] += found[0] + 1
            equal += near[found[0]][1] == tuple(row[name] for name in ("root", "quality", "bass", "tonic", "mode"))
    assert equal / len(rows) > 0.995


@pytest.fixture(scope="module")
def rome(reference_files, built_once):
    def build(folder):
        unpack(reference_files / "scores" / "rome.tar.xz", folder)
        with Corpus(folder / "rome.duckdb") as corpus:
            corpus.ingest(folder / "rome/scores", analyses=folder / "rome/analyses/first")

    folder = built_once("rome", build)
    return folder / "rome", folder / "rome.duckdb"


def test_romantext_is_read_as_music21_reads_it(rome):
    folder, database = rome
    with (folder / "chords.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["analyst"] == "first"]
    with Corpus(database, read_only=True) as corpus:
        ours = {
            (path, bar, round(beat, 2)): (str(root), str(bass), *map(str, key_of(key)), quality)
            for path, bar, beat, root, bass, key, quality in corpus.query(
                "select path, bar, beat, chord_labels.root, bass, key_name, quality from chord_labels "
                "join pieces using (piece_id)"
            )
        }
        doubted = set(mapping(corpus, "select path, 1 from analyses join pieces using (piece_id) where doubt <> ''"))
    # Of the four whose bars music21 cannot line up, one only calls its pickup 1.
    assert doubted < {path for path, *_ in ours} - {row["piece"] for row in rows}
    assert len(doubted) == 3
    equal = [
        ours.get((row["piece"], row["bar"], round(float(row["beat"]), 2)))
        == tuple(row[name] for name in ("root", "bass", "tonic", "mode", "quality"))
        for row in rows
        if not row["label"].startswith("Cad") and row["quality"] != "other"
    ]
    assert sum(equal) / len(equal) > 0.99


def test_an_export_of_real_scores_comes_back_unchanged_and_music21_agrees(rome, tmp_path):
    from music21 import converter

    everything = "select piece_id, frame, root, quality, bass, numeral, key_name from chords order by all"
    with Corpus(shutil.copy(rome[1], tmp_path)) as corpus:
        corpus.configure(cache_chords=True)
        before, files = list(corpus.query(everything)), corpus.export(tmp_path / "out", format="romantext")
        equal = []
        for file in files[::8]:
            theirs = converter.parse(file, format="romantext", storePickle=False).recurse().notes
            places = [(one.measureNumber, float(one.activeSite.paddingLeft + one.offset)) for one in theirs]
            for bar, quarters, root, bass, key in corpus.query(
                "select bar::int, (beat - 1) * 4 / denominator, chords.root, bass, key_name from chords "
                "join frame_positions using (piece_id, frame) join pieces using (piece_id) join (select piece_id, "
                "min(denominator) as denominator from time_signatures group by 1) using (piece_id) "
                "where starts_with(path, ?) and numeral not like 'Cad%' and bar similar to '[0-9]+'",
                [str(file.relative_to(tmp_path / "out")).removesuffix("rntxt")],
            ):
                one = theirs[bisect_right(places, (bar, quarters + 0.01)) - 1]
                found = one.root().pitchClass, one.bass().pitchClass, (one.key.tonic.pitchClass, one.key.mode)
                equal.append(found == (root, bass, key_of(key)))
        assert sum(equal) / len(equal) > 0.99
        corpus.ingest(analyses=tmp_path / "out")
        corpus.configure(chords_from="labels", analyst="chromadb")
        assert list(corpus.query(everything)) == before
        assert corpus.rows("select count(*) as n from chord_spans where analyst is null") == [{"n": 0}]
