"""Turns the symbols of one ABC voice into bars."""

import re
from functools import lru_cache
from typing import NamedTuple

from chromadb_music.ingest.formats import labels
from chromadb_music.ingest.formats.abc.fields import ACCIDENTAL, Fields, alteration_of
from chromadb_music.ingest.formats.notation import (
    QUARTER,
    SEMITONES_ABOVE_C,
    TIE_START,
    TIE_STOP,
    WHOLE,
    Bar,
    Time,
    Tone,
    bar_length,
    check_extent,
    scaled,
    spelling,
    tidied,
)

LENGTH = r"\d{0,9}/{0,9}\d{0,9}"
NOTE = rf"{ACCIDENTAL}?[A-Ga-g][,']{{0,9}}{LENGTH}"
QUOTED = r'"(?:[^"\\]|\\.)*+"'

_HEAD = re.compile(rf"({ACCIDENTAL}?)([A-Ga-g])([,']*)({LENGTH})(\)*\.?-)?")
_SYMBOL_LINE = re.compile(rf"{QUOTED}|![^!]*!|\+[^+]*\+|[:\[]?\|[|:\]]*|[*_-]|[^\s*|\"]+")
_USUAL_TUPLETS = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}


class _Head(NamedTuple):
    alteration: int | None
    step: str
    octave: int
    length: tuple[int, int]
    is_tied: bool


@lru_cache(maxsize=1000)
def _ratio(text: str) -> tuple[int, int]:
    above, slash, below = text.partition("/")
    digits = below.lstrip("/")
    ratio = int(above or 1), int(digits) if digits else 2 ** (below.count("/") + bool(slash))
    if not ratio[1]:
        raise ValueError(text)
    return ratio


@lru_cache(maxsize=10_000)
def _heads(notes: str) -> tuple[_Head, ...]:
    return tuple(
        _Head(
            alteration_of(accidental) if accidental else None,
            letter.lower(),
            letter.islower() + octaves.count("'") - octaves.count(","),
            _ratio(length),
            bool(tie),
        )
        for accidental, letter, octaves, length, tie in _HEAD.findall(re.sub(rf"![^!]*!|\+[^+]*\+|{QUOTED}", "", notes))
    )


