import json
import random
import shutil
from collections import Counter
from itertools import pairwise

import chorales
import chord_reference
import duckdb
import pytest
import reference
import smf
from helpers import codewords, mapping, one_line, run
from hypothesis import given, settings
from hypothesis import strategies as st

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.searches import pattern_of
from chromadb_music.corpus.views import Chain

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
@pytest.mark.parametrize("beats", [4, 3])
def test_the_model_equals_the_reference(corpus, music, beats):
    """It ends two beats into a bar of 3/4, whose meter its frames would not tell."""
    notes = [*loose_notes(0), (60, 72 * 480, 73 * 480), (64, 73 * 480, 74 * 480)]
    corpus.ingest(smf.write(music, {"x.mid": smf.of_notes(notes, meters=[(0, beats, 4)])}))
    frames = reference.codewords(reference.chromas(notes, [], 480))
    expected = chord_reference.chords(notes, frames, beats=beats)
    corpus.configure(cache_chords=True)
    names = list(chord_reference.TONES)
    found = mapping(corpus, "select frame, root, quality_id - 1, bass, thousandths / 1000 from _cache_frame_chords")
    assert {frame: (root, names[quality], *rest) for frame, (root, quality, *rest) in found.items()} == expected
    assert (
        {frame for (frame,) in corpus.query("select frame from chords where root is null")}
        == (frames.keys() - expected.keys())
        != set()
    )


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
        ("ii⁶ => V − I", [7], []),
        ("II-V-I", [7], []),
        ("II7 V", [], []),
        ("II6/5 V", [10], []),
        ("V/v V", [10], []),
        ("i bVI", [], [4]),
        ("vii i", [], [9]),
        ("IV | ii V I", [3, 7, 14], []),
        ("deceptive cadence", [11], []),
        ("Neapolitan sixth", [], [6]),
        ("Bm/D E7 A", [7], []),
    ],
)
def test_a_search_finds_what_was_planted(planted, search, major_bars, minor_bars):
    hits = planted.find(search).to_arrow().to_pylist()
    assert {path: sorted(int(hit["bar"]) for hit in hits if hit["path"] == path) for path in PIECES} == dict(
        zip(PIECES, (major_bars, minor_bars, minor_bars), strict=True)
    )


@pytest.mark.parametrize("search", ["ii V X", "Vi", "ii G7", "V8", "", "* *", "V V7", "I'; drop table notes"])
def test_a_mistyped_search_gets_examples(planted, search):
    with pytest.raises(CorpusError, match=r"bII6 V|is one step"):
        planted.find(search)


def test_the_pattern_is_printed_as_it_was_understood():
    typed = {"II7 V6/5": "V7/V V65", "#ivo7 V": "vii°7/V V", "ii6 I64 V I": "ii6 Cad64 V I", "IIm7 V⁷": "ii7 V7"}
    typed |= {
        "vii6": "vii°6|vii6",
        "V9 -VI": "V7 bVI",
        "C6 D-7": "C Dm7",
        "II−V−I": "II V I, each of any quality",
        "Dmin7 G7 CΔ": "Dm7 G7 Cmaj7",
    }
    assert {text: str(pattern_of(text)) for text in typed} == typed


@pytest.mark.parametrize("typed", ["II7", "V7/V"])
def test_a_double_dominant_is_no_major_seventh_however_it_is_typed(typed):
    on_d = "select 'major' as mode, 2 as degree, 0 as inversion, 'V/V' as bare_numeral, unnest([1, 3, 8]) as quality_id"
    (step,) = pattern_of(typed).steps
    assert duckdb.execute(f"select quality_id from ({on_d}) where {step.condition}").fetchall() == [(3,)]


def test_rates_by_a_tag(planted):
    rates = {row[0]: row[1:] for row in planted.find("V7", by="mode")}
    assert rates == {"major": (1, 64, 3, 3000 / 64), "minor": (2, 128, 4, 4000 / 128)}


@pytest.mark.slow
def test_a_cadential_six_four_has_one_name_and_belongs_to_its_dominant(corpus, music):
    numerals = ["I", "IV", "V", "I", "vi", "ii6", "Cad64", "V7", "I"]
    corpus.ingest(smf.write(music, {"x.mid": chorales.midi(numerals, 2)}))
    assert spans(corpus, "numeral") == {"x.mid": numerals}
    assert corpus.rows("select distinct root, bass from chords where numeral = 'Cad64'") == [{"root": 9, "bass": 9}]
    found = {text: [row[5] for row in corpus.find(text)] for text in ("ii6 I64 V I", "ii6 V I", "IV Cad64 V", "Cad64")}
    assert list(found.values()) == [["ii6 Cad64 V7 I"], ["ii6 Cad64 V7 I"], [], ["Cad64"]]


