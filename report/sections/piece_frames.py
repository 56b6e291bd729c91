"""A stretch of one piece, frame by frame."""

from functools import reduce
from itertools import pairwise
from operator import or_

from chromadb_music.corpus import in_bars
from chromadb_music.report.tables import Row, Source


def frames_of(source: Source, piece_id: int, start: int, frames: int, bars: str | None = None) -> list[Row]:
    """Each with its codeword, bar, local key and chord. `bars`, such as 5-12, replaces `start` and `frames`."""
    unknown = dict.fromkeys(("bar", "key_name", "numeral", "chord_name"))
    parts = [source.rows("select frame, codeword from codewords where piece_id = ? order by frame", piece_id)]
    if source.format_version > 1 or bars:
        parts.append(
            source.rows(
                "select bar, beat, bar_ordinal from frame_positions where piece_id = ? order by frame", piece_id
            )
        )
        parts.append(_harmony(source, piece_id))
    rows = [reduce(or_, cells, unknown) for cells in zip(*parts, strict=True)]
    for earlier, row in pairwise(rows):  # the key holds through a rest
        row["key_name"] = row["key_name"] or earlier["key_name"]
    return in_bars(rows, bars) if bars and rows else rows[start : start + frames]


def _harmony(source: Source, piece_id: int) -> list[Row]:
    if not source.snapshot.is_current:
        return source.rows("select key_name from local_keys where piece_id = ? order by frame", piece_id)
    chords = source.snapshot.for_pieces("chords", [piece_id])
    return source.rows(f"select key_name, numeral, chord_name from {chords} order by frame")


def changes_of(rows: list[Row], column: str) -> list[tuple[int, Row]]:
    """The rows at which a column takes a new value, with their places."""
    return [
        (at, row)
        for at, row in enumerate(rows)
        if row.get(column) is not None and (not at or row[column] != rows[at - 1][column])
    ]
