import pytest
from helpers import zipped
from scores import chord, doubts, heard, measure, musescore, quarters, read

C, D, E = (chord("quarter", pitch) for pitch in (60, 62, 64))
FIRST = measure(C + D, meter=(2, 4))
TRIPLET = "<Tuplet><normalNotes>2</normalNotes><actualNotes>3</actualNotes></Tuplet>{}<endTuplet/>"


def move(fraction):
    return f"<location><fractions>{fraction}</fractions></location>"


CASES = {
    "second voice": (measure(chord("half", 60), move("1/4") + E), "C C-E"),
    "grace": (measure(chord("eighth", 61, inside="<acciaccatura/>") + C + D), "C D"),
    "not played": (measure(chord("quarter", 61, on_note="<play>0</play>") + D), ". D"),
    "invisible": (measure(chord("half", 61, on_note="<visible>0</visible>")), "C# C#"),
    "slash": (measure(chord("quarter", 71, on_note="<head>slash</head>") + D), ". D"),
    "nested tuplets": (measure(TRIPLET.format(C + TRIPLET.format(chord("eighth", 62) * 3) + E)), "C-D D-E"),
    "old rounding": (measure(C + move("1/4480") + D), "C D"),
    "tremolo of 3": (
        measure(
            chord("half", 60, inside="<duration>1/4</duration><Tremolo><subtype>c16</subtype></Tremolo>")
            + chord("half", 64, inside="<duration>1/4</duration>")
        ),
        "C-E C-E",
    ),
    "tremolo of 4": (
        measure(
            chord("half", 60, inside="<duration>1/4</duration><TremoloTwoChord/>")
            + chord("half", 64, inside="<duration>1/4</duration>")
        ),
        "C-E C-E",
    ),
    "repeat of 3": (measure("<RepeatMeasure><durationType>measure</durationType></RepeatMeasure>"), "C D"),
    "repeat of 4": (
        measure(E + E)
        + measure("", before="<measureRepeatCount>1</measureRepeatCount>")
        + measure(
            "<MeasureRepeat><subtype>2</subtype></MeasureRepeat>", before="<measureRepeatCount>2</measureRepeatCount>"
        ),
        "E E C D E E",
    ),
    "joined rests": (
        measure("")
        + measure("", before="<multiMeasureRest>2</multiMeasureRest>", length="4/4")
        + measure("")
        + measure(E),
        ". . . . E",
    ),
    "quarter tone": (
        measure(
            chord("half", 60, on_note="<Accidental><subtype>accidentalQuarterToneSharpStein</subtype></Accidental>")
        ),
        "C# C#",
    ),
    "harmonic": (
        measure(chord("half", 60).replace("</Chord>", "<Note><pitch>67</pitch><head>diamond</head></Note></Chord>")),
        "G G",
    ),
}


@pytest.mark.parametrize(("bars", "expected"), CASES.values(), ids=CASES)
def test_what_sounds(bars, expected):
    assert quarters(musescore(FIRST + bars), "musescore") == f"C D {expected}"
    assert doubts(musescore(FIRST + bars), "musescore") == []


@pytest.mark.parametrize(
    "staff",
    [
        '<StaffType group="percussion"/>',
        "<linkedTo>1</linkedTo>",
        "<cutaway>1</cutaway><small>1</small>",
        "<playbackVoice1>0</playbackVoice1>",
    ],
)
def test_staves_that_add_no_pitch(staff):
    assert quarters(musescore(FIRST, measure(E + E, meter=(2, 4)), last_staff=staff), "musescore") == "C D"


def test_a_pickup_a_tie_and_an_octave_line_in_a_zipped_file():
    tie = '<Spanner type="Tie"><{0}/></Spanner>'
    line = f'<Spanner type="Ottava"><Ottava><subtype>8va</subtype></Ottava><next>{move("1/4")}</next></Spanner>'
    upbeat = measure(
        chord("quarter", 67, on_note=tie.format("next")), meter=(3, 4), before="<irregular>1</irregular>", length="1/4"
    )
    text = musescore(upbeat + measure(chord("quarter", 67, on_note=tie.format("prev")) + line + C + D), version="4.50")
    data = zipped({"Excerpts/part.mscx": musescore(FIRST), "whole.mscx": text})
    assert heard(data, "musescore") == [(62, 5, 6), (67, 2, 4), (72, 4, 5)]
    assert [number for number, *_ in read(data, "musescore").bars] == ["0", "1"]


def test_a_staff_with_a_meter_of_its_own():
    own = measure(chord("eighth", 64) * 6, meter=(6, 8)).replace(
        "</sigD>", "</sigD><stretchN>3</stretchN><stretchD>2</stretchD>"
    )
    assert quarters(musescore(own, FIRST), "musescore") == "C-E D-E"
    assert read(musescore(own, FIRST), "musescore").signatures.T.tolist() == [[0, 2, 4]]


def test_doubts_name_the_bar():
    assert read(musescore(FIRST + measure(C + D + E) + measure(chord("odd", 60))), "musescore").repairs == [
        "a voice runs past the barline in bar 2",
        "did not understand a <Chord> in bar 3",
    ]
