"""Fills the caches from the views. The views are right without them; this only makes them fast."""

from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any

import duckdb

from chromadb_music.corpus.database import (
    CATALOG,
    Connection,
    Database,
    PieceRange,
    Resources,
    batch_mode,
    change_settings,
    check_frames,
    create_caches,
    current_settings,
    is_view,
    one_of,
    piece_ranges,
    run_batches,
    scalar,
    settings_after,
    settings_query,
    transaction,
    with_preset,
)
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.corpus.summary import Progress, no_progress
from chromadb_music.corpus.views import CORPUS_DIGEST, WHOLE_CORPUS, Chain, all_views, cache_table, table_columns

# The views that every report reads, whose caches are therefore kept full.
_ALWAYS_READ = ("composer_stats", "composer_cautions")
# A range holds a whole batch of MIDI, unless local keys are wanted, which take a kilobyte for each frame.
_WORK, _WORK_WITH_LOCAL_KEYS = 8_000_000, 800_000
_PIECE_TABLES = ("notes", "time_signatures", "bars", "piece_headers", "_piece_instruments")


def _caches() -> list[str]:
    return [view.name for view in all_views().values() if view.cached]


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    if piece_ids:
        which = f"piece_id between {min(piece_ids)} and {max(piece_ids)} and piece_id in {one_of(piece_ids)}"
        for table in (
            "pieces",
            *_PIECE_TABLES,
            "_stated_tags",
            "_piece_files",
            "_cache_stamps",
            *map(cache_table, _caches()),
        ):
            connection.execute(f"delete from {table} where {which}")


def restore_caches(connection: Connection) -> None:
    """Make the tables anew if someone has dropped one."""
    tables = ["_cache_stamps", *map(cache_table, _caches())]
    found = f"select count(*) from information_schema.tables where table_name in {one_of(tables)}"
    if scalar(connection, found) < len(tables):
        with transaction(connection):
            create_caches(connection)


def configure(
    database: Database,
    changes: Mapping[str, object],
    progress: Progress,
    *,
    preset: str | None = None,
    rebuild: bool = False,
) -> None:
    """The settings change last, once the caches are full, so a failure or a kill leaves them as they were."""
    with database.writing() as connection:
        changes = with_preset(connection, preset, changes)
        before, wanted = current_settings(connection), settings_after(connection, changes)
        check_frames(connection, Chain.of(), wanted)
        restore_caches(connection)
        if rebuild:
            _empty(connection)
        try:
            refresh(connection, database.resources, progress, wanted)
        except (duckdb.Error, MemoryError):
            if wanted != before:
                with suppress(duckdb.Error, MemoryError, CorpusError):
                    refresh(connection, database.resources, no_progress, before)
            raise
        change_settings(connection, changes)


def _empty(connection: Connection) -> None:
    """After a hand edit, which the stored results would not notice either."""
    with transaction(connection):
        create_caches(connection)
        for table, (_, columns) in table_columns().items():
            if "state" in columns:
                connection.execute(f"update {table} set state = ''")


def refresh(connection: Connection, resources: Resources, progress: Progress, settings: Mapping[str, Any]) -> None:
    """Whatever the caches hold, afterwards they hold what these settings give."""
    drop_outdated(connection, settings)
    fill_lacking(connection, resources, progress, settings)


def drop_outdated(connection: Connection, settings: Mapping[str, Any]) -> None:
    chain, present = Chain.of(), settings_query(settings)
    steps, _ = _steps_to_cache(chain, settings)
    for step in _caches():
        if not (chain.views[step].cached_whole or is_view(connection, cache_table(step))):
            _drop_unsound(connection, chain, step, present if step in steps else None)


