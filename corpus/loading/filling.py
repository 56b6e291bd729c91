"""Fills the caches from the views. The views are right without them; this only makes them fast."""

from collections.abc import Mapping
from contextlib import closing
from typing import Any

from chromadb_music.corpus.database import (
    Connection,
    PieceRange,
    Resources,
    batch_mode,
    check_frames,
    create_caches,
    is_view,
    one_of,
    piece_ranges,
    run_batches,
    scalar,
    settings_query,
    transaction,
)
from chromadb_music.corpus.loading.stamps import drop_unsound, is_whole_sound, stamp, stamp_whole
from chromadb_music.corpus.outcomes import Progress
from chromadb_music.corpus.views import WHOLE_CORPUS, Chain, cache_table, covered, incomplete, piece_tables, uncovered

# The views that every report reads, whose caches are therefore kept full.
_ALWAYS_READ = ("composer_stats", "composer_cautions")
_CHORD_VIEWS = ("chords", "composer_modulation")
# Longer ranges outgrow the processor's cache, and shorter ones are mostly planning. Chords take a kilobyte a frame.
_WORK, _WORK_WITH_CHORDS = 3_000_000, 800_000


def refresh(
    connection: Connection, resources: Resources, progress: Progress, settings: Mapping[str, Any], chords: bool = False
) -> None:
    """Whatever the caches hold, afterwards they hold what these settings give."""
    drop_outdated(connection, settings, chords)
    fill_lacking(connection, resources, progress, settings, chords)


def drop_outdated(connection: Connection, settings: Mapping[str, Any], chords: bool = False) -> None:
    chain, present = Chain.of(), settings_query(settings)
    steps, _ = _steps_to_cache(connection, chain, settings, chords)
    for step in chain.caches:
        if not (chain.views[step].cached_whole or is_view(connection, cache_table(step))):
            drop_unsound(connection, step, present if step in steps else None)


def fill_lacking(
    connection: Connection, resources: Resources, progress: Progress, settings: Mapping[str, Any], chords: bool = False
) -> None:
    chain, present = Chain.of(), settings_query(settings)
    needed = chain.cached_steps(settings)
    # Spark's Parquet cannot take new rows.
    if (
        is_view(connection, cache_table(needed[0]))
        and connection.execute(incomplete(chain, needed, present)).fetchall()
    ):
        with transaction(connection):
            create_caches(connection)
    steps, whole_steps = _steps_to_cache(connection, chain, settings, chords)
    if ranges := _ranges(connection, uncovered(chain, steps, present), steps, settings):
        check_frames(connection, chain, settings)
        _fill_ranges(connection, resources, progress, chain, steps, settings, ranges)
    for step in whole_steps:
        _refresh_whole(connection, chain, step, steps, settings)


def _steps_to_cache(
    connection: Connection, chain: Chain, settings: Mapping[str, Any], chords: bool = False
) -> tuple[list[str], list[str]]:
    """Those that are cached by piece, and those for the whole corpus. Cached chords are kept complete."""
    chords = chords or scalar(connection, f"select exists ({covered(chain, '_chord_runs', settings_query(settings))})")
    wanted = chain.cached_steps(settings, [*_ALWAYS_READ, *_CHORD_VIEWS * chords])
    whole = [step for step in wanted if chain.views[step].cached_whole]
    return [step for step in wanted if step not in whole], whole


def fill_new(connection: Connection, settings: Mapping[str, Any], first: int, last: int) -> None:
    """Cache the pieces that have just been stored under these numbers. `fill_lacking` does what this leaves."""
    if settings["frame_beats"] < 1:  # the frames of the whole corpus have to be counted first
        return
    chain = Chain.of()
    steps, _ = _steps_to_cache(connection, chain, settings)
    for pieces in _ranges(connection, f"piece_id between {first} and {last}", steps, settings):
        _fill(connection, chain, dict.fromkeys(steps, pieces.of("pieces")), steps, settings, pieces)


def _ranges(connection: Connection, condition: str, steps: list[str], settings: Mapping[str, Any]) -> list[PieceRange]:
    work = _WORK_WITH_CHORDS if "_frame_chords" in steps else _WORK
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
    unfinished = connection.execute(incomplete(chain, steps, present)).fetchall()
    lacking = [step for step in steps if (step,) in unfinished]

    def fill(own: Connection, pieces: PieceRange) -> None:
        stale = {}
        for step in lacking:
            held = f"{covered(chain, step, present)} and {pieces.condition}"
            found = own.execute(f"select piece_id from ({pieces.of('pieces')}) except {held} order by 1").fetchall()
            stale[step] = f"{pieces.of('pieces')} and piece_id in {one_of(piece_id for (piece_id,) in found)}"
        _fill(own, chain, stale, steps, settings, pieces)

    done, total = 0, sum(pieces.work for pieces in ranges)
    stage = "Finding chords" if "_frame_chords" in lacking else "Framing"
    progress(stage, done, total)
    with transaction(connection):  # in case this is stopped before they are filled again
        connection.execute(
            f"update _cache_stamps set corpus = '' where piece_id = {WHOLE_CORPUS} and step in "
            f"{one_of(_built_on(chain, lacking))}"
        )
    with batch_mode(connection, resources), closing(run_batches(connection, resources.jobs, fill, ranges)) as filled:
        for pieces, _ in filled:
            done += pieces.work
            progress(stage, done, total)


def _built_on(chain: Chain, steps: list[str]) -> list[str]:
    return [cache for cache in chain.caches if any(view.name in steps for view in chain.behind([cache]))]


def _refresh_whole(
    connection: Connection, chain: Chain, step: str, others: list[str], settings: Mapping[str, Any]
) -> None:
    present, table = settings_query(settings), cache_table(step)
    if is_whole_sound(connection, step, present):
        return
    sources = _sources(chain, settings) | {other: f"from {cache_table(other)}" for other in others}
    with transaction(connection):
        connection.execute(f"delete from {table}; delete from _cache_stamps where step = '{step}'")
        connection.execute(f"insert into {table} {chain.query(step, sources)}")
        stamp_whole(connection, step, present)


def _sources(chain: Chain, settings: Mapping[str, Any]) -> dict[str, str]:
    return chain.idle_steps(settings) | {"settings": settings_query(settings)}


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
    sources = _sources(chain, settings) | cached | {table: pieces.of(table) for table in piece_tables()}
    with transaction(connection):
        for step, lacking in stale.items():
            others = {name: sql for name, sql in sources.items() if name != step} | {"pieces": lacking}
            # Sorted rows pack well, and let a query for one piece skip the others.
            connection.execute(f"insert into {cache_table(step)} from ({chain.query(step, others)}) order by 1, 2")
        stamp(connection, stale, cached, settings_query(settings))
