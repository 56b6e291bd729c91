"""Signs that stand for notes written elsewhere: bar and beat repeats, and <cpMark>."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from chromadb_music.ingest.formats.mei.marks import place_of
from chromadb_music.ingest.formats.notation import WHOLE, Bar, Element, Time, Tone, check_extent, scaled

# A bar's notes, by the number of their layer.
Voices = dict[str, list[Tone]]


def moved(tones: Iterable[Tone], by: Time, semitones: int = 0) -> list[Tone]:
    return [replace(one, pitch=one.pitch + semitones, start=one.start + by, end=one.end + by) for one in tones]


class CopyMarks:
    """Colla parte and come sopra. They may point ahead, so they are followed once the whole score is read."""

    def __init__(self, staves: Mapping[str, tuple[list[Bar], list[Voices]]], meters: Sequence[int]) -> None:
        """`meters` has each bar's denominator."""
        self._staves, self._units = staves, meters
        columns = zip(*(bars for bars, _ in staves.values()), strict=True)
        self._lengths = [max(bar.length for bar in column) or column[0].full for column in columns]
        self._starts: list[Time] = list(accumulate(self._lengths, initial=0))
        self._work = 0

    def follow(self, mark: Element, bar: int) -> None:
        """Raises ValueError or LookupError if it is not placed by beats, or points outside the score."""
        if mark.get("origin.startid"):
            raise ValueError
        start = self._time(bar, *place_of(mark.get("tstamp")))
        onwards, last_beat = place_of(mark.get("tstamp2") or "0m+999")
        end = self._time(bar, onwards, int(last_beat) + 1)
        shift = start - self._time(bar, *place_of(mark.get("origin.tstamp") or mark.get("tstamp")))
        octaves = int(mark.get("dis", "1")) // 7 * (-1 if mark.get("dis.place") == "below" else 1)
        for staff in mark.attrib["staff"].split():
            source = self._between(
                mark.get("origin.staff", str(staff)), mark.get("origin.layer"), start - shift, end - shift
            )
            # An edition may have written the notes out as well.
            own = self._between(str(staff), mark.get("layer"), start, end)
            until = min((tone.start for tone in own), default=end)
            if not (source or own):
                raise ValueError
            for tone in moved((tone for tone in source if tone.start + shift < until), shift, 12 * octaves):
                self._put(str(staff), mark.get("layer", "1"), tone)

    def _time(self, bar: int, onwards: int, beat: float) -> Time:
        if (place := bar + onwards) < 0:
            raise ValueError
        within = scaled(WHOLE, round(96 * (beat - 1)), 96 * self._units[place])
        return self._starts[place] + min(within, self._lengths[place])

    def _between(self, staff: str, layer: str | None, start: Time, end: Time) -> list[Tone]:
        """Timed from the start of the score."""
        found = []
        for place in range(bisect_right(self._starts, start) - 1, len(self._lengths)):
            if self._starts[place] >= end:
                break
            for name, tones in self._staves[staff][1][place].items():
                found += moved(tones, self._starts[place]) if layer in (None, name) else []
            self._work += 1
        self._work += len(found)
        check_extent(0, self._work)
        return [tone for tone in found if start <= tone.start < end]

    def _put(self, staff: str, layer: str, tone: Tone) -> None:
        place = bisect_right(self._starts, tone.start) - 1
        bars, voices = self._staves[staff]
        placed = moved([tone], -self._starts[place])
        bars[place].tones += placed
        voices[place][layer] = voices[place].get(layer, []) + placed
        bars[place].length = self._lengths[place]
