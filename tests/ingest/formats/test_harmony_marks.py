"""What each format's specification lets a chord symbol or numeral say, against chords worked out by hand."""

import pytest
from helpers import zipped
from scores import chord, kern, measure, mei, mei_bar, mei_movement, musescore, musicxml, note, read, stated


def root(step, kind, more="", alter=0):
    return f"<root><root-step>{step}</root-step><root-alter>{alter}</root-alter></root><kind>{kind}</kind>{more}"


def numeral(number, kind, more="", alter=0, key=None):
    own = key and "<numeral-key><numeral-fifths>{}</numeral-fifths><numeral-mode>{}</numeral-mode></numeral-key>"
    parts = f"<numeral-root>{number}</numeral-root><numeral-alter>{alter}</numeral-alter>"
    return f"<numeral>{parts}{own.format(*key) if key else ''}</numeral><kind>{kind}</kind>{more}"


def degree(action, number, alter=0):
    parts = f"<degree-value>{number}</degree-value><degree-alter>{alter}</degree-alter>"
    return f"<degree>{parts}<degree-type>{action}</degree-type></degree>"


def harmony(inside, attributes=""):
    return f"<harmony {attributes}>{inside}</harmony>"


IN_G_MINOR = "<key><fifths>-2</fifths><mode>minor</mode></key>"
FIRST, THIRD = "<inversion>1</inversion>", "<inversion>3</inversion>"


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (root("G", "minor", FIRST, alter="+1"), "G# minor/B"),
        (root("E", "dominant", THIRD, alter=-1.0), "D# dominant seventh/C#"),
        (root("G", "suspended-fourth", FIRST), "G suspended fourth/C"),
        (root("G", "dominant", degree("add", 4) + degree("subtract", 3)), "G suspended fourth"),
        (root("G", "minor", degree("add", 2)), "G minor"),
        (root("G", "major", degree("add", 7, 1)), "G major seventh"),
        (root("G", "diminished", degree("add", 7, -1)), "G diminished seventh"),
        (root("G", "augmented", degree("alter", 5, -1)), "G major"),
        (root("G", "other", degree("add", 3, -1) + degree("add", 5) + degree("add", 7)), "G minor seventh"),
        (root("G", "major", THIRD), "unread"),
        (root("G", "major", alter=0.5), "unread"),
        (root("G", "major", degree("double", 3)), "unread"),
        (root("G", "major", "<offset>soon</offset>"), "unread"),
        (root("G", "pedal"), "unread"),
        (root("D", "major") + root("C", "major"), "unread"),
        (numeral(7, "major"), "F major in g"),
        (numeral(7, "diminished-seventh", FIRST, alter=1), "F# diminished seventh/A in g"),
        (numeral(6, "diminished", key=(0, "melodic minor")), "F# diminished in a"),
        (numeral(1, "major", key=(6, "major")), "F# major in F#"),
        (numeral(5, "dominant") + numeral(4, "minor"), "G dominant seventh in g"),
        (numeral(7, "diminished") + numeral(4, "minor"), "B diminished in g"),
        (numeral(2, "Neapolitan", FIRST), "G# major/C in g"),
        (numeral(4, "German", alter=1), "C# German sixth/D# in g"),
        (numeral(8, "major"), "unread"),
        (f"<function>V</function><kind>dominant</kind>{FIRST}", "D dominant seventh/F# in g"),
    ],
)
def test_a_harmony_of_musicxml(inside, expected):
    text = musicxml(harmony(inside) + note("G", 6), attributes=IN_G_MINOR)
    assert stated(text, "musicxml") == [(0, expected)]
    assert len(read(text, "musicxml").analyses[0].unread) == (expected == "unread")


def test_a_numeral_is_in_the_key_that_a_label_names_and_otherwise_moves_with_its_part():
    in_b_flat = IN_G_MINOR + "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    dominant = harmony(numeral(5, "major")) + note("G", 2)
    named = harmony("<function>A: I</function><kind>none</kind>") + note("G", 2)
    assert stated(musicxml(dominant + named + dominant, attributes=in_b_flat), "musicxml") == [
        *[(0, "C major in f"), (1, "A major in A"), (2, "E major in A")]
    ]
    assert stated(musicxml(dominant), "musicxml") == [(0, "unread")]


