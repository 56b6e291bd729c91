"""Tuplets that MEI states beside the notes, by <tupletSpan>, or on them, by the marks i, m and t."""

import math
from collections.abc import Callable, Iterator
from itertools import accumulate

from chromadb_music.ingest.formats.mei.document import ID
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.marks import End, Span, beat_at, is_same_beat
from chromadb_music.ingest.formats.notation import Element, Time, bar_length, scaled

# So many notes' time for so many notes: a triplet is (2, 3).
Ratio = tuple[int, int]
# The places of the first and last event, and the ratio.
_Tuplet = tuple[int, int, Ratio]


def ratio_of(tuplet: Element) -> Ratio:
    actual = int(tuplet.get("num", "3")[:6])
    normal = int(tuplet.get("numbase", "")[:6] or _usual_base(actual))
    if min(actual, normal) < 1:
        raise ValueError("an impossible tuplet")
    return normal, actual


def _usual_base(actual: int) -> int:
    """Three in the time of two, five in that of four, two in that of three."""
    power: int = 2 ** max(actual.bit_length() - 1, 0)
    return power if power < actual else 3 * max(actual // 4, 1)


def apply_tuplets(
    events: list[Event], spans: list[Span], meter: tuple[int, int] | None, doubt: Callable[[str], None]
) -> None:
    """The spans count, and the marks for the notes that no span covers. Converters garble spans, so if the marks alone
    fill the bar and the spans do not, the marks count.
    """
    full = bar_length(*meter) if meter else 0
    marked = list(_by_marks(events))
    stated, is_garbled = _by_spans(events, spans, meter) if spans else ([], False)
    if not (marked or stated or is_garbled):
        return
    uncovered = [own for own in marked if not any(first <= own[1] and own[0] <= last for first, last, _ in stated)]
    readings = [_lengths(events, tuplets) for tuplets in (stated + uncovered, marked, stated)]
    lengths = next((lengths for lengths in readings if sum(lengths) == full), readings[0])
    if is_garbled and sum(lengths) != full:
        doubt("did not understand a <tupletSpan>")
    for event, length in zip(events, lengths, strict=True):
        event.length = length


def _lengths(events: list[Event], tuplets: list[_Tuplet]) -> list[Time]:
    lengths = [event.length for event in events]
    for first, last, ratio in tuplets:
        lengths[first : last + 1] = [scaled(length, *ratio) for length in lengths[first : last + 1]]
    return lengths


def _is_in_tuplet_element(event: Event) -> bool:
    return next(event.element.iterancestors("tuplet"), None) is not None


def _by_spans(events: list[Event], spans: list[Span], meter: tuple[int, int] | None) -> tuple[list[_Tuplet], bool]:
    """With whether one could not be followed."""
    places = {one.get(ID, ""): place for place, event in enumerate(events) for one in (event.element, *event.element)}
    tuplets: list[_Tuplet] = []

    def place_of(end: End, edge: int, reading: list[_Tuplet]) -> int:
        if not isinstance(end, float):
            return edge if end is None else places[end or "?"]
        lengths = _lengths(events, reading)  # a beat is counted in the time that the tuplets give
        starts = enumerate(accumulate(lengths[:-1], initial=0))
        return [place for place, start in starts if lengths[place] and is_same_beat(beat_at(start, meter), end)][0]  # noqa: RUF015

    is_garbled = False
    for span in sorted(spans, key=lambda span: span.first if isinstance(span.first, float) else 0):
        try:
            first, ratio, final = place_of(span.first, 0, tuplets), ratio_of(span.mark), len(events) - 1
            if not _is_in_tuplet_element(events[first]):
                tuplet = (first, place_of(span.last, final, [*tuplets, (first, final, ratio)]), ratio)
                tuplets += [tuplet] * (tuplet not in tuplets)
        except (LookupError, ValueError):
            is_garbled = True
    return tuplets, is_garbled


def _by_marks(events: list[Event]) -> Iterator[_Tuplet]:
    """The marks give no ratio, so it is the usual one for what the notes add up to."""
    first = None
    for place, event in enumerate(events):
        mark = event.element.get("tuplet")
        if mark is None or event.element.get("num") or _is_in_tuplet_element(event):
            continue
        first = place if "i" in mark else first
        if "t" in mark and first is not None:
            lengths = [int(member.length) for member in events[first : place + 1]]
            if any(lengths):
                count = sum(lengths) // math.gcd(*lengths)
                yield first, place, (_usual_base(count), count)
            first = None
