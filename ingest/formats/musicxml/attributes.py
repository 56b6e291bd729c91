"""What <attributes> says of a part's staves: transposition, clef, ossia, repeat signs and meter."""

import bisect
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chromadb_music.ingest.formats.notation import (
    ALTERNATIVES,
    CUES,
    Element,
    Time,
    nearest_semitone,
    summed_meter,
    text_of,
    transposition,
)
from chromadb_music.ingest.limits import OverLimitError

# An alternate staff shows its neighbour's notes again, and an editorial one another reading of them.
_SILENT_STAVES = {"cue": CUES, **dict.fromkeys(["ossia", "alternate", "editorial"], ALTERNATIVES)}
_MOST_STAVES = 64


@dataclass(frozen=True)
class Staff:
    semitones: int = 0
    # The same transposition on the line of fifths.
    fifths: int = 0
    # Semitones to a second, doubling note.
    doubling: int = 0
    is_percussion: bool = False
    # Set once the part changes its instrument.
    plays_drums: bool | None = None
    silenced_as: str | None = None
    # How many bars back a bar-repeat sign reaches.
    repeat: int = 0
    repeats_beat: bool = False
    # Under slash notation, the voices that still have real notes.
    unslashed_voices: frozenset[str] | None = None

    @cached_property
    def is_plain(self) -> bool:
        return self == Staff()


class Staves:
    """The state of each staff through one bar. A change holds from its time on, in every voice."""

    def __init__(self) -> None:
        self._at_barline: dict[str | None, Staff] = {None: Staff()}
        self._changes: list[tuple[Time, str | None, dict[str, Any]]] = []

    def read(self, attributes: Element, now: Time) -> None:
        for element in attributes:
            if change := _change(element):
                number = element.get("number", "1" if element.tag in ("clef", "staff-details") else None)
                self._changes.append((now, number, change))
        if len(self._changes) > 100 * _MOST_STAVES:
            raise OverLimitError("thousands of changes of clef or transposition in one bar")

    def change_instrument(self, plays_drums: bool, now: Time) -> None:
        self._changes.append((now, None, {"plays_drums": plays_drums}))

    def close_bar(self) -> "History":
        history = History([0], [self._at_barline])
        for time, number, change in sorted(self._changes, key=lambda change: change[0]):
            staves = dict(self._at_barline)
            if number is not None and len(staves) <= _MOST_STAVES:
                staves.setdefault(number, staves[None])
            for name in staves.keys() if number is None else staves.keys() & {number}:
                staves[name] = replace(staves[name], **change)
            self._at_barline = staves
            history.times.append(time)
            history.staves.append(staves)
        self._changes = []
        return history


@dataclass(frozen=True)
class History:
    times: list[Time]
    staves: list[dict[str | None, Staff]]

    def at(self, number: str, time: Time) -> Staff:
        staves = self.staves[bisect.bisect_right(self.times, time) - 1]
        return staves.get(number) or staves[None]

    def is_plain(self) -> bool:
        return all(staff.is_plain for staves in self.staves for staff in staves.values())


def _change(element: Element) -> dict[str, Any] | None:
    match element.tag:
        case "clef" if element.get("additional") != "yes":
            return {"is_percussion": element.findtext("sign", "").strip() == "percussion"}
        case "transpose":
            chromatic, octaves = (float(element.findtext(name) or 0) for name in ("chromatic", "octave-change"))
            double = element.find("double")
            doubling = 0 if double is None else 12 if double.get("above") == "yes" else -12
            fifths = transposition(nearest_semitone(chromatic), element.findtext("diatonic"))
            return {"semitones": nearest_semitone(chromatic + 12 * octaves), "fifths": fifths, "doubling": doubling}
        case "staff-details" if kind := element.findtext("staff-type"):
            return {"silenced_as": _SILENT_STAVES.get(kind.strip())}
        case "measure-style" if len(element):
            return _style(element[0])
    return None


def _style(style: Element) -> dict[str, Any] | None:
    starts = style.get("type") == "start"
    match style.tag:
        case "measure-repeat":
            return {"repeat": max(int((style.text or "").strip() or 1), 1) if starts else 0}
        case "beat-repeat":
            return {"repeats_beat": starts}
        case "slash":
            voices = frozenset(map(text_of, style.iterchildren("except-voice")))
            return {"unslashed_voices": voices if starts else None}
    return None


def meter_in(time: Element) -> tuple[int, int] | None:
    """3+2/8 is 5/8, and 2/4 with 3/8 is 7/8. None without a meter; ValueError if it cannot be read."""
    pairs = [
        (sum(map(int, text_of(beats).split("+"))), int(text_of(value)))
        for beats, value in zip(time.iterchildren("beats"), time.iterchildren("beat-type"), strict=True)
    ]
    return summed_meter(pairs) if pairs else None