def test_symbols_before_one_note_share_it_unless_they_are_placed_or_alternates():
    c, f, g = (harmony(root(step, "major")) for step in "CFG")
    other, late = harmony(root("A", "minor"), 'type="alternate"'), harmony(root("D", "minor", "<offset>1</offset>"))
    text = musicxml(c + other + f + note("C", 0, "<grace/>") + g + note("C", 6), c + late + note("C", 6))
    assert stated(text, "musicxml") == [
        (0, "C major"),
        (1, "F major"),
        (2, "G major"),
        (3, "C major"),
        (3.5, "D minor"),
    ]


def symbol(number, name=""):
    return f"<Harmony><root>{number}</root><name>{name}</name></Harmony>{chord('quarter', 60)}"


IN_A = "<transposeDiatonic>-2</transposeDiatonic><transposeChromatic>-3</transposeChromatic>"


def test_musescores_symbols_move_with_the_capo_and_the_instrument():
    capo = "<Capo><active>1</active><fretPosition>2</fretPosition></Capo>"
    change = f"<InstrumentChange><Instrument>{IN_A}</Instrument></InstrumentChange>"
    bar = measure(symbol(14, "=") + change + symbol(14, "=7") + capo + symbol(14, "7M") + symbol(14, "=dim"))
    assert [name for _, name in stated(musescore(bar), "musescore")] == [
        *["C minor", "A minor seventh", "B major seventh", "B diminished"]
    ]


@pytest.mark.parametrize(("is_concert", "expected"), [(1, "C major"), (0, "A major")])
def test_musescore_4_keeps_concert_pitch_in_its_style_file(is_concert, expected):
    score = musescore(measure(symbol(14), length="1/4"), version="4.20", instrument=IN_A)
    style = f"<museScore><Style><concertPitch>{is_concert}</concertPitch></Style></museScore>"
    assert stated(zipped({"score_style.mss": style, "a.mscx": score}), "musescore") == [(0, expected)]


def test_two_chords_at_one_place_are_counted():
    bar = measure("<Harmony><root>13</root></Harmony>" + symbol(15), length="1/4")
    (analysis,) = read(musescore(bar), "musescore").analyses
    assert analysis.detail == "could not use 'F' in bar 1, at one place with 'G'"


def tune(*lines):
    return "\n".join(["X:1", "M:4/4", "L:1/4", "K:C", *lines, ""])


def test_abcs_symbols():
    assert stated(tune('"A/c+"A "Eb/b-""Cm"B "G/B="G ["E\\bm"EG]|"C""(Am)"C4|'), "abc") == [
        *[(0, "A major/C#"), (1, "D# major/A#"), (2, "G major/B"), (3, "D# minor"), (4, "C major")]
    ]


def test_abcs_other_texts_are_counted_unless_they_are_annotations_or_directions():
    text = tune('"C"C "^up"D "Fine"E "g"F|"G7oops"G4|')
    assert stated(text, "abc") == [(0, "C major"), (4, "unread")]
    assert read(text, "abc").analyses[0].detail == "could not use 'g' in bar 1; 'G7oops' in bar 2"
    assert read(tune('"slowly"C4|'), "abc").analyses == []


def test_abcs_lines_of_symbols():
    lines = ["|:C z {a}D-D|E2 F2|", 's:|"C" * "G"|!p! "F"', 's:|"Am"', "G4|z4|A2 B2|", 's:"G"| |* "Em" "C"']
    assert stated(tune(*lines), "abc") == [
        *[(0, "C major"), (3, "G major"), (6, "F major"), (8, "G major"), (18, "E minor")]
    ]
    assert len(read(tune(*lines), "abc").analyses[0].unread) == 1


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        ('A<symbol glyph.name="accidentalFlat"/><symbol glyph.num="#xE874"/>7', "G# minor seventh"),
        ('<rend>F<symbol glyph.num="U+ED62"/></rend><rend rend="sup">\ue8707</rend>', "F# diminished seventh"),
        ('C<symbol glyph.name="gClef"/>', "unread"),
    ],
)
def test_meis_glyphs(inside, expected):
    assert stated(mei(mei_movement(mei_bar("c2", after=f'<harm tstamp="1">{inside}</harm>'))), "mei") == [(0, expected)]


def test_a_harm_spine_may_take_its_key_back():
    lines = ["**kern|**harm", "*M2/4|*", "*|*C:", "4c|I", "*|*?:", "4d|V", "*-|*-"]
    assert stated(kern(*lines), "kern") == [(0, "C major in C"), (1, "unread")]
