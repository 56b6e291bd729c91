"""Runs the views at other frame lengths and thresholds, with a CTE in place of `settings`, which never changes."""

from collections.abc import Iterable
from contextlib import closing, suppress
from functools import partial
from itertools import count

import duckdb

from chromadb_music.corpus.database import (
    Connection,
    PieceRange,
    Resources,
    batch_mode,
    check_frames,
    current_settings,
    dicts,
    piece_ranges,
    run_batches,
    settings_after,
)
from chromadb_music.corpus.outcomes import Progress, UsageError
from chromadb_music.corpus.studies.storing import store_result
from chromadb_music.corpus.views import Chain, cache_table, from_caches

_SCRATCH = "memory.grid"
_GRID = {"frame_beats", "threshold"}
# The chromas are held in memory, so the ranges are shorter than those for framing.
_WORK = 3_000_000


def store_grid(
    connection: Connection,
    resources: Resources,
    frames: Iterable[float],
    thresholds: Iterable[float],
    progress: Progress,
) -> None:
    frames = sorted({settings_after(connection, {"frame_beats": value})["frame_beats"] for value in frames})
    thresholds = sorted({settings_after(connection, {"threshold": value})["threshold"] for value in thresholds})
    if not frames or not thresholds:
        raise UsageError("The grid needs at least one frame length and one threshold.")
    check_frames(connection, Chain.of(), current_settings(connection) | {"frame_beats": frames[0]})
    connection.execute(f"create schema {_SCRATCH}")
    try:
        grid = _Grid(connection, thresholds)
        ranges = {frame: piece_ranges(connection, "refusal is null", frame, _WORK) for frame in frames}
        done, total = count(1), sum(map(len, ranges.values())) + len(frames) * len(thresholds)
        cells = []
        for frame in frames:
            grid.start()
            counts = run_batches(connection, resources.jobs, partial(grid.count, frame), ranges[frame])
            with batch_mode(connection, resources), closing(counts):
                for _ in counts:
                    progress("Robustness", next(done), total)
            for threshold in thresholds:
                cells.append(grid.fit(frame, threshold))
                progress("Robustness", next(done), total)
        store_result(connection, "_robustness", cells)
    finally:
        with suppress(duckdb.Error):
            connection.execute(f"drop schema {_SCRATCH} cascade")


def _settings_at(frame: float, threshold: float) -> str:
    return f"select * replace ({frame}::double as frame_beats, {threshold}::double as threshold) from main.settings"


class _Grid:
    """Scratch copies of the cached steps, for all thresholds at one frame length."""

    def __init__(self, connection: Connection, thresholds: list[float]) -> None:
        self._chain = chain = Chain.of()
        self._connection = connection
        self._thresholds = thresholds
        self._settings = current_settings(connection)
        self._idle = chain.idle_steps(self._settings)
        # Those that the grid does not change come from their caches, and those of the whole corpus are left to the fit.
        cached = chain.cached_steps(self._settings)
        self._fixed = [step for step in cached if _GRID.isdisjoint(chain.settings_of(step))]
        self._steps = [step for step in cached if step not in self._fixed and not chain.views[step].cached_whole]
        reads = {view.name for view in chain.behind(["_robustness_cell"], [*self._steps, *self._idle])}
        self._tables = {
            (threshold, step): f"{_SCRATCH}.{step}_{number}"
            for number, threshold in enumerate(thresholds)
            for step in self._steps
            if step in reads
        }
        connection.execute(f"create table {_SCRATCH}.baseline as select composer, richness from composer_richness")

    def start(self) -> None:
        for (_, step), table in self._tables.items():
            self._connection.execute(f"create or replace table {table} as from {cache_table(step)} limit 0")

    def count(self, frame: float, connection: Connection, pieces: PieceRange) -> None:
        """The chromas of these pieces are summed once, and serve every threshold."""
        chromas = self._chain.query(
            "_chromas", {"settings": _settings_at(frame, self._thresholds[0])}, pieces.condition
        )
        connection.execute(f"create temp table grid_chromas as {chromas}")
        for threshold in self._thresholds:
            sources = self._idle | {"settings": _settings_at(frame, threshold), "_chromas": "from grid_chromas"}
            for step in self._steps:
                rows = self._chain.query(step, sources, pieces.condition)
                connection.execute(f"create or replace temp table grid{step} as {rows}")
                sources[step] = f"from grid{step}"
                if scratch := self._tables.get((threshold, step)):
                    connection.execute(f"insert into {scratch} from grid{step}")

    def fit(self, frame: float, threshold: float) -> dict[str, object]:
        sources = self._idle | from_caches(self._fixed)
        sources |= {step: f"from {table}" for (own, step), table in self._tables.items() if own == threshold}
        sources |= {"settings": _settings_at(frame, threshold), "_baseline_richness": f"from {_SCRATCH}.baseline"}
        return dicts(self._connection, self._chain.query("_robustness_cell", sources))[0]