@pytest.mark.slow
def test_the_key_plan(corpus, music):
    """C major and Eb major share no triad, so each change has only one right place."""
    section = ["I", "IV", "V7", "I", "vi", "ii6", "V7", "I"] * 2
    parts = [chorales.notes(section, tonic) for tonic in (0, 3, 0)]
    notes = [(pitch, start + 30720 * n, end + 30720 * n) for n, part in enumerate(parts) for pitch, start, end in part]
    corpus.ingest(smf.write(music, {"x.mid": smf.of_notes(notes)}))
    plan = list(corpus.query("select key_name, degree, first_frame, frames from key_spans order by ordinal"))
    assert plan == [("C major", "I", 0, 64), ("Eb major", "bIII", 64, 64), ("C major", "I", 128, 64)]


@pytest.mark.parametrize(
    ("key_id", "root", "quality_id", "name"),
    [(13, 0, 1, "C major"), (20, 7, 3, "G dominant seventh"), (20, 3, 1, "D# major"), (1, 9, 1, "A major")],
)
def test_no_root_is_spelled_as_no_musician_would(planted, key_id, root, quality_id, name):
    cells = f"{key_id} as key_id, {root} as root, {root} as bass, {quality_id} as quality_id"
    chord = f"select 1 as piece_id, 0 as frame, 900 as thousandths, null::int as next_root, {cells}"
    assert planted.rows(Chain.of().query("_chord_runs", {"_keyed_chords": chord}))[0]["chord_name"] == name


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
    assert "key plan from bar 1 F minor (i)" in one_line(run("show", "f.mid", *db).stdout)
    assert "By mode" in run("find", "V7", "--by", "mode", *db).stdout
    assert "minor: V → i 4" in one_line(run("show", "Bach", *db).stdout)
    assert "2 places in 2 pieces" in run("find", "neapolitan", *db).stdout
    rows = json.loads(run("report", "progressions", "--format", "json", *db).stdout)
    assert {
        row["half_century"]: row["times"] for row in rows if (row["numeral"], row["next_numeral"]) == ("V", "i")
    } == {1700: 4, 1750: 4}
    run("show", "f.mid", "--figure", tmp_path / "f.svg", *db)
    assert "Ger6" in (tmp_path / "f.svg").read_text()


@pytest.mark.slow
def test_show_says_when_its_chords_are_doubtful(music):
    line = [(pitch, 960 * n, 960 * (n + 1)) for n, pitch in enumerate([65, 67, 65, 64, 65, 60, 69, 70, 67, 64, 65, 65])]
    smf.write(music, {"x.mid": smf.of_notes(line, [(0, 2, 2)])})
    shown = one_line(run("show", music / "x.mid", "--db", music / "none").stdout)
    assert ("single line" in shown, "may hold two chords" in shown) == (True, True)


def _notes_read(step):
    own = step["intermediate_rows"] if step["extra_info"].get("Table", "").endswith(".notes") else 0
    return own + sum(map(_notes_read, step.get("children", [])))


@pytest.mark.parametrize("view", ["chords", "chord_spans", "local_keys", "key_spans", "piece_chord_features"])
def test_asking_for_one_piece_leaves_the_notes_of_the_others_unread(corpus, music, view):
    long = {f"Haydn/{tonic}.mid": chorales.midi(chorales.MINOR * 100, tonic) for tonic in range(4)}
    corpus.ingest(smf.write(music, {"Bach/a.mid": chorales.midi(chorales.MAJOR, 0), **long}))
    ((piece_id,),) = corpus.query("select piece_id from pieces where path = 'Bach/a.mid'")
    ((notes,),) = corpus.query("select count(*) from notes")
    corpus.close()
    with duckdb.connect(corpus.path, read_only=True) as bare:
        ((_, plan),) = bare.execute(
            f"explain (analyze, format json) from {view} where piece_id = {piece_id}"
        ).fetchall()
    assert 0 < _notes_read(json.loads(plan)["operator"][0]) < notes
