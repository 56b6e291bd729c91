"""A score as its reader leaves it, and its conversion to the ticks that a MIDI file would have."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from chromadb_music.ingest.formats.labels import Mark, analyses_in
from chromadb_music.ingest.formats.music import UNSPELLED, Integers, Music, by_field
from chromadb_music.ingest.formats.notation.doubts import Doubts
from chromadb_music.ingest.formats.notation.headings import continues_movement
from chromadb_music.ingest.formats.notation.timing import QUARTER, WHOLE, Meter, Time, bar_length, check_extent, tidied
from chromadb_music.ingest.formats.notation.tones import TIE_START, TIE_STOP
from chromadb_music.ingest.limits import MAX_BEATS
from chromadb_music.ingest.wording import counted

_BASE_PPQ = 480
_FINEST_PPQ = 2**20
_VELOCITY = 64
_LONGEST_HEADER = 2_000
# A rule that silences more than this share of the written notes is reported.
_NOTABLE_SHARE = 1 / 20

# Part, channel, pitch, start, end, ties, and how it is written: staff, voice and place on the line of fifths.
Note = tuple[int, int, int, Time, Time, int, tuple[int, int, int | None]]


@dataclass
class Passage:
    """Time starts at the first bar's first note or rest. A bar with no printed number has None."""

    notes: list[Note] = field(default_factory=list)
    meters: list[Meter] = field(default_factory=list)
    bars: list[tuple[Time, str | None]] = field(default_factory=list)
    length: Time = 0
    # How many written notes each rule has silenced.
    silenced: Counter[str] = field(default_factory=Counter)
    # By the index of the bar, where the file starts a movement. The first bar always starts one.
    headings: dict[int, str] = field(default_factory=dict)
    # Header fields that hold for this passage alone.
    headers: list[tuple[str, str]] = field(default_factory=list)
    # Chord symbols and numerals.
    marks: list[tuple[Time, Mark]] = field(default_factory=list)

    @property
    def missing_before_pickup(self) -> Time:
        """How much a short first bar lacks; putting that in front sets the beats on the bar's grid."""
        opening = [bar_length(above, below) for time, above, below in self.meters if not time]
        if not opening or len(self.bars) < 2:
            return 0
        missing = max(min(opening) - self.bars[1][0], 0)
        return missing if missing < MAX_BEATS * QUARTER // 64 else missing % WHOLE  # a mistyped meter


