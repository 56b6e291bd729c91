import json
import random
import shutil
from collections import Counter
from itertools import pairwise

import chorales
import chord_reference
import pytest
import reference
import smf
from helpers import codewords, mapping, one_line, run
from hypothesis import given, settings
from hypothesis import strategies as st

from chromadb_music.corpus import Corpus, CorpusError

PIECES = {"Bach/a.mid": (chorales.MAJOR, 9), "Bach/f.mid": (chorales.MINOR, 5), "Haydn/c#.mid": (chorales.MINOR, 1)}


def loose_notes(seed):
    dice = random.Random(seed)
    starts = [dice.randrange(200) * 60 + dice.choice([0, 0, 0, 17]) for _ in range(120)]
    pitches = dice.sample(range(36, 96), 60) * 2
    return [
        (pitch, start + 20_000 * (n // 60), start + 20_000 * (n // 60) + dice.choice([40, 120, 480, 1000]))
        for n, (pitch, start) in enumerate(zip(pitches, starts, strict=True))
    ]


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    with Corpus(folder / "planted.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", {path: chorales.midi(*piece) for path, piece in PIECES.items()}))
        corpus.configure(cache_chords=True)
    with Corpus(corpus.path, read_only=True) as corpus:
        yield corpus


def spans(corpus, column):
    return mapping(
        corpus, f"select path, list({column} order by ordinal) from chord_spans join pieces using (piece_id) group by 1"
    )


@pytest.mark.slow
def test_the_model_equals_the_reference(corpus, music):
    corpus.ingest(smf.write(music, {"x.mid": smf.of_notes(notes := loose_notes(0))}))
    frames = reference.codewords(reference.chromas(notes, [], 480))
    expected = chord_reference.chords(notes, frames)
    found = mapping(corpus, "select frame, root, quality, confidence from chords")
    assert found.keys() == frames.keys()
    assert {frame for frame, chord in found.items() if chord == (None,) * 3} == frames.keys() - expected.keys() != set()
    for frame, (root, quality, confidence) in expected.items():  # the key may rename a chord, but keeps its tones
        assert chord_reference.codeword(*found[frame][:2]) == chord_reference.codeword(root, quality)
        assert found[frame][2] == pytest.approx(confidence, abs=0.00051)


def test_planted_chords_are_named_and_spelled_in_their_key(planted):
    assert spans(planted, "numeral") == {path: numerals for path, (numerals, _) in PIECES.items()}
    assert spans(planted, "bar || ':' || beat")["Bach/a.mid"] == [f"{bar}:1.0" for bar in range(1, 17)]
    names = spans(planted, "chord_name")
    assert (names["Bach/a.mid"][5], names["Bach/f.mid"][4]) == ("F# minor", "Db major")
    assert names["Haydn/c#.mid"][:3] + names["Haydn/c#.mid"][8:9] == [
        "C# minor",
        "F# minor",
        "G# major",
        "B# diminished seventh",
    ]
    assert {path: set(keys) for path, keys in spans(planted, "key_name").items()} == {
        "Bach/a.mid": {"A major"},
        "Bach/f.mid": {"F minor"},
        "Haydn/c#.mid": {"C# minor"},
    }


@pytest.mark.parametrize(
    ("search", "major_bars", "minor_bars"),
    [
        ("ii V I", [7], []),
        ("IV V I", [3, 14], []),
        ("IV V7 I", [14], []),
        ("iv-V-i", [], [2, 14]),
        ("I IV", [1], []),
        ("I6 IV", [2], []),
        ("V/V V vi", [10], []),
        ("bII6 V", [], [6]),
        ("bII53 V", [], []),
        ("Neapolitan", [], [6]),
        ("Ger6 V", [], [11]),
        ("augmented sixth", [], [11]),
        ("deceptive", [11], []),
        ("viio7 i", [], [9]),
        ("vi|VI * V", [6, 13], [5]),
    ],
)
def test_a_search_finds_what_was_planted(planted, search, major_bars, minor_bars):
    hits = planted.find(search).to_arrow().to_pylist()
    assert {path: sorted(int(hit["bar"]) for hit in hits if hit["path"] == path) for path in PIECES} == dict(
        zip(PIECES, (major_bars, minor_bars, minor_bars), strict=True)
    )


@pytest.mark.parametrize("search", ["ii V X", "Vi", "bV", "V9", "", "* *", "V V7", "I'; drop table notes"])
def test_a_mistyped_search_gets_examples(planted, search):
    with pytest.raises(CorpusError, match=r"bII6 V|is one step"):
        planted.find(search)


def test_progressions_count_the_steps(planted):
    steps = ["I", "IV", "V", "I", "vi", "ii", "V", "I", "V/V", "V", "vi", "IV", "V", "I"]
    found = planted.query("select numeral, next_numeral, times, share from chord_progressions where mode = 'major'")
    assert {row[:2]: row[2:] for row in found} == {pair: (n, n / 13) for pair, n in Counter(pairwise(steps)).items()}
    (row,) = planted.rows("from piece_chord_features join pieces using (piece_id) where path = 'Bach/a.mid'")
    shares = [row[name] for name in ("chord_changes_per_bar", "applied_share", "inverted_share", "modulations_per_bar")]
    assert shares == [14 / 16, 1 / 16, 3 / 16, 0]


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 1000), st.integers(1, 11))
def test_transposing_changes_no_numeral(tmp_path_factory, seed, up):
    folder, notes = tmp_path_factory.mktemp("moved"), loose_notes(seed)
    files = {f"{step}.mid": smf.of_notes([(pitch + step, *ticks) for pitch, *ticks in notes]) for step in (0, up)}
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        first, second = spans(corpus, "numeral").values()
    assert first == second


