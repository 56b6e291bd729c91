"""Lines up parts that are written bar by bar, each on its own."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from chromadb_music.ingest.formats.labels import Mark
from chromadb_music.ingest.formats.notation.doubts import Doubts
from chromadb_music.ingest.formats.notation.passage import Passage
from chromadb_music.ingest.formats.notation.timing import QUARTER, Meter, Time, check_extent, tidied
from chromadb_music.ingest.formats.notation.tones import CUES, Tone

_DISAGREEMENT = "the parts disagree about the length, and were lined up again,"


@dataclass(slots=True)
class Bar:
    """One bar of one part, timed from its own start. `full` is what the meter asks for, or 0 with no meter."""

    number: str | None
    length: Time = 0
    full: Time = 0
    tones: list[Tone] = field(default_factory=list)
    meters: list[Meter] = field(default_factory=list)
    # If the file starts a movement here: its heading, which may be empty.
    heading: str | None = None
    marks: list[tuple[Time, Mark]] = field(default_factory=list)

    @property
    def has_notes(self) -> bool:
        """A cue is only a picture of another part's notes."""
        return any(tone.silenced_as != CUES for tone in self.tones)


def line_up(parts: Sequence[tuple[int, list[Bar]]], doubts: Doubts, staves: Sequence[int] = ()) -> Passage:
    """Each part comes with the track that its notes go to. `staves` has the first of each, unless each has one."""
    if not parts:
        return Passage()
    longest = max((bars for _, bars in parts), key=len)
    total = _total(longest)
    in_step = [_shares_barlines(bars, longest, total) for _, bars in parts]
    columns: list[list[Bar]] = [[] for _ in longest]
    for (_, bars), shares in zip(parts, in_step, strict=True):
        for column, bar in zip(columns, bars if shares else [], strict=False):
            column.append(bar)
    lengths = [_common_length(column) for column in columns]
    first_number = int(not (len(lengths) > 1 and lengths[0] < longest[0].full))
    for index, (column, length) in enumerate(zip(columns, lengths, strict=True)):
        # A bar's rest may have the meter's length whatever the others play.
        if any(bar.length != length and (bar.has_notes or bar.length not in (0, bar.full)) for bar in column):
            doubts.add(_DISAGREEMENT, column[0].number or index + first_number)

    starts = _starts(lengths)
    passage = Passage(
        bars=[(start, bar.number) for start, bar in zip(starts, longest, strict=False)], length=starts[-1]
    )
    passage.headings = {index: bar.heading for index, bar in enumerate(parts[0][1]) if bar.heading is not None}
    for (track, bars), shares, staff in zip(parts, in_step, staves or count(1), strict=False):
        if not shares and _total(bars) != total:
            doubts.add("parts with barlines of their own do not end together", bars[-1].number or len(bars))
        own = starts if shares else _starts([bar.length or bar.full for bar in bars])
        _place(passage, track, staff, bars, own)
    return passage


def _total(bars: list[Bar]) -> Time:
    return sum(bar.length or bar.full for bar in bars)


def _shares_barlines(bars: list[Bar], longest: list[Bar], total: Time) -> bool:
    """A part with fewer bars either stops early or is barred in another way."""
    return len(bars) == len(longest) or (
        _total(bars) != total
        and all((own.number, own.full) == (other.number, other.full) for own, other in zip(bars, longest, strict=False))
    )


def _common_length(column: list[Bar]) -> Time:
    full = column[0].full
    lengths = [bar.length for bar in column if bar.has_notes] or [bar.length for bar in column if bar.length] or [full]
    longest = max(lengths)
    if longest == min(lengths):
        return longest
    # Notes that go on starting well past the barline are a cadenza, for which the others wait.
    if any(tone.start >= full + QUARTER for bar in column for tone in bar.tones):
        return longest
    favourites = statistics.multimode(lengths)
    return full if full in (*favourites, longest) else max(favourites)


def _starts(lengths: list[Time]) -> list[Time]:
    starts: list[Time] = [0]
    for length in lengths:
        starts.append(tidied(starts[-1] + length))
    return starts


def _place(passage: Passage, track: int, staff: int, bars: list[Bar], starts: list[Time]) -> None:
    notes = passage.notes
    for bar, start in zip(bars, starts, strict=False):
        check_extent(start, len(notes) + len(bar.tones))
        before = len(notes)
        notes += [
            (
                track,
                tone.channel,
                tone.pitch,
                start + tone.start,
                start + tone.end,
                tone.ties,
                (staff + tone.staff, tone.voice, tone.fifths),
            )
            for tone in bar.tones
            if not tone.silenced_as
        ]
        if len(notes) - before < len(bar.tones):
            passage.silenced.update(tone.silenced_as for tone in bar.tones if tone.silenced_as)
        if bar.marks:
            passage.marks += [(start + time, mark) for time, mark in bar.marks]
        if bar.meters:
            passage.meters += [(start + time, above, below) for time, above, below in bar.meters]
    passage.length = max(passage.length, starts[len(bars)])
