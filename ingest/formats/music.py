"""What every reader returns, and the limits that apply to it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from chromadb_music.ingest.formats.labels import Analysis
from chromadb_music.ingest.limits import MAX_BEATS, MAX_NOTE_BEATS, MAX_NOTES_TIMES_BEAT_CHANGES, OverLimitError

Integers = NDArray[np.int64]

PERCUSSION_CHANNEL = 9
# The rows of `Music.notes` and of `Music.signatures`.
TRACK, CHANNEL, PITCH, VELOCITY, START, END = range(6)
TICK, NUMERATOR, DENOMINATOR = range(3)
# In place of a note's spelling.
UNSPELLED = 99


@dataclass
class Music:
    """One piece. Both arrays have a row per field and a column per item; signatures are in file order."""

    ppq: int
    notes: Integers
    signatures: Integers
    unclosed_notes: int = 0
    stray_note_offs: int = 0
    out_of_range_notes: int = 0
    repairs: list[str] = field(default_factory=list)
    # Each bar's number, start tick and downbeat tick.
    bars: list[tuple[str, int, int]] = field(default_factory=list)
    last_barline_tick: int | None = None
    headers: list[tuple[str, str]] = field(default_factory=list)
    instruments: list[str] = field(default_factory=list)
    # Each movement's first bar, as an index into `bars`, and the header fields that are its own. Empty if there is one.
    movements: list[tuple[int, list[tuple[str, str]]]] = field(default_factory=list)
    analyses: list[Analysis] = field(default_factory=list)
    # For a score, three more rows to the notes: staff, voice and place on the line of fifths.
    written: Integers | None = None

    length_ticks: int = field(init=False)
    held_ticks: int = field(init=False)

    def __post_init__(self) -> None:
        self.length_ticks = int(self.notes[END].max(initial=0))
        self.held_ticks = int((self.notes[END] - self.notes[START]).sum(dtype=np.float64))


def by_field(items: list[tuple[int, ...]], fields: int) -> Integers:
    return np.array(items, dtype=np.int64).reshape(-1, fields).T


def check_limits(music: Music) -> None:
    """Refuse a piece whose frames would swamp the analysis."""
    note_count = music.notes.shape[1]
    if not note_count:
        return
    shortest_beat = 4 * music.ppq / music.signatures[DENOMINATOR].max(initial=4)
    if (
        music.length_ticks <= MAX_BEATS * shortest_beat
        and music.held_ticks <= MAX_NOTE_BEATS * shortest_beat
        and note_count * (music.signatures.shape[1] + len(music.bars)) <= MAX_NOTES_TIMES_BEAT_CHANGES
    ):
        return  # within the limits even if every beat were the shortest
    _check_limits_by_meter(music)


def _check_limits_by_meter(music: Music) -> None:
    in_time = music.signatures[:, np.argsort(music.signatures[TICK], kind="stable")]
    ticks = np.append(0, in_time[TICK])
    denominators = np.append(4, in_time[DENOMINATOR])
    units = np.append(0, np.cumsum(np.diff(ticks) * denominators[:-1]))

    def position(tick: Integers) -> Integers:
        meter = np.searchsorted(ticks, tick, side="right") - 1
        return np.asarray(units[meter] + (tick - ticks[meter]) * denominators[meter])

    beat = 4 * music.ppq
    ends = position(music.notes[END])
    if ends.max() > MAX_BEATS * beat:
        raise OverLimitError(f"{ends.max() / beat:,.0f} beats long; the limit is {MAX_BEATS:,}")
    note_beats = (ends - position(music.notes[START])).sum(dtype=np.float64) / beat
    if note_beats > MAX_NOTE_BEATS:
        raise OverLimitError(f"{note_beats:,.0f} note-beats; the limit is {MAX_NOTE_BEATS:,}")
    # A gap for the beat can only follow a bar that differs in length from the next.
    bar_lengths = np.diff([start for _, start, _ in music.bars])
    changes = int(np.count_nonzero(np.diff(denominators))) + int(np.count_nonzero(np.diff(bar_lengths))) // 2
    if changes * len(ends) > MAX_NOTES_TIMES_BEAT_CHANGES:
        raise OverLimitError(
            f"{len(ends):,} notes times {changes:,} changes of beat unit or bar length; "
            f"the limit is {MAX_NOTES_TIMES_BEAT_CHANGES:,}"
        )