@pytest.mark.parametrize("transpose_to", ["piece", "local"])
@pytest.mark.slow
def test_a_vocabulary_of_chords_leaves_passing_notes_out(corpus, music, transpose_to):
    passing = [(74, start + 360, start + 480) for start in range(0, 480 * 64, 960)]
    corpus.ingest(smf.write(music, {"x.mid": smf.of_notes(chorales.notes(chorales.MAJOR, 7) + passing)}))
    sounding = codewords(corpus)
    corpus.configure(vocabulary="chords", transpose_to=transpose_to)
    chords = [
        chord_reference.codeword((root - 7) % 12, quality)
        for root, quality in corpus.query("select root, quality from chords order by frame")
    ]
    assert (codewords(corpus, "tokens"), codewords(corpus)) == ({"x.mid": chords}, sounding)
    assert len(set(chords)) < len(set(sounding["x.mid"]))
    for view in ("piece_stats", "composer_stats"):
        assert list(corpus.query(f"select tokens, types, entropy, filling from {view}")) == [
            pytest.approx((64, len(set(chords)), reference.entropy(chords), reference.filling(chords)))
        ]


@pytest.mark.slow
def test_the_advice_to_cache_works_and_the_cache_follows_new_pieces(tmp_path, music):
    db = ["--db", tmp_path / "x.duckdb"]
    run("ingest", smf.write(music, {"Bach/a.mid": chorales.midi(chorales.MINOR, 9)}), *db)
    search = ["find", "bII6 V", "--format", "json", *db]
    uncached = run(*search)
    assert "chromadb config --cache-chords" in uncached.stderr
    run("config", "--cache-chords", *db)
    assert (run(*search).stdout, run(*search).stderr) == (uncached.stdout, "")
    run("ingest", smf.write(music, {"Bach/b.mid": chorales.midi(chorales.MINOR, 2)}), *db)
    cached = run(*search)
    assert ({(hit["path"], hit["bar"], hit["key_name"]) for hit in json.loads(cached.stdout)}, cached.stderr) == (
        {("Bach/a.mid", "6", "A minor"), ("Bach/b.mid", "6", "D minor")},
        "",
    )


@pytest.mark.slow
def test_chords_are_shown(planted, tmp_path):
    db = ["--db", shutil.copy(planted.path, tmp_path)]
    assert "6 F minor bII6 Gb major 7 F minor V7 C dominant seventh" in one_line(
        run("show", "f.mid", "--bars", "6-7", *db).stdout
    )
    assert "minor: V → i 4" in one_line(run("show", "Bach", *db).stdout)
    assert "2 places in 2 pieces" in run("find", "neapolitan", *db).stdout
    rows = json.loads(run("report", "progressions", "--format", "json", *db).stdout)
    assert {
        row["half_century"]: row["times"] for row in rows if (row["numeral"], row["next_numeral"]) == ("V", "i")
    } == {1700: 4, 1750: 4}
    run("show", "f.mid", "--figure", tmp_path / "f.svg", *db)
    assert "Ger6" in (tmp_path / "f.svg").read_text()
