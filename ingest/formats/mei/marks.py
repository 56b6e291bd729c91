"""Ties and tuplets that stand beside the notes, and point at them by id or by beat."""

import re
from collections import defaultdict
from dataclasses import dataclass

from chromadb_music.ingest.formats.mei.document import ID, TWIN, target_of
from chromadb_music.ingest.formats.notation import TIE_START, TIE_STOP, WHOLE, Element, Time

# Beats are written as decimals, such as 1.667.
_LEEWAY = 0.02
_TIES = {"i": TIE_START, "t": TIE_STOP, "m": TIE_START | TIE_STOP}
_PLACE = re.compile(r"\s*(?:([+-]?\d{1,6})m\s*\+\s*)?(\d{1,6}(?:\.\d*)?)\s*")

# The id of a note, its beat, or None for the edge of the bar.
End = str | float | None


@dataclass(frozen=True)
class Span:
    """What lies within one bar of a <tupletSpan>."""

    mark: Element
    first: End
    last: End


def place_of(text: str | None) -> tuple[int, float]:
    """From "1m+2.5": the bars onwards, and the beat. Raises ValueError."""
    if not (place := _PLACE.fullmatch(text or "")):
        raise ValueError(text)
    return int(place[1] or 0), max(float(place[2]), 1)


def beat_at(time: Time, meter: tuple[int, int] | None) -> float:
    return 1 + float(time * (meter[1] if meter else 4) / WHOLE)


def is_same_beat(one: float, other: float) -> bool:
    return abs(one - other) < _LEEWAY


class Marks:
    def __init__(self, score: Element) -> None:
        self._ties: dict[str, int] = defaultdict(int)
        # By the id of a note that they point at.
        self.spans: dict[str, list[Span]] = defaultdict(list)
        # By measure and staff; the ties as a layer, if they name one, a beat and an end.
        self.placed_spans: dict[tuple[Element, str], list[Span]] = defaultdict(list)
        self.placed_ties: dict[tuple[Element, str], list[tuple[str | None, float, int]]] = defaultdict(list)
        self.unplaced: list[Element] = []
        self._measures = list(score.iter("measure"))
        self._places = {measure: place for place, measure in enumerate(self._measures)}
        self._score, self._notes = score, dict[str, Element]()
        for mark in score.iter("tie", "tupletSpan"):
            try:
                self._add_tie(mark) if mark.tag == "tie" else self._add_span(mark)
            except (ValueError, LookupError):
                self.unplaced.append(mark)

    def ties_of(self, element: Element) -> int:
        ties = self._ties.get(element.get(ID, ""), 0) | self._ties.get(element.get(TWIN, ""), 0)
        for mark in element.get("tie", "").split():
            ties |= _TIES.get(mark[0], 0)
        return ties

    def _add_tie(self, mark: Element) -> None:
        for by_id, by_beat, end in (("startid", "tstamp", TIE_START), ("endid", "tstamp2", TIE_STOP)):
            if name := target_of(mark.get(by_id)):
                self._ties[name] |= end
            elif end == TIE_START or mark.get(by_beat):  # a tie into a repeat has no end
                bars, beat = place_of(mark.get(by_beat))
                self.placed_ties[self._bar(mark, bars)].append((mark.get("layer"), beat, end))

    def _add_span(self, mark: Element) -> None:
        listed = mark.get("plist", "").split() or [""]
        first, last = target_of(mark.get("startid") or listed[0]), target_of(mark.get("endid") or listed[-1])
        if first and (last or not mark.get("tstamp2")):
            is_split = self._measure_place(last) == self._measure_place(first) + 1
            self.spans[first].append(Span(mark, first, None if is_split else last))
            self.spans[last] += [Span(mark, None, last)] * is_split
            return
        start = first or place_of(mark.get("tstamp"))[1]
        bars, end = (0, last) if last else place_of(mark.get("tstamp2"))
        if bars not in (0, 1):
            raise ValueError(bars)
        here = self.spans[first] if first else self.placed_spans[self._bar(mark, 0)]
        here.append(Span(mark, start, None if bars else end))
        if bars:
            self.placed_spans[self._bar(mark, 1)].append(Span(mark, None, end))

    def _measure_place(self, name: str) -> int:
        self._notes = self._notes or {
            one.get(ID, ""): one for one in self._score.iter("note", "chord", "rest", "space")
        }
        measure = next(self._notes[name].iterancestors("measure"), None) if name and name in self._notes else None
        return -9 if measure is None else self._places[measure]

    def _bar(self, mark: Element, onwards: int) -> tuple[Element, str]:
        place = self._places[list(mark.iterancestors("measure"))[0]] + onwards  # noqa: RUF015
        return self._measures[place], mark.get("staff", "1").split()[0]