class Voice:
    def __init__(self, fields: Fields, reach: str) -> None:
        """`reach` is how far an accidental carries in its bar: pitch (all octaves), octave or not."""
        self.fields = fields
        self.bars = [Bar(None)]
        self._reach = reach
        # An overlay goes back to a bar that is already there.
        self._index = 0
        self._overlay_start: tuple[int, Time] | None = None
        self._now: Time = 0
        self._layer = 1
        self._accidentals: dict[tuple[str, int], int] = {}
        # Tuplets and broken rhythm: how many more notes each scales, and by what.
        self._factors: list[list[int]] = []
        self._last_length: Time = 0
        self._last: dict[tuple[str, int], Tone] = {}
        self._tied: dict[tuple[str, int], Tone] = {}
        # For a line of symbols: the bar, time and transposition of each note since the last, and None for each barline.
        self._unaligned: list[tuple[int, Time, int] | None] = []
        self._aligned = self._unaligned
        self.state_meter()

    @property
    def is_empty(self) -> bool:
        return len(self.bars) == 1 and not self.bars[0].length and not self._now

    @property
    def bar_number(self) -> int:
        has_pickup = len(self.bars) > 1 and self.bars[0].length < self.bars[0].full
        return self._index + (not has_pickup)

    def state_meter(self) -> None:
        bar, meter = self.bars[self._index], self.fields.meter
        bar.full = bar_length(*meter) if meter else 0
        if not self._now:
            bar.meters.clear()
        if meter:
            bar.meters.append((self._now, *meter))

    def finish(self) -> list[Bar]:
        self.barline()
        return [bar for bar in self.bars if bar.length]

    def barline(self) -> None:
        self._accidentals = {}
        if self._index + 1 == len(self.bars) and not self._overlay_start:
            self._layer = 1
        if self._now or not self._unaligned:
            self._unaligned.append(None)
        bar = self.bars[self._index]
        if self._index + 1 == len(self.bars):
            bar.length = max(bar.length, tidied(self._now))
            if not bar.length:
                return
            self.bars.append(Bar(None, full=bar.full))
        self._index, self._now, self._last_length = self._index + 1, 0, 0

    def dotted_barline(self) -> None:
        """It divides a bar for the eye, unless it stands where the bar is full."""
        if self._now >= self.bars[self._index].full:
            self.barline()

    def rest_bars(self, count: int) -> None:
        full = self.bars[self._index].full or WHOLE
        check_extent(count * full, 10 * (len(self.bars) + count))
        for done in range(count):
            if done:
                self.barline()
            self._now += full

    def overlay(self, sign: str) -> None:
        """Each & goes back one barline, or within (& … &) to where that opened."""
        bar = self.bars[self._index]
        if sign == "(&":
            self._overlay_start = (self._index, self._now)
        elif sign == "&)":
            self._overlay_start, self._layer = None, 1
        else:
            self._layer += bool(self._now)
            if self._index + 1 == len(self.bars):
                bar.length = max(bar.length, self._now)
            self._index, self._now = self._overlay_start or (max(self._index - (not self._now), 0), 0)
            self._last_length = 0

    def mark(self, text: str, place: tuple[int, Time, int] | None = None) -> None:
        index, time, fifths = place or (self._index, self._now, self.fields.fifths)
        self.bars[index].marks.append((time, labels.Mark(labels.QUOTED, text.strip(), fifths)))

    def align(self, line: str) -> int:
        """An s: line. Its symbols fall on the notes since the last such line, or on the same if there are none.

        Returns how many notes and barlines that was.
        """
        if any(self._unaligned):
            self._aligned, self._unaligned = self._unaligned, []
        places, last = iter(self._aligned), next(filter(None, reversed(self._aligned)), None)
        for word in _SYMBOL_LINE.findall(line):
            if word.lstrip(":[").startswith("|"):
                next((place for place in places if place is None), None)
            elif (place := next(filter(None, places), None)) is None:
                if word.startswith('"'):
                    self.mark(f"on no note: {word[1:-1]}", last)
            elif word[0] not in "!+*_-":
                self.mark(word.strip('"'), place)
        return len(self._aligned)

    def tie(self) -> None:
        self._tied = dict(self._last)

    def grace(self, notes: str) -> None:
        for head in _heads(notes):
            self._pitch(head)  # not heard, but its accidental lasts

    def sound(self, notes: str, multiple: str = "") -> None:
        """A note, a chord, which lasts as long as its first note, or with no notes a rest."""
        unit = self.fields.unit or QUARTER
        if multiple:
            unit = scaled(unit, *_ratio(multiple))
        if self._factors:
            unit = self._scaled(unit)
        heads, now = _heads(notes), self._now
        if heads:
            self._unaligned.append((self._index, now, self.fields.fifths))
        for quoted in re.findall(QUOTED, notes) if '"' in notes else ():
            self.mark(quoted[1:-1])
        waiting, self._tied, self._last = self._tied, {}, {}
        self._last_length = unit
        for index, head in enumerate(heads):
            length = unit if head.length == (1, 1) else scaled(unit, *head.length)
            if not index:
                self._last_length = length
            place = (head.step, head.octave)
            pitch, fifths = self._pitch(head)
            tone = self._last[place] = Tone(
                pitch, now, now + length, 0, self.fields.channel, None, fifths, 0, self._layer
            )
            if waiting and (earlier := waiting.pop(place, None)):
                earlier.ties |= TIE_START
                tone.ties = TIE_STOP
                if head.alteration is None:
                    tone.pitch, tone.fifths = earlier.pitch, earlier.fifths
            if head.is_tied:
                self._tied[place] = tone
            self.bars[self._index].tones.append(tone)
        self._now = now + self._last_length

    def start_tuplet(self, sign: str) -> None:
        notes, in_time_of, count = (int(part or 0) for part in f"{sign}::".split(":")[:3])
        if not notes or len(self._factors) > 8:
            raise ValueError(sign)
        meter = self.fields.meter
        usual = _USUAL_TUPLETS.get(notes, 3 if meter and meter[0] in (6, 9, 12) else 2)
        self._factors.append([count or notes, in_time_of or usual, notes])

    def break_rhythm(self, sign: str) -> None:
        """The note before gains a share of its length, and the next loses that share of its own."""
        whole = 2 ** len(sign)
        share = whole - 1 if ">" in sign else 1 - whole
        gain = scaled(self._last_length, share, whole)
        self._now += gain
        for tone in self._last.values():
            tone.end = max(tone.end + gain, tone.start)
        if self._last_length:
            self._factors.append([1, whole - share, whole])
        self._last_length = 0

    def _scaled(self, length: Time) -> Time:
        for factor in self._factors:
            length = scaled(length, factor[1], factor[2])
            factor[0] -= 1
        self._factors = [factor for factor in self._factors if factor[0]]
        return length

    def _pitch(self, head: _Head) -> tuple[int, int]:
        """With its place on the line of fifths."""
        alteration, step, octave, _, _ = head
        place = (step, octave if self._reach == "octave" else 0)
        if alteration is None:
            alteration = self._accidentals.get(place, self.fields.alterations.get(step, 0))
        elif self._reach != "not":
            self._accidentals[place] = alteration
        pitch = self.fields.middle_c + 12 * octave + SEMITONES_ABOVE_C[step] + alteration
        return pitch, spelling(step, alteration) + self.fields.fifths
