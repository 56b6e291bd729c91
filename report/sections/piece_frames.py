"""A stretch of one piece, frame by frame."""

import re

from chromadb_music.corpus import CorpusError, UsageError
from chromadb_music.report.tables import Row, Source

PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def frames_of(source: Source, piece_id: int, start: int, frames: int, bars: str | None = None) -> list[Row]:
    """Each with its codeword, bar and local key. `bars`, such as 5-12, takes the place of `start` and `frames`."""
    rows = source.rows(
        "select frame, codeword, null as bar, null as key_name from codewords where piece_id = ? order by frame",
        piece_id,
    )
    if source.format_version > 1 or bars:
        places = source.rows("select bar, bar_ordinal from frame_positions where piece_id = ? order by frame", piece_id)
        keys = source.rows(
            f"select key_name from {source.snapshot.for_pieces('local_keys', [piece_id])} order by frame"
        )
        rows = [row | place | key for row, place, key in zip(rows, places, keys, strict=True)]
    return _in_bars(rows, bars) if bars and rows else rows[start : start + frames]


def _in_bars(rows: list[Row], bars: str) -> list[Row]:
    """From the first bar in the range until one leaves it, since a score may number its bars anew."""
    span = re.fullmatch(r"\s*(\d+)\s*(?:([-–:])\s*(\d*))?\s*", bars)
    if not span:
        raise UsageError(f"{bars!r} is not a range of bars such as 5-12, 5 or 5-.")
    first, last = int(span[1]), float(span[3] or "inf") if span[2] else int(span[1])
    chosen, number = [], 0
    for row in rows:
        if digits := re.match(r"\d+", row["bar"]):  # a bar such as X1 goes with the one before
            number = int(digits[0])
        if first <= number <= last:
            chosen.append(row)
        elif chosen:
            break
    if not chosen:
        raise CorpusError(f"The piece has no bar in {bars}. It sounds from bar {rows[0]['bar']} to {rows[-1]['bar']}.")
    return chosen


def changes_of(rows: list[Row], column: str) -> list[tuple[int, Row]]:
    """The rows at which a column takes a new value, with their places."""
    return [
        (at, row)
        for at, row in enumerate(rows)
        if row.get(column) is not None and (not at or row[column] != rows[at - 1][column])
    ]
