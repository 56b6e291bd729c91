"""Random polyphony, written in each format by code that shares nothing with the readers, gives the same notes."""

import itertools
import random
from fractions import Fraction

import smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scores import NAMES, chord, heard, measure, musescore, of_parts, part, read

BAR = 36  # twelfths of a quarter note in 3/4
CELLS = [[12], [6, 6], [9, 3], [4, 4, 4], [3, 3, 6], [8, 4]]


def compose(dice):
    """Bars of voices of (start, length, pitches); the number of voices changes from bar to bar."""

    def voice():
        lengths = dice.choice([[36], [24, *dice.choice(CELLS)], [18, 18], *[sum(dice.choices(CELLS, k=3), [])] * 3])  # noqa: RUF017
        starts = [0, *itertools.accumulate(lengths)]
        return [
            (start, length, dice.sample(range(36, 90), dice.choice([0, 1, 1, 3])))
            for start, length in zip(starts, lengths, strict=False)
        ]

    return [[voice() for _ in range(dice.randint(1, 5))] for _ in range(dice.randint(1, 6))]


def as_kern(bars, dice):
    def token(length, pitches):
        rhythm = f"{Fraction(48, length).numerator}%{Fraction(48, length).denominator}".removesuffix("%1")
        letters = [
            NAMES[p % 12][0].lower() * (p // 12 - 4) + NAMES[p % 12][0] * (5 - p // 12) + NAMES[p % 12][1:]
            for p in pitches
        ]
        return " ".join(rhythm + name for name in letters or ["r"])

    def manipulate(signs):
        lines.append([signs.get(column, "*") for column in range(width)])

    lines, width = [["**kern"], ["*M3/4"]], 1
    for number, voices in enumerate(bars, 1):
        lines.append([f"={number}"] * width)
        while width != len(voices) or dice.random() < 0.3:
            if width > 1 and (width > len(voices) or dice.random() < 0.3):
                count = dice.randint(2, width)
                first = dice.randint(0, width - count)
                manipulate(dict.fromkeys(range(first, first + count), "*v"))
                width -= count - 1
            else:
                manipulate({dice.randrange(width): "*^"})
                width += 1
        for time in sorted({start for voice in voices for start, _, _ in voice}):
            if width > 1 and dice.random() < 0.2:  # in mid-bar, while notes are held
                at = dice.randrange(width - 1)
                manipulate({at: "*x", at + 1: "*x"})
                voices = [*voices[:at], voices[at + 1], voices[at], *voices[at + 2 :]]
            lines.append([next((token(*rest) for start, *rest in voice if start == time), ".") for voice in voices])
    return "".join("\t".join(line) + "\n" for line in [*lines, ["*-"] * width])


def as_musicxml(bars):
    def notes(length, pitches):
        heads = [
            f"<pitch><step>{NAMES[p % 12][0]}</step><alter>{len(NAMES[p % 12]) - 1}</alter>"
            f"<octave>{p // 12 - 1}</octave></pitch>"
            for p in pitches
        ]
        body = f"<duration>{length}</duration>"
        return (
            "".join(f"<note>{'<chord/>' * bool(n)}{head}{body}</note>" for n, head in enumerate(heads))
            or f"<forward>{body}</forward>"
        )

    back = f"<backup><duration>{BAR}</duration></backup>"
    written = [back.join("".join(notes(*rest) for _, *rest in voice) for voice in voices) for voices in bars]
    return of_parts(part(*written, divisions=12))


def as_musescore(bars):
    def event(length, pitches):
        ratio = f"<Tuplet><normalNotes>{length}</normalNotes><actualNotes>12</actualNotes></Tuplet>"
        return (
            ratio
            + (chord("quarter", *pitches) if pitches else "<Rest><durationType>quarter</durationType></Rest>")
            + "<endTuplet/>"
        )

    return musescore(
        "".join(
            measure(*("".join(event(*rest) for _, *rest in voice) for voice in voices), meter=(3, 4)) for voices in bars
        )
    )


@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_every_format_gives_the_notes_that_were_composed(seed):
    dice = random.Random(seed)
    bars = compose(dice)
    voices = [
        [
            (pitch, BAR * number + start, BAR * number + start + length)
            for start, length, pitches in voice
            for pitch in pitches
        ]
        for number, bar in enumerate(bars)
        for voice in bar
    ]
    expected = sorted((pitch, start / 12, end / 12) for voice in voices for pitch, start, end in voice)
    for score_format, text in {
        "kern": as_kern(bars, dice),
        "musicxml": as_musicxml(bars),
        "musescore": as_musescore(bars),
        "midi": smf.of_tracks(*map(smf.note_events, voices), ppq=12),
    }.items():
        assert (heard(text, score_format), read(text, score_format).repairs) == (expected, []), score_format
