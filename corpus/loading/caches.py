"""Fills the caches from the views. The views are right without them; this only makes them fast."""

from collections.abc import Mapping
from contextlib import closing

from chromadb_music.corpus.database import (
    CATALOG,
    Connection,
    Database,
    PieceRange,
    Resources,
    batch_mode,
    chain_of,
    change_settings,
    create_caches,
    current_settings,
    is_view,
    one_of,
    piece_ranges,
    run_batches,
    scalar,
    transaction,
)
from chromadb_music.corpus.summary import Progress
from chromadb_music.corpus.views import STAMPED_SETTINGS, Chain, all_views, cache_table


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    if piece_ids:
        caches = [cache_table(view.name) for view in all_views().values() if view.cached]
        which = f"piece_id between {min(piece_ids)} and {max(piece_ids)} and piece_id in {one_of(piece_ids)}"
        for table in (
            "pieces",
            "notes",
            "time_signatures",
            "bars",
            "piece_headers",
            "_piece_files",
            "_cache_stamps",
            *caches,
        ):
            connection.execute(f"delete from {table} where {which}")


def configure(database: Database, changes: Mapping[str, object], progress: Progress) -> None:
    with database.writing() as connection:
        change_settings(connection, changes)
        refresh(connection, database.resources, progress)


def refresh(connection: Connection, resources: Resources, progress: Progress) -> None:
    with batch_mode(connection, resources):
        _refresh(connection, chain_of(connection), resources.jobs, progress)


def _refresh(connection: Connection, chain: Chain, jobs: int, progress: Progress) -> None:
    settings = current_settings(connection)
    if not scalar(connection, f"select count(*) from pieces where {chain.uncovered(settings)}"):
        return
    steps = chain.cached_steps(settings)
    if is_view(connection, cache_table(steps[0])):  # Spark's Parquet cannot take new rows
        with transaction(connection):
            create_caches(connection)
    _drop_outdated(connection, chain, steps)
    ranges = piece_ranges(connection, chain.uncovered(settings), settings["frame_beats"])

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