def to_music(
    passages: list[Passage], headers: Iterable[tuple[str, str]], doubts: Doubts, instruments: Iterable[str | None] = ()
) -> Music:
    """The passages one after another."""
    notes: list[Note] = []
    meters: list[Meter] = []
    bars: list[tuple[Time, Time, str]] = []
    marks: list[tuple[Time, Mark]] = []
    origin: Time = 0
    for passage in passages:
        start = origin if bars else origin + passage.missing_before_pickup
        notes += _shifted(_merge_ties(passage.notes), start)
        meters += [(start + time if time else origin, above, below) for time, above, below in passage.meters]
        bars += _placed_bars(passage, origin, start, doubts)
        marks += [(start + time, mark) for time, mark in passage.marks]
        origin = tidied(start + passage.length)
        check_extent(origin, len(notes))

    silenced = sum((passage.silenced for passage in passages), Counter[str]())
    written = silenced.total() + sum(len(passage.notes) for passage in passages)
    notable = [
        f"left {count:,} of {counted(written, 'written note')} silent, as {rule}"
        for rule, count in silenced.most_common()
        if count > _NOTABLE_SHARE * written
    ]
    audible = [note for note in notes if 0 <= note[2] <= 127]
    if dropped := len(notes) - len(audible):
        doubts.add(f"dropped {counted(dropped, 'note')} outside the range of MIDI")
    parts, channels, pitches, starts, ends, _, marks_of_notes = zip(*audible, strict=True) if audible else [()] * 7
    times = {origin, *starts, *ends, *(meter[0] for meter in meters), *(time for bar in bars for time in bar[:2])}
    check_extent(max(times, default=0), 0)
    ppq, ticks = _ticks(times, doubts)
    tick = ticks.__getitem__
    rows = [parts, channels, pitches, [_VELOCITY] * len(audible), [*map(tick, starts)], [*map(tick, ends)]]
    placed, fields = [(number, tick(start), tick(downbeat)) for start, downbeat, number in bars], _trimmed(headers)
    return Music(
        ppq,
        np.array(rows, dtype=np.int64),
        by_field([(tick(time), above, below) for time, above, below in meters], 3),
        written=_written(marks_of_notes),
        out_of_range_notes=dropped,
        repairs=notable + doubts.worded(),
        bars=placed,
        last_barline_tick=tick(origin) if bars else None,
        headers=fields,
        instruments=sorted(set(filter(None, instruments))),
        movements=_movements(passages),
        # A label does not bear on the ppq, so it may be rounded down.
        analyses=analyses_in(((max(time * ppq // QUARTER, 0), mark) for time, mark in marks), placed, fields),
    )


def _written(notes: Sequence[tuple[int, int, int | None]]) -> Integers:
    staves, voices, places = zip(*notes, strict=True) if notes else [()] * 3
    return np.array([staves, voices, [UNSPELLED if place is None else place for place in places]], dtype=np.int64)


def _trimmed(headers: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(name[:100], text[:_LONGEST_HEADER]) for name, value in headers if (text := value.strip())]


def _movements(passages: list[Passage]) -> list[tuple[int, list[tuple[str, str]]]]:
    movements: list[tuple[int, list[tuple[str, str]]]] = []
    bars_before = 0
    for passage in passages:
        for index, heading in sorted(({0: ""} | passage.headings).items()):
            if index < len(passage.bars) and not (movements and continues_movement(heading)):
                movements.append((bars_before + index, _trimmed([("heading", heading), *passage.headers])))
        bars_before += len(passage.bars)
    return movements if len(movements) > 1 else []


def _shifted(notes: list[Note], by: Time) -> list[Note]:
    if not by:
        return notes
    return [(part, channel, pitch, start + by, end + by, 0, how) for part, channel, pitch, start, end, _, how in notes]


def _merge_ties(notes: list[Note]) -> list[Note]:
    """A note that is tied to one ending where it starts lengthens that one."""
    merged = list(notes)
    absorbed = set()
    waiting: dict[tuple[int, int, int, Time], list[int]] = {}
    for index in sorted((index for index, note in enumerate(notes) if note[5]), key=lambda index: notes[index][3]):
        part, channel, pitch, start, end, ties, _ = notes[index]
        first = index
        if ties & TIE_STOP and (earlier := waiting.get((part, channel, pitch, start))):
            first = earlier.pop()
            merged[first] = (part, channel, pitch, merged[first][3], end, 0, merged[first][6])
            absorbed.add(index)
        if ties & TIE_START:
            waiting.setdefault((part, channel, pitch, end), []).append(first)
    return [note for index, note in enumerate(merged) if index not in absorbed] if absorbed else merged


def _placed_bars(passage: Passage, origin: Time, start: Time, doubts: Doubts) -> list[tuple[Time, Time, str]]:
    """Each bar's start, downbeat and number. One that only completes the bar before shares its downbeat."""
    meters = deque(sorted(passage.meters, key=lambda meter: meter[0]))
    edges = [origin, *(start + time for time, _ in passage.bars[1:]), start + passage.length]
    placed: list[tuple[Time, Time, str]] = []
    full: Time = 0
    count = -1 if passage.missing_before_pickup else 0
    fullest = 0.0
    numbers_ahead = deque(printed for _, printed in passage.bars if printed)
    for (time, printed), (begin, end) in zip(passage.bars, pairwise(edges), strict=False):
        if printed:
            numbers_ahead.popleft()
        while meters and meters[0][0] <= time:
            full = bar_length(*meters.popleft()[1:])
        fullest = max(fullest, float((end - start - time) / full) if full else 1)
        if placed and end - placed[-1][1] == full:
            placed.append((begin, placed[-1][1], printed or placed[-1][2]))
            continue
        # A bar that the score does not count, as in a cadenza, must not take the next bar's number.
        is_counted = bool(printed) or not (placed and numbers_ahead and numbers_ahead[0] == str(count + 1))
        count = int(printed) if printed and printed.isdecimal() and len(printed) < 10 else count + is_counted
        placed.append((begin, begin, printed or str(count)))
    if len(placed) > 1 and fullest < 0.5:
        doubts.add("no bar comes near filling the meter, first stated", placed[0][2])
    return placed


def _ticks(times: set[Time], doubts: Doubts) -> tuple[int, dict[Time, int]]:
    """The least ppq that holds every time exactly, and each time's tick."""
    finer = math.lcm(*{time.denominator for time in times})
    step = math.gcd(QUARTER * finer // _BASE_PPQ, *(int(time * finer) for time in times))
    ppq = QUARTER * finer // step
    if ppq <= _FINEST_PPQ:
        return ppq, {time: time * finer // step for time in times}
    ppq = _BASE_PPQ * 4 * 3 * 7 * 11
    doubts.add(f"rounded irregular tuplets to 1/{ppq} of a quarter note")
    return ppq, {time: (2 * time * ppq + QUARTER) // (2 * QUARTER) for time in times}
