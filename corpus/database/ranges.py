"""Cuts the pieces into runs that one worker can frame in bounded memory."""

from dataclasses import dataclass

from chromadb_music.corpus.database.statements import Connection

# Work is counted as notes, plus the frames that they fill, plus the frames of the piece.
_WORK_PER_RANGE = 2_200_000
_PIECES_PER_RANGE = 2_000


@dataclass(frozen=True)
class PieceRange:
    first: int
    last: int
    work: int

    def of(self, table: str) -> str:
        return f"select * from main.{table} where piece_id between {self.first} and {self.last}"


def piece_ranges(connection: Connection, condition: str, frame_beats: float) -> list[PieceRange]:
    """The pieces that meet a condition, in runs of about equal work."""
    sizes = connection.execute(
        "select piece_id, pitched_notes + percussion_notes "
        f"+ coalesce((held_ticks + length_ticks) / ppq / {frame_beats}, 0)::bigint "
        f"from pieces where {condition} order by piece_id"
    ).fetchall()
    ranges = []
    start = work = 0
    for index, (piece_id, count) in enumerate(sizes):
        work += count
        full = work >= _WORK_PER_RANGE or index - start >= _PIECES_PER_RANGE
        if full or index == len(sizes) - 1:
            ranges.append(PieceRange(sizes[start][0], piece_id, work))
            start, work = index + 1, 0
    return ranges
