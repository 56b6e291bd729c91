"""Cuts the pieces into runs that one worker can frame in bounded memory."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from chromadb_music.corpus.database.settings import settings_query
from chromadb_music.corpus.database.statements import Connection
from chromadb_music.corpus.outcomes import CorpusError
from chromadb_music.corpus.views import Chain, numbered

_PIECES_PER_RANGE = 5_000
# The readers' limits are in beats, so these hold only for frames shorter than a beat.
_MOST_FRAMES_IN_A_PIECE = 2_000_000
_MOST_NOTE_FRAMES_IN_A_PIECE = 40_000_000
_MOST_FRAMES = 1_000_000_000


@dataclass(frozen=True)
class PieceRange:
    piece_ids: list[int]
    work: int

    @property
    def condition(self) -> str:
        return numbered(self.piece_ids)


def check_frames(connection: Connection, chain: Chain, settings: Mapping[str, Any]) -> None:
    """Refuse at once a frame so short that framing would run out of memory or time."""
    if (frame := settings["frame_beats"]) >= 1:
        return
    spans = chain.query("_beat_spans", {"settings": settings_query(settings)})
    path, most, note_frames, total = connection.execute(
        "select max_by(path, frames), max(frames), max(frames * held_ticks / length_ticks), sum(frames) from ("
        f"select *, (origin + length_ticks * units_per_tick) / beat_units / {frame} as frames from ({spans}) "
        "inner join pieces using (piece_id) where length_ticks > start_tick and length_ticks <= end_tick)"
    ).fetchall()[0]
    for count, limit, what in (
        (most, _MOST_FRAMES_IN_A_PIECE, f"frames in {path}"),
        (note_frames, _MOST_NOTE_FRAMES_IN_A_PIECE, "frames summed over the notes of one piece"),
        (total, _MOST_FRAMES, "frames in the corpus"),
    ):
        if count and count > limit:
            raise CorpusError(
                f"frame_beats={frame:g} gives {count:,.0f} {what}; the limit is {limit:,}. "
                f"Use frame_beats={math.ceil(1000 * frame * count / limit) / 1000:g} or more."
            )


def piece_ranges(connection: Connection, condition: str, frame_beats: float, most_work: int) -> list[PieceRange]:
    """The pieces that meet a condition, in runs of about equal work.

    Work is counted as notes, plus the frames that they fill, plus the frames of the piece.
    """
    sizes = connection.execute(
        "select piece_id, pitched_notes + percussion_notes "
        f"+ coalesce((held_ticks + length_ticks) / ppq / {frame_beats}, 0)::bigint "
        f"from pieces where {condition} order by piece_id"
    ).fetchall()
    ranges = []
    start = work = 0
    for index, (_, count) in enumerate(sizes):
        work += count
        full = work >= most_work or index - start >= _PIECES_PER_RANGE
        if full or index == len(sizes) - 1:
            ranges.append(PieceRange([piece_id for piece_id, _ in sizes[start : index + 1]], work))
            start, work = index + 1, 0
    return ranges
