"""Marks that decide which notes sound, in each format that has them."""

import pytest
from scores import chord, kern, measure, musescore, musicxml, note, quarters, read

C, E = chord("quarter", 60), chord("quarter", 64)
REST = "<note><rest measure='yes'/><duration>6</duration><staff>2</staff></note>"
DIAMOND = note("C", 6) + note("F", 6, "<chord/>", "<notehead>diamond</notehead>")


def in_two_four(*voices, **options):
    return musescore(measure(*voices, meter=(2, 4)), **options)


def abc(body, key="C", meter="4/4"):
    return f"X:1\nM:{meter}\nL:1/4\nK:{key}\n{body}\n"


def drums(used):
    return f"<InstrumentChange><Instrument><useDrumset>{used}</useDrumset></Instrument></InstrumentChange>"


@pytest.mark.parametrize(("version", "expected"), [("2.3.2", "C D E"), ("3.4.2", "C D E"), ("3.5.0", "C . E")])
def test_small_notes_of_old_musescore_sound(version, expected):
    head = f"<identification><encoding><software>MuseScore {version}</software></encoding></identification>"
    text = musicxml(note("C", 2) + note("D", 2, "<cue/>") + note("E", 2), head=head)
    assert quarters(text, "musicxml") == expected
    assert read(text, "musicxml").repairs == ["left 1 of 3 written notes silent, as cue notes"] * ("." in expected)


def test_a_few_silent_notes_are_not_worth_a_word():
    text = musicxml(*[note("C", 2) * 3] * 6, note("C", 2) * 2 + note("D", 2, "<cue/>"))
    assert read(text, "musicxml").repairs == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (musicxml(note("G", 2) + "<backup><duration>2</duration></backup>" + REST, note("C", 6)), ". . G C C C"),
        (musicxml(DIAMOND, about="<part-name>Choir</part-name>"), "C-F C-F C-F"),
        (musicxml(DIAMOND, about="<part-name>Violin</part-name>"), "C C C"),
        (musicxml(DIAMOND), "C C C"),
        (
            musicxml(note("C", 2, "", "<notehead>x</notehead>") + note("E", 4), about="<part-name>Guitar</part-name>"),
            ". E E",
        ),
        (musicxml(note("C", 6), attributes="<clef additional='yes'><sign>percussion</sign></clef>"), "C C C"),
        (musicxml(note("C", 6), attributes="<staff-details><staff-type>editorial</staff-type></staff-details>"), ""),
        (
            musicxml(
                note("C", 2)
                + "<direction><sound><midi-instrument><midi-channel>10</midi-channel></midi-instrument>"
                + "</sound></direction>"
                + note("D", 4)
            ),
            "C",
        ),
    ],
)
def test_musicxml(text, expected):
    assert quarters(text, "musicxml") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (in_two_four(C + '<StaffText><capo fretId="3"/></StaffText>' + C, E + E), "C-E D-F#"),
        (in_two_four("<Capo><fretPosition>2</fretPosition></Capo>" + C + "<Capo><active>0</active></Capo>" + C), "D C"),
        (in_two_four("<Capo><fretPosition>2</fretPosition><transposeMode>1</transposeMode></Capo>" + C + C), "C C"),
        (
            in_two_four(
                "<Capo><string no='0'><apply>0</apply></string></Capo>"
                + chord("quarter", 64, on_note="<string>0</string>")
                + C
            ),
            "E C#",
        ),
        (in_two_four(drums(1) + C + drums(0) + C, E + E), ". C-E"),
        (in_two_four(C + "<Clef><concertClefType>PERC</concertClefType></Clef>" + C, E + E), "C-E"),
        (in_two_four(chord("quarter", 60, on_note="<dead>1</dead>") + E), ". E"),
        (
            in_two_four(
                "<Chord><durationType>half</durationType><Note><pitch>60</pitch></Note>"
                "<Note><pitch>65</pitch><head>diamond</head></Note></Chord>",
                instrument="<instrumentId>voice.soprano</instrumentId>",
            ),
            "C-F C-F",
        ),
        (
            in_two_four(
                chord(
                    "quarter",
                    65,
                    on_note="<Accidental><subtype>accidentalQuarterToneSharpStein</subtype></Accidental>"
                    "<Spanner type='Tie'><next/></Spanner>",
                )
                + chord("quarter", 65, on_note="<Spanner type='Tie'><prev/></Spanner>")
            ),
            "F# F#",
        ),
        (
            musescore(measure(C + C, meter=(2, 4)), measure(E + E, meter=(2, 4)), last_staff="<eid>m</eid>").replace(
                "<Staff/>", "<Staff><linkedTo>m</linkedTo></Staff>"
            ),
            "E E",
        ),
    ],
)
def test_musescore(text, expected):
    assert quarters(text, "musescore") == expected


