"""Every chord in every key: what we print is read back, is found, and comes back from RomanText."""

from itertools import product

import chorales
import duckdb
import pyarrow as pa
import pytest
import smf
from helpers import mapping
from scores import kern

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.searches import pattern_of
from chromadb_music.corpus.views import Chain
from chromadb_music.harmony import (
    QUALITIES,
    ROMANTEXT,
    SEARCH,
    SIX_FOUR,
    Chord,
    Key,
    fifths_of,
    key_of,
    numeral_in,
    pitch_class_of,
    place_of,
    romantext_numeral,
    symbol_in,
    symbol_of,
)

# From seven flats to seven sharps.
KEYS = [Key(sharps + 3 * is_minor, is_minor) for sharps in range(-7, 8) for is_minor in (False, True)]
CHORDS = [
    Chord(fifths_of(root), quality, fifths_of(root) + tone)
    for root, quality in product(range(12), QUALITIES.values())
    for tone in quality.tones[: 1 if quality is SIX_FOUR else None]
]
CASES = list(product(KEYS, CHORDS, (False, True)))


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """Its table `named` has each case, as the first chord of a piece that goes on a fifth down or a tone up."""
    rows = [
        {"piece_id": number, "frame": frame, "key_id": key.key_id, "thousandths": 1000}
        | {"root": (root + move) % 12, "bass": (bass + move) % 12, "quality_id": chord.quality.quality_id}
        for number, (key, chord, resolves) in enumerate(CASES)
        for root, _, bass in [chord.sounding]
        for frame, move in enumerate((0, 5 if resolves else 2))
    ]
    with Corpus(path := tmp_path_factory.mktemp("named") / "x.duckdb"):
        pass
    with duckdb.connect(path) as connection:
        connection.register("cases", pa.Table.from_pylist(rows))
        runs = Chain.of().query("_chord_runs", {"_keyed_chords": "from cases"})
        connection.execute(f"create temp table named as select *, '' as changes from ({runs}) where ordinal = 0")
        yield connection


@pytest.mark.slow
def test_what_we_print_is_read_as_the_same_chord_and_exported_as_it(printed):
    names = printed.execute("select numeral, chord_name from named order by piece_id").fetchall()
    for (key, chord, _), (numeral, chord_name) in zip(CASES, names, strict=True):
        # The name of a suspended chord or an augmented sixth does not tell its bass.
        told = 3 if len(chord.quality.figures) > 1 else 2
        assert numeral_in(numeral, SEARCH).chord_in(key).sounding[:told] == chord.sounding[:told], (key, numeral)
        assert pitch_class_of(place_of(chord_name.split()[0])) == chord.sounding[0]
        exported = romantext_numeral(chord, key, numeral.partition("/")[2])
        assert numeral_in(exported, ROMANTEXT).chord_in(key).sounding == chord.sounding, (key, exported)


@pytest.mark.slow
@pytest.mark.parametrize("column", ["numeral", "bare_numeral"])
def test_a_search_finds_what_we_print(printed, column):
    for (text,) in printed.execute(f"select distinct {column} from named").fetchall():
        (step,) = pattern_of(text).steps
        missed = printed.execute(f"from named where {column} = ? and not ({step.condition})", [text]).fetchall()
        assert missed[:1] == [], text


def test_a_symbol_is_read_as_it_is_printed():
    chords = [chord for chord in CHORDS if not chord.quality.degree]
    assert [symbol_in(symbol_of(chord)).sounding for chord in chords] == [chord.sounding for chord in chords]


def test_the_sql_and_python_name_the_same_keys(corpus):
    for key_id, name in corpus.query(f"select key_id, key_name from ({Chain.of().query('_spelled_keys', {})})"):
        assert key_of(name).key_id == key_id
    assert " ".join(key_of("f#").note_names) == "B# C# D D# E E# F# G G# A A# B"


@pytest.mark.slow
def test_music21_reads_every_chord_as_it_is_exported():
    from music21 import converter

    cases = [(chord, key) for chord in CHORDS[::2] for key in KEYS[14:16] if chord.quality is not SIX_FOUR]
    lines = [f"m{n} {key.letter}: {romantext_numeral(chord, key)}" for n, (chord, key) in enumerate(cases, 1)]
    theirs = converter.parse("\n".join(lines), format="romantext").recurse().notes
    wrong = {
        (chord.quality.name, chord.bass == chord.root)
        for (chord, _), found in zip(cases, theirs, strict=True)
        if (found.root().pitchClass, found.bass().pitchClass) != chord.sounding[::2]
    }
    # music21 takes an inverted suspension, and some sevenths in the bass, from the scale.
    from_the_scale = ("suspended second", "suspended fourth", "major seventh", "minor seventh")
    assert wrong <= {(name, False) for name in from_the_scale}


