"""One token of a **kern spine."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    SEMITONES_ABOVE_C,
    TIE_START,
    TIE_STOP,
    WHOLE,
    Time,
    dotted,
    scaled,
    spelling,
)

_ORNAMENTS = frozenset("tTmMwWS$O")
_PITCH = re.compile(r"([a-gA-G])\1*")
_RHYTHM = re.compile(r"(\d{1,9})(?:%(\d{1,9}))?")
_METER = re.compile(r"\*M(\d{1,9}(?:\+\d{1,9})*)/(\d{1,9}(?:%\d{1,9})?)")


class Event(NamedTuple):
    """`length` moves time on; None for a grace note. Each note is its channel, pitch, length, ties and fifths."""

    length: Time | None
    notes: tuple[tuple[int, int, Time, int, int], ...] = ()
    doubt: str | None = None


@lru_cache(maxsize=50_000)
def event_of(token: str) -> Event:
    words = [word for word in token.split() if "q" not in word and "Q" not in word and word != "."]
    if "q" in token.partition(" ")[0].lower():  # a chord of grace notes may mark only the first
        return Event(None)
    lengths = [_length(word) for word in words]
    first = next(filter(None, lengths), None)
    if first is None:
        is_odd = any("r" not in word and _PITCH.search(word) for word in words)
        return Event(None, doubt="left out a note with no length" if is_odd else None)
    notes, doubt = [], None
    for word, length in zip(words, lengths, strict=True):
        if "r" in word:  # a pitch after it only places the rest
            continue
        letters = [match[0] for match in _PITCH.finditer(word)]
        # R is a note with no pitch, but beside an ornament it is the closing turn.
        is_unpitched = "R" in word and _ORNAMENTS.isdisjoint(word)
        if len(set(letters)) != 1 and not is_unpitched:
            doubt = f"did not understand {token[:20]!r}"
        if letters or is_unpitched:
            ties = TIE_START * ("[" in word or "_" in word) + TIE_STOP * ("]" in word or "_" in word)
            name, alteration = letters[0] if letters else "b", word.count("#") - word.count("-")
            fifths = spelling(name[0].lower(), alteration)
            notes.append((PERCUSSION_CHANNEL * is_unpitched, _pitch(name) + alteration, length or first, ties, fifths))
    return Event(first, tuple(notes), doubt)


def _pitch(letters: str) -> int:
    octave = len(letters) - 1 if letters.islower() else -len(letters)
    return 60 + 12 * octave + SEMITONES_ABOVE_C[letters[0].lower()]


def _note_value(rhythm: re.Match[str]) -> Fraction:
    """In whole notes. Each 0 doubles: 0 is a breve and 00 a long."""
    below, above = rhythm.groups("1")
    return Fraction(int(above), int(below)) if int(below) else Fraction(2 ** len(below))


def _length(word: str) -> Time | None:
    rhythm = _RHYTHM.search(word)
    return dotted(scaled(WHOLE, *_note_value(rhythm).as_integer_ratio()), word.count(".")) if rhythm else None


def meter_of(token: str) -> tuple[int, int] | None:
    """A note value that is no whole number becomes the longest of 1, 2, 4, … that divides the bar."""
    meter = _METER.match(token)
    rhythm = _RHYTHM.match(meter[2]) if meter else None
    if not (meter and rhythm):
        return None
    beats, value = sum(map(int, meter[1].split("+"))), _note_value(rhythm)
    if value.numerator == 1:
        return beats, value.denominator
    return (beats * value).as_integer_ratio()