def fill_lacking(connection: Connection, resources: Resources, progress: Progress, settings: Mapping[str, Any]) -> None:
    chain, present = Chain.of(), settings_query(settings)
    needed = chain.cached_steps(settings)
    # Spark's Parquet cannot take new rows.
    if is_view(connection, cache_table(needed[0])) and connection.execute(chain.incomplete(needed, present)).fetchall():
        with transaction(connection):
            create_caches(connection)
    steps, whole_steps = _steps_to_cache(chain, settings)
    if ranges := _ranges(connection, chain.uncovered(steps, present), steps, settings):
        check_frames(connection, chain, settings)
        _fill_ranges(connection, resources, progress, chain, steps, settings, ranges)
    for step in whole_steps:
        _refresh_whole(connection, chain, step, steps, settings)


def _steps_to_cache(chain: Chain, settings: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """Those that are cached by piece, and those for the whole corpus."""
    wanted = chain.cached_steps(settings, _ALWAYS_READ)
    whole = [step for step in wanted if chain.views[step].cached_whole]
    return [step for step in wanted if step not in whole], whole


def fill_new(connection: Connection, settings: Mapping[str, Any], first: int, last: int) -> None:
    """Cache the pieces that have just been stored under these numbers. `fill_lacking` does what this leaves."""
    if settings["frame_beats"] < 1:  # the frames of the whole corpus have to be counted first
        return
    chain = Chain.of()
    steps, _ = _steps_to_cache(chain, settings)
    for pieces in _ranges(connection, f"piece_id between {first} and {last}", steps, settings):
        _fill(connection, chain, dict.fromkeys(steps, pieces.of("pieces")), steps, settings, pieces)


def _ranges(connection: Connection, condition: str, steps: list[str], settings: Mapping[str, Any]) -> list[PieceRange]:
    work = _WORK_WITH_LOCAL_KEYS if "_block_keys" in steps else _WORK
    return piece_ranges(connection, condition, settings["frame_beats"], work)


def _fill_ranges(
    connection: Connection,
    resources: Resources,
    progress: Progress,
    chain: Chain,
    steps: list[str],
    settings: Mapping[str, Any],
    ranges: list[PieceRange],
) -> None:
    present = settings_query(settings)
    incomplete = connection.execute(chain.incomplete(steps, present)).fetchall()
    lacking = [step for step in steps if (step,) in incomplete]

    def fill(own: Connection, pieces: PieceRange) -> None:
        stale = {}
        for step in lacking:  # by number, so that steps which lack the same pieces have the same query
            covered = f"{chain.covered(step, present)} and {pieces.condition}"
            found = own.execute(f"select piece_id from ({pieces.of('pieces')}) except {covered} order by 1").fetchall()
            stale[step] = f"{pieces.of('pieces')} and piece_id in {one_of(piece_id for (piece_id,) in found)}"
        _fill(own, chain, stale, steps, settings, pieces)

    done, total = 0, sum(pieces.work for pieces in ranges)
    progress("Framing", done, total)
    with transaction(connection):  # in case this is stopped before they are filled again
        connection.execute(
            f"update _cache_stamps set corpus = '' where piece_id = {WHOLE_CORPUS} and step in "
            f"{one_of(_built_on(chain, lacking))}"
        )
    with batch_mode(connection, resources), closing(run_batches(connection, resources.jobs, fill, ranges)) as filled:
        for pieces, _ in filled:
            done += pieces.work
            progress("Framing", done, total)


def _built_on(chain: Chain, steps: list[str]) -> list[str]:
    return [cache for cache in _caches() if any(view.name in steps for view in chain.behind([cache]))]


def _refresh_whole(
    connection: Connection, chain: Chain, step: str, others: list[str], settings: Mapping[str, Any]
) -> None:
    present, table = settings_query(settings), cache_table(step)
    if scalar(
        connection,
        f"select not exists (from pieces where {chain.uncovered([step], present)}) "
        f"and [{_whole_digest(step)}] = (select list(digest) from _cache_stamps where step = '{step}')",
    ):
        return
    sources = _sources(chain, settings) | {other: f"from {cache_table(other)}" for other in others}
    with transaction(connection):
        connection.execute(f"delete from {table}; delete from _cache_stamps where step = '{step}'")
        connection.execute(f"insert into {table} {chain.query(step, sources)}")
        stamp_whole(connection, step, present)


def stamp_whole(connection: Connection, step: str, settings: str) -> None:
    connection.execute(
        f"insert into _cache_stamps select '{step}', {WHOLE_CORPUS}, {_whole_digest(step)}, ({CORPUS_DIGEST}), "
        f"* from ({settings})"
    )


def _whole_digest(step: str) -> str:
    return f"(select count(*) || ':' || coalesce(bit_xor(hash(cached)), 0) from {cache_table(step)} as cached)"


def _sources(chain: Chain, settings: Mapping[str, Any]) -> dict[str, str]:
    return chain.idle_steps(settings) | {"settings": settings_query(settings)}


def _digests(rows: str) -> str:
    """What a stamp records of a piece's rows, so that rows lost, added or edited since are found."""
    return (
        f"select piece_id, count(*) || ':' || bit_xor(hash(cached)) as digest from ({rows}) as cached group by piece_id"
    )


def _drop_unsound(connection: Connection, chain: Chain, step: str, settings: str | None) -> None:
    """Drop the rows that do not fit their stamp and, if settings are given, those stamped with others."""
    stamps = (
        f"select piece_id, min(digest) as digest, count(*) as copies from _cache_stamps where step = '{step}' "
        f"group by 1"
    )
    sound = "copies = 1 and stamps.digest = coalesce(found.digest, '') and piece_id in (select piece_id from pieces)"
    if settings:
        sound += f" and piece_id in ({chain.covered(step, settings)})"
    unsound = [
        piece_id
        for (piece_id,) in connection.execute(
            f"select piece_id from ({stamps}) as stamps full join ({_digests(f'from {cache_table(step)}')}) as found "
            f"using (piece_id) where ({sound}) is not true"
        ).fetchall()
    ]
    if unsound:
        which = f"(piece_id is null or piece_id in {one_of(filter(None, unsound))})"
        with transaction(connection):
            connection.execute(f"delete from {cache_table(step)} where {which}")
            connection.execute(f"delete from _cache_stamps where step = '{step}' and {which}")
        connection.execute(f"reset max_vacuum_tasks; checkpoint {CATALOG}")  # frees blocks for the new rows


def _fill(
    connection: Connection,
    chain: Chain,
    stale: Mapping[str, str],
    steps: list[str],
    settings: Mapping[str, Any],
    pieces: PieceRange,
) -> None:
    """`stale` has the steps to fill, in order, each with a query for the pieces that it lacks."""
    cached = {step: pieces.of(cache_table(step)) for step in steps}
    sources = _sources(chain, settings) | cached | {table: pieces.of(table) for table in _PIECE_TABLES}
    quick = chain.quickened(settings)
    # Each shared step's temporary table, with the query for the pieces that it holds.
    held: dict[str, str] = {}
    with transaction(connection):
        for step, lacking in stale.items():
            others = {name: sql for name, sql in sources.items() if name != step} | {"pieces": lacking}
            for part in (view.name for view in quick.behind([step], others) if view.shared):
                if held.get(part) != lacking:
                    connection.execute(f"create or replace temp table shared{part} as {quick.query(part, others)}")
                    held[part] = lacking
                others[part] = f"from shared{part}"
            # Sorted rows pack well, and let a query for one piece skip the others.
            order = "" if quick.views[step].unsorted else "order by 1, 2"
            connection.execute(f"insert into {cache_table(step)} from ({quick.query(step, others)}) {order}")
        stamp(connection, stale, cached, settings_query(settings))


def stamp(connection: Connection, pieces: Mapping[str, str], rows: Mapping[str, str], settings: str) -> None:
    """Record that each step's cached rows of these pieces hold under these settings. All are given as queries."""
    stamps = " union all ".join(
        f"select '{step}', piece_id, coalesce(digest, ''), null from ({some}) "
        f"left join ({_digests(rows[step])}) using (piece_id)"
        for step, some in pieces.items()
    )
    connection.execute(f"insert into _cache_stamps select * from ({stamps}), ({settings})")
