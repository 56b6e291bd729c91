"""Each school of labels, against chords worked out by hand."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scores import (
    NAMES,
    chord,
    kern,
    measure,
    mei,
    mei_bar,
    mei_movement,
    musescore,
    musicxml,
    note,
    read,
    spoken,
    stated,
)

from chromadb_music.corpus import Corpus
from chromadb_music.ingest.formats.labels import (
    HARM,
    NUMERAL,
    QUOTED,
    SYMBOL,
    Mark,
    Measure,
    analyses_in,
    is_romantext,
    measures_of,
    romantext_of,
)
from chromadb_music.ingest.reading import analysis_of


def last_of(kind, texts):
    (analysis,) = analyses_in([(tick, Mark(kind, text)) for tick, text in enumerate(texts)], [], [])
    return analysis.labels[-1]


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (".C.I{", "C major in C"),
        ("f#.i III.V65/ii", "F# dominant seventh/A# in A"),
        ("C.I V/V.I6", "D major/F# in D"),
        ("c.#viio43", "B diminished seventh/F in c"),
        ("c.ii%65", "D half-diminished seventh/F in c"),
        ("C.V(64)", "G cadential six-four in C"),
        ("C.V7(64)", "G dominant seventh in C"),
        ("C.I6(4)", "C major/F in C"),
        ("C.V43(b5)", "G dominant seventh/C# in C"),
        ("c.i(#0)", "C minor/B in c"),
        ("C.IV7(+9)", "F dominant seventh in C"),
        ("F#.V.I", "C# major in C#"),
        ("C.V[IVM7 I64]", "C major/G in C"),
        ("c.Ger", "F# German sixth/G# in c"),
        ("c.Fr/iv", "G French sixth/C# in c"),
        ("c.iM7", "C minor in c"),
        ("C.I6|IAC}-ii/V.V|HC}", "C major/E in C"),
        ("C.V }", "G major in C"),
        ("C.V @none", "none"),
        ("C.V VIII", "unread"),
    ],
)
def test_dcml_labels(texts, expected):
    assert spoken(last_of(NUMERAL, texts.split())) == expected


def test_a_cadence_may_stand_alone_and_an_ending_goes_on_from_before_the_first():
    label = last_of(NUMERAL, ["C.V", "|HC.SIM}"])
    assert (spoken(label), label.reading.cadence) == ("G major in C", "HC")
    bars = [
        measure(f"{volta}<Harmony><harmonyType>1</harmonyType><name>{text}</name></Harmony>{chord('whole', 60)}")
        for number, text in (("", "C.I"), ("1", "vi.V"), ("2", "V"))
        for volta in [f'<Spanner type="Volta"><Volta><endings>{number}</endings></Volta></Spanner>' * bool(number)]
    ]
    (analysis,) = read(musescore("".join(bars), head='<metaTag name="annotators">Lab</metaTag>'), "musescore").analyses
    assert (analysis.analyst, [*map(spoken, analysis.labels)]) == (
        "Lab",
        ["C major in C", "E major in a", "G major in C"],
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F", "F major"),
        ("B♭m7/F", "A# minor seventh/F"),
        ("Cmaj9", "C major seventh"),
        ("CM", "C major"),
        ("CΔ", "C major seventh"),
        ("Cmin", "C minor"),
        ("C-7", "C minor seventh"),
        ("Cmadd9", "C minor"),
        ("Cm(maj7)", "C minor"),
        ("Cmmaj7", "C minor"),
        ("C6/9", "C major"),
        ("C13(b9,#11)", "C dominant seventh"),
        ("C7#5", "C dominant seventh"),
        ("C+", "C augmented"),
        ("F#m7b5", "F# half-diminished seventh"),
        ("F#ø", "F# half-diminished seventh"),
        ("G#dim7", "G# diminished seventh"),
        ("G#°", "G# diminished"),
        ("D7sus4", "D suspended fourth"),
        ("Dsus2", "D suspended second"),
        ("C/Bb", "C dominant seventh/A#"),
        ("C/F", "C major/F"),
        ("C7M(9)", "C major seventh"),
        ("Cm7/9", "C minor seventh"),
        ("C7b5", "C dominant seventh"),
        ("C7/b9/E", "C dominant seventh/E"),
        ("C(add4,no3)", "C suspended fourth"),
        ("Cadd4", "C major"),
        ("Cm(add7)", "C minor seventh"),
        ("C⁷", "C dominant seventh"),
        ("B♮°7", "B diminished seventh"),
        ("C7x", "unread"),
        ("(G7)", "G dominant seventh"),
        ("N.C.", "none"),
        ("Coda", "unread"),
    ],
)
def test_chord_symbols(text, expected):
    assert spoken(last_of(SYMBOL, [text])) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("V7b", "G dominant seventh/B in c"),
        ("viioD7/V", "F# diminished seventh in c"),
        ("iio7b", "D half-diminished seventh/F in c"),
        ("4Nb", "C# major/F in c"),
        ("-VII", "A# major in c"),
        ("Gn", "F# German sixth/G# in c"),
        ("iv[VI];", "F minor in c"),
        ("Gnb/iv", "B German sixth/C# in c"),
        ("Frb", "D French sixth/F# in c"),
        ("Cc", "G cadential six-four in c"),
        ("(~Nb)", "C# major/F in c"),
        ("VII", "B major in c"),
        ("vi", "G# minor in c"),
        ("#iiiob", "E diminished/G in c"),
        ("Vm9P11d", "G dominant seventh/F in c"),
        ("VA5", "G augmented in c"),
        ("i64", "C minor/G in c"),
        ("V9e", "unread"),
        ("?-IIIM3A4A5M9", "unread"),
        ("r", "none"),
    ],
)
def test_harm(text, expected):
    assert spoken(last_of(HARM, ["c:", text])) == expected


def test_labels_stand_at_their_places_in_every_format():
    def harmony(step, kind, more=""):
        return f"<harmony><root><root-step>{step}</root-step></root><kind>{kind}</kind>{more}</harmony>"

    bar = harmony("D", "minor-seventh") + harmony("G", "dominant", "<offset>3</offset>") + note("D", 6)
    in_b_flat = "<transpose><chromatic>-2</chromatic></transpose>"
    assert stated(musicxml(bar, attributes=in_b_flat), "musicxml") == [
        (0, "C minor seventh"),
        (1.5, "F dominant seventh"),
    ]
    exported = '<harmony><function>G.V</function><kind text="7">none</kind></harmony>'
    assert stated(musicxml(exported + note("D", 6)), "musicxml") == [(0, "D dominant seventh in G")]

    symbol = "<Harmony><root>12</root><name>m</name><base>13</base></Harmony>"
    assert stated(musescore(measure(chord("half", 60) + symbol + chord("half", 58))), "musescore") == [
        (2, "A# minor/F")
    ]

    tune = 'X:1\nM:2/4\nL:1/4\nK:C\n"Allegro"C"^A"D|"G7"G"Fine""Am;C"A|\n'
    assert stated(tune, "abc") == [(2, "G dominant seventh"), (3, "A minor")]

    harms = '<harm tstamp="2">F#m</harm><harm tstamp="1"><fb><f>6</f></fb></harm>'
    assert stated(mei(mei_movement(mei_bar("c4 f4", after=harms))), "mei") == [(1, "F# minor")]

    spines = ["**kern|**harm|**mxhm", "*M2/4|*|*", "*G:|*|*", "2G|I|G major", ".|V7|.", "=|=|=", "*|*e:|*"]
    assert stated(kern(*spines, "2E|ib|E- minor-seventh/B-", "*-|*-|*-"), "kern") == [
        *[(0, "G major in G"), (1, "D dominant seventh in G"), (2, "E minor/G in e")],
        *[(0, "G major"), (2, "D# minor seventh/A#")],
    ]


def test_a_label_that_cannot_be_read_is_named_and_costs_nothing():
    odd = "<harmony><root><root-step>C</root-step></root><kind>sparkling</kind><offset>x</offset></harmony>"
    music = read(musicxml(note("C", 6), odd + note("C", 6)), "musicxml")
    assert (music.notes.shape[1], music.repairs) == (2, [])
    assert music.analyses[0].detail == "could not use 'C sparkling' in bar 1"


def analysed(text, numbers=range(1, 9), meter=(4, 4)):
    """With 12 ticks to the quarter."""
    size = 48 * meter[0] // meter[1]
    bars = [Measure(str(name), n * size, n * size, (n + 1) * size, meter) for n, name in enumerate(numbers)]
    return analysis_of(text.replace("; ", "\n"), "a.txt", measures_of(bars), 12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("m1 c: vi", "A minor in c"),
        ("m1 c: VI", "G# major in c"),
        ("m1 c: #viio6", "B diminished/D in c"),
        ("m1 c: bVII", "A# major in c"),
        ("Sixth Minor: flat; m1 c: vi", "G# minor in c"),
        ("Seventh Minor: harmonic; m1 c: VII", "B major in c"),
        ("m1 Bb: ii/o6/5/vi", "A half-diminished seventh/C in Bb"),
        ("m1 C: IV7", "F major seventh in C"),
        ("m1 C: IVd7", "F dominant seventh in C"),
        ("m1 C: N", "C# major/F in C"),
        ("m1 C: Cad64", "G cadential six-four in C"),
        ("m1 C: V754", "G suspended fourth in C"),
        ("m1 C: V74", "G suspended fourth in C"),
        ("m1 C: I#5", "C augmented in C"),
        ("m1 C: IV4b3", "F dominant seventh/C in C"),
        ("m1 C: I6b5", "C dominant seventh/E in C"),
        ("m1 C: ii65[#3]", "D dominant seventh/F# in C"),
        ("m1 C: IV6[b3]", "F minor/G# in C"),
        ("m1 C: V[add7]", "G dominant seventh in C"),
        ("m1 C: V7b9", "G dominant seventh in C"),
        ("m1 C: V43[b5]", "G French sixth/C# in C"),
        ("m1 c: V#3", "G major in c"),
        ("m1 c: i[no3]", "C minor in c"),
        ("m1 c: iv#6", "F# Italian sixth/G# in c"),
        ("m1 C: V52", "unread"),
        ("m1 C: V[no3][add4]", "G suspended fourth in C"),
        ("m1 C: vi G: ii", "A minor in C"),
        ("m1 C: I; m1var1 C: vi", "C major in C"),
    ],
)
def test_romantext_numerals(text, expected):
    assert spoken(analysed(text).labels[0]) == expected


def test_a_tonic_six_four_before_its_dominant_is_cadential():
    assert analysed("m1 C: I6/4 b2 V b3 I64 b4 IV; m2 i64/vi b2 V/vi b3 IV64 b4 I").six_fours() == [
        *[True, False, False, False, True, False, False, False]
    ]


def test_romantext_places():
    def places(*arguments, **options):
        analysis = analysed(*arguments, **options)
        assert (analysis.doubt, analysis.unread) == ("", [])
        return [(label.tick, spoken(label)[:2].strip()) for label in analysis.labels]

    assert places("m1 C: I b2.5 V; m2 IV; m3 G: I; m4 = m2") == [(0, "C"), (18, "G"), (48, "F"), (96, "G"), (144, "C")]
    assert places("m1 C: I var1 b3 vi") == [(0, "C")]
    assert places("m1 C: I; m2 V; m5-6 = m1-2") == [(0, "C"), (48, "G"), (192, "C"), (240, "G")]
    assert places("Time Signature: 6/8; m1 C: I b1.66 ii b2 V", meter=(6, 8)) == [(0, "C"), (12, "D"), (18, "G")]
    assert places("Time Signature: 3/8; m1 C: I b3 V", meter=(3, 8)) == [(0, "C"), (12, "G")]
    assert places("m0 b4 C: V; m1a I; m1b IV; m2 V", [0, 1, "X1", 2]) == [(36, "G"), (48, "C"), (96, "F"), (144, "G")]
    assert places("m1 C: I; m2 V; m1 IV", [1, 2, 1]) == [(0, "C"), (48, "G"), (96, "F")]
    assert places("m1 C: I; m3 IV", [1, 2, 1]) == [(0, "C"), (96, "F")]
    assert places("m0 b4 C: V; m2 I", [1, 2, 3]) == [(36, "G"), (96, "C")]


def test_the_halves_of_a_split_bar_are_one_and_a_later_ending_takes_a_letter():
    bars = [("4", 0, 0, 36), ("4a", 36, 0, 48), ("5", 48, 48, 96), ("X1", 96, 96, 144), ("6", 144, 144, 192)]
    measures = measures_of(Measure(*bar, (4, 4)) for bar in bars)
    assert [(one.name, one.end) for one in measures] == [("4", 48), ("5", 96), ("5b", 144), ("6", 192)]


def test_an_analysis_that_does_not_fit_has_a_doubt():
    assert analysed("m0 b4 C: V; m1 I").doubt == "the music has no bar 0"
    assert analysed("m1 C: V; m9 I").doubt == "the music has no bar 9"
    assert analysed("Time Signature: 3/4; m1 C: I").doubt == "it is in 3/4 where the music is in 4/4"
    assert analysed("m1 C: I", range(1, 31)).doubt == "it ends 29 bars before the music"
    assert "limit of 200,000" in analysed("m1 C: I; m2-999999 = m1-999998").doubt
    assert "limit of 200,000" in analysed("m1 C: I" + "; m2-99999 = m3-100000" * 3).doubt
    assert analysed("m1 C: I b3 X; what").detail == "could not use 'what' in line 2; 'X' in bar 1"


def test_the_header_names_the_analyst_and_marks_a_programs_work():
    def about(header):
        analysis = analysed(f"{header}; m1 C: I")
        return analysis.analyst, analysis.is_automatic

    assert about("Analyst: By hand, with some automation") == ("By hand, with some automation", False)
    assert about("Analyst: AugmentedNet v1.9.1") == ("AugmentedNet v1.9.1", True)
    assert about("Title: None") == ("a.txt", False)
    assert not is_romantext("Composer: X\nm1 b1\nm2 b1\n")


@given(st.lists(st.sampled_from([*"mb=-:/[]().|#I ViCa1 2345670o\n", "no", "add", "Ger", "[no", "sus"])).map("".join))
def test_no_text_makes_a_reader_fail(text):
    assert all(0 <= label.tick < 8 * 48 for label in analysed(f"m1 C: {text}").labels)
    for kind, opening in ((NUMERAL, "C.I"), (NUMERAL, "C: I"), (HARM, "C:"), (SYMBOL, "C"), (QUOTED, "C")):
        for analysis in analyses_in([(0, Mark(kind, opening)), (1, Mark(kind, text))], [], []):
            assert sum(not label.is_read for label in analysis.labels) <= len(analysis.unread)


@given(st.lists(st.tuples(st.integers(1, 4), st.sampled_from(["I", "V", None, None])), min_size=1, max_size=8))
def test_chords_come_back_to_their_bars_however_those_are_numbered(bars):
    measures = measures_of(Measure(str(name), 4 * n, 4 * n, 4 * n + 4, (4, 4)) for n, (name, _) in enumerate(bars))
    written = [(4 * n + 1, "C major", numeral) for n, (_, numeral) in enumerate(bars) if numeral]
    labels = analysis_of(romantext_of({}, written, measures, 1), "x", measures, 1).labels
    for tick in range(4 * len(bars)):
        held = [numeral for start, _, numeral in written if start <= tick][-1:]
        assert [label.text for label in labels if label.tick <= tick and label.reading.chord][-1:] == held


def test_the_shared_cases(reference_files, tmp_path):
    folder = reference_files / "label-cases"
    with Corpus(tmp_path / "x.duckdb") as corpus, (folder / "expected.csv").open(encoding="utf-8") as stream:
        corpus.ingest(folder)
        found = {}
        for path, bar, beat, root, quality, bass in corpus.query(
            "select path, bar, beat, own.root, quality, bass from chord_labels as own join pieces using (piece_id) "
            "order by tick"
        ):
            chord = f"{NAMES[root]} {quality} {NAMES[bass]}" if quality else "none"
            found.setdefault(path, []).append(f"{bar}:{beat:g} {chord}")
        assert found == {row["file"]: row["labels"].split(" | ") for row in csv.DictReader(stream)}


CLEAN = "m1 Eb: I b2.5 V\nm2 vi b2 #ivo7\nm6 V7"


@pytest.mark.parametrize(
    ("usual", "typed"),
    [
        *(("b2.5", typed) for typed in ("b2,5", "b 2.5", "B2.5", "b.2.5", "\nb2.5", "b2.5\n  ", "b2.5:")),
        *(("m6", typed) for typed in ("m.6", "m 6", "M6", "m6:", "m. 6", "bar 6")),
        *(("m1 ", typed) for typed in ("m 1 ", "M1 ", "m1: ", "m1\u00a0", "\ufeffm1\t", "m1\n")),
        *(("b2.5 V", f"b2.5 V {typed}") for typed in ("# or in g: here", "#in g: here", "Note: g: i", "// g: i")),
        ("Eb:", "Eb :"),
        ("Eb:", "E♭:"),
        ("\nm2", " m2"),
        ("\nm2", "\rm2"),
    ],
)
def test_romantext_as_typed_is_read_as_the_clean_file(usual, typed):
    text = CLEAN.replace(usual, typed)
    assert is_romantext(text)
    assert (analysed(text).labels, analysed(text).unread) == (analysed(CLEAN).labels, [])
    assert [label.tick for label in analysed(text).labels] == [0, 18, 48, 60, 240]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("m2 I I6 V7", ["I6", "V7"]),
        ("m2 I b2 V b2 vi", ["vi"]),
        ("m2 V7 b9", ["b9"]),
        ("m2 I maybe", ["maybe"]),
        ("Time Sig: 3/4", ["Time Sig: 3/4"]),
        ("Pedal: long", ["long"]),
        ("m2 vi G: ii ||", []),
    ],
)
def test_every_word_of_romantext_is_used_or_named(text, named):
    assert [words.split("'")[1] for _, words in analysed(f"m1 C: I; {text}").unread] == named


def test_romantext_keeps_changes_pedals_and_phrases():
    labels = analysed("Pedal: G m1 b3 m2; m1 C: I b2 V54 b3 V9; m2 I[add6] || b2 V[no3][add4]").labels
    assert [label.reading[4:7] for label in labels] == [
        *[("", "", ""), ("4", "", ""), ("+9", "V", ""), ("+6", "V", "}"), ("4", "", "")]
    ]


@pytest.mark.parametrize(
    ("credit", "analyst"),
    [
        ("A group. Licence CC-BY-NC-SA. This file is automatically converted from https://example.org/x", "A group"),
        ("Mark Gotham (automatically converted)", "Mark Gotham"),
        ("Adrian Nagel (2.1.1.), Hanné Becker(2.3.0)", "Adrian Nagel, Hanné Becker"),
        ("unknown (0.0.0), Davor Krkljus 82.3.0)", "Davor Krkljus"),
        ("S. Reenan and M. Gotham", "S. Reenan, M. Gotham"),
        ("Mark Gotham (ORCID 0000-0000-0000-000X), manually, with students", "Mark Gotham"),
        ("0000-0000-0000-000X", "a.txt"),
    ],
)
def test_people_are_credited_by_name(credit, analyst):
    analysis = analysed(f"Analyst: {credit}; m1 C: I")
    assert (analysis.analyst, analysis.is_automatic, analysis.credit) == (analyst, False, credit)
