"""Fills the caches from the views. The views are right without them; this only makes them fast."""

from contextlib import closing
from dataclasses import dataclass

from chromadb_music.corpus._compose import STAMPED_SETTINGS, Chain, cache_table
from chromadb_music.corpus._schema import create_caches, is_view
from chromadb_music.corpus._settings import current
from chromadb_music.corpus._sql import CATALOG, Connection, one_of, scalar, transaction
from chromadb_music.corpus._summary import Progress
from chromadb_music.corpus._views import all_views
from chromadb_music.corpus._workers import run_batches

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


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    if piece_ids:
        caches = [cache_table(view.name) for view in all_views().values() if view.cached]
        which = f"piece_id between {min(piece_ids)} and {max(piece_ids)} and piece_id in {one_of(piece_ids)}"
        for table in ("pieces", "notes", "time_signatures", "_piece_files", "_cache_stamps", *caches):
            connection.execute(f"delete from {table} where {which}")


def _uncovered(connection: Connection, chain: Chain) -> str:
    steps = chain.cached_steps(current(connection))
    return " or ".join(f"piece_id not in ({chain.covered(step)})" for step in steps)


def is_full(connection: Connection, chain: Chain) -> bool:
    return not scalar(connection, f"select count(*) from pieces where {_uncovered(connection, chain)}")


def refresh(connection: Connection, chain: Chain, jobs: int, progress: Progress) -> None:
    if is_full(connection, chain):
        return
    settings = current(connection)
    steps = chain.cached_steps(settings)
    if is_view(connection, cache_table(steps[0])):  # Spark's Parquet cannot take new rows
        with transaction(connection):
            create_caches(connection)
    _drop_outdated(connection, chain, steps)
    ranges = piece_ranges(connection, _uncovered(connection, chain), settings["frame_beats"])

    def fill(own: Connection, pieces: PieceRange) -> None:
        with transaction(own):
            for step in steps:
                _fill(own, chain, step, steps, pieces)

    done, total = 0, sum(pieces.work for pieces in ranges)
    progress("Framing", done, total)
    with closing(run_batches(connection, jobs, fill, ranges)) as filled:
        for pieces, _ in filled:
            done += pieces.work
            progress("Framing", done, total)


def _drop_outdated(connection: Connection, chain: Chain, steps: list[str]) -> None:
    for step in steps:
        outdated = f"piece_id not in ({chain.covered(step)})"
        stamps = f"_cache_stamps where step = '{step}' and {outdated}"
        if connection.execute(f"select 1 from {stamps} limit 1").fetchall():
            with transaction(connection):
                connection.execute(f"delete from {cache_table(step)} where {outdated}; delete from {stamps}")
            connection.execute(f"reset max_vacuum_tasks; checkpoint {CATALOG}")  # frees blocks for the new rows


def _fill(connection: Connection, chain: Chain, step: str, steps: list[str], pieces: PieceRange) -> None:
    stale = f"{pieces.of('pieces')} and piece_id not in ({chain.covered(step)})"
    sources = {other: pieces.of(cache_table(other)) for other in steps if other != step}
    sources |= {"pieces": stale, "notes": pieces.of("notes"), "time_signatures": pieces.of("time_signatures")}
    rows = chain.query(step, sources)
    # Sorted rows compress well, and let a query for one piece skip the others.
    connection.execute(f"insert into {cache_table(step)} select * from ({rows}) order by 1, 2")
    connection.execute(
        f"insert into _cache_stamps select '{step}', piece_id, {', '.join(STAMPED_SETTINGS)} from ({stale}), settings"
    )