LABELLED = {
    "sharp": "F#: I|C#: V7|d#: i|a#: iv|Gb: I",
    "major": "C: vii|Ger6/vi|Cad64/vi|V/vi|vi|bII6|I",
    "minor": "c: #vii64|viø7|i|Cad64/III|III",
}


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("labelled")
    files = {"A/tune.abc": 'X:1\nM:2/4\nL:1/2\nK:C\n"C"c|"C/F"c|"C/A"c|"D-"d|"G7"B|"C/G"c|"G7"B|"C"c|\n'}
    for name, labels in LABELLED.items():
        files[f"A/{name}.mid"] = chorales.midi(["I"] * len(labels.split("|")), len(files))
        bars = (f"m{number} {label}" for number, label in enumerate(labels.split("|"), 1))
        files[f"A/{name}.txt"] = "\n".join(["Analyst: Test", *bars])
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        corpus.configure(chords_from="labels", analyst="Test", cache_chords=True)
        yield corpus


@pytest.mark.slow
def test_labels_keep_their_targets_and_the_spelling_of_their_keys(labelled, tmp_path):
    def of_pieces(view, column, order):
        sql = f"select path[3:7], string_agg({column}, ', ' order by {order}) from {view} join pieces using (piece_id)"
        return mapping(labelled, f"{sql} group by 1")

    numerals = of_pieces("chord_spans", "numeral", "ordinal")
    assert numerals["major"] == "vii, Ger6/vi, Cad64/vi, V/vi, vi, bII6, I"
    assert numerals["minor"] == "#vii64, viiø7/VII, i, Cad64/III, III"
    assert numerals["tune."] == "I, I, I, ii, V7, Cad64, V7, I"
    for view, order in (("chord_labels", "tick"), ("chord_spans", "ordinal"), ("key_spans", "ordinal")):
        assert of_pieces(view, "key_name", order)["sharp"] == "F# major, C# major, D# minor, A# minor, Gb major"
    assert of_pieces("chord_spans", "chord_name", "ordinal")["sharp"] == (
        "F# major, G# dominant seventh, D# minor, D# minor, Gb major"
    )
    labelled.export(tmp_path, format="romantext")
    assert "m2 C#: V7\nm3 d#: i\n" in (tmp_path / "A/sharp.rntxt").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("search", "expected"),
    [
        ("vii", ["major 1", "minor 1"]),
        ("#vii64 viø7", ["minor 1"]),
        ("Ger6/vi Cad64/vi V/vi", ["major 2"]),
        ("Cad64/III III", ["minor 4"]),
        ("augmented-sixth", ["major 2"]),
        ("III vi", ["major 3"]),
        ("vi -II6", ["major 5"]),
        ("vi--II6-I", ["major 5"]),
        ("D- G7 C", ["tune. 4"]),
        ("D--G7-C", ["tune. 4"]),
        ("D G7", []),
        ("C/G G7 C", ["tune. 6"]),
        ("C/F", ["tune. 2"]),
        ("I6|I64", []),
    ],
)
def test_a_search_reads_as_the_labels_do(labelled, search, expected):
    assert sorted(f"{hit[0][2:7]} {hit[2]}" for hit in labelled.find(search)) == expected


@pytest.mark.slow
def test_the_frame_joins_labels_and_spans_whatever_the_beat(corpus, music):
    score = kern("**kern|**harm", "*M6/8|*", "*C:|*C:", "=1|=1", "4.c|I", "4.G|V", "=2|=2", "2.c|I", "*-|*-")
    corpus.ingest(smf.write(music, {"x.krn": score}))
    corpus.configure(chords_from="labels", beat_unit="felt")
    joined = corpus.query(
        "select label, labels.beat, spans.beat from chord_labels as labels join chord_spans as spans "
        "on labels.frame = spans.first_frame order by tick"
    )
    assert list(joined) == [("I", 1, 1), ("V", 4, 2), ("I", 1, 1)]