@pytest.mark.parametrize(
    ("version", "mark", "meters"),
    [("4.50", "", [2, 3]), ("4.50", "<isCourtesy>1</isCourtesy>", [2]), ("4.40", "", [2])],
)
def test_a_signature_at_the_end_of_a_bar(version, mark, meters):
    signature = f"<TimeSig>{mark}<sigN>3</sigN><sigD>4</sigD></TimeSig>"
    music = read(musescore(measure(C + C + signature, meter=(2, 4)) + measure(E + E), version=version), "musescore")
    assert music.signatures[:2].tolist() == [[0, 960][: len(meters)], meters]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("**kern;*M2/4;=1;*^;2e|4g;*v|*v;4a;=2;2f", "E-G E-A F F"),
        ("**kern|**kern;*|*^;4C|2e|4g;*|*v|*v;4D|.;4F|4a", "C-E-G D-E F-A"),
        ("**kern;4cMR;4dOR;4eR;4f", "C D . F"),
        ("**kern|**kern;*M3/4|*M3/4;2.r|4g;=1|=1;2.C|2.e", ". . G C-E C-E C-E"),
        ("**kern|**kern;*M2/4|*M2/4;=1|=1;4r|2g;=2|=2;2C|2e;*-", "G G C-E C-E"),
        ("**kern|**dynam;4c|p;4d", "C D"),
    ],
)
def test_kern_raises_no_doubt_where_the_notes_are_right(lines, expected):
    text = kern(*lines.split(";"))
    assert (quarters(text, "kern"), read(text, "kern").repairs) == (expected, [])


def test_one_strophe_sounds():
    text = kern("**kern", "*strophe", "*^", "*S/1|*S/2", "4c|4d", "*S/fin|*S/fin", "*v|*v", "*S-", "4e")
    assert quarters(text, "kern") == "C E"


@pytest.mark.parametrize(
    ("text", "expected", "doubt"),
    [
        (abc("CE|\nPlayed a good deal faster at dances.\nGc|", meter="2/4"), "C E G C", "left out the words"),
        (abc("CDEF|\nw:| dead gone"), "C D E F", None),
        (abc("CDE !D.C. al fine! F:|"), "C D E F", None),
        (abc("C.|DEF|G4|"), "C D E F G G G G", None),
        (abc("BF", "G m=d"), "B F#", None),
        (abc("CF", "D=c"), "C F#", None),
        (abc("BE", "gm"), "A# D#", "K:gm has 2 flats"),
        (abc("AE", "H"), "A# E", "K:H has 5 sharps"),
        (abc("AD", "Es"), "G# D", "K:Es has 3 flats"),
        (abc("FC", "G moll"), "F# C", "did not understand 'moll'"),
        (abc("FC", "Gmajor clef=bass stafflines=5"), "F# C", None),
        (abc("CE", meter="2/4 3/4"), "C E", "did not understand '3/4'"),
        (abc("CE", "C shift=CD"), "D F#", None),
        (abc("V:1 sound=c_B\nde"), "C D", None),
        (abc("V:1 instrument=_B\nde"), "C D", None),
    ],
)
def test_abc(text, expected, doubt):
    assert quarters(text, "abc") == expected
    assert [doubt in repair for repair in read(text, "abc").repairs] == [True] * bool(doubt)


def test_abc_meters_add_up():
    assert read(abc("C", meter="2/4+3/8"), "abc").signatures[1:, 0].tolist() == [7, 8]
