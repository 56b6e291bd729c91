"""Runs the views at other frame lengths and thresholds, by hiding `settings` behind a CTE and never changing it."""

from collections.abc import Iterable
from contextlib import closing, suppress
from functools import partial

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
from chromadb_music.corpus.errors import UsageError
from chromadb_music.corpus.studies.storing import store_result
from chromadb_music.corpus.summary import Progress
from chromadb_music.corpus.views import Chain

_SCRATCH = "memory.grid"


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
        ranges = {frame: piece_ranges(connection, "refusal is null", frame) for frame in frames}
        done, total = 0, sum(map(len, ranges.values())) + len(frames)
        cells = []
        for frame in frames:
            grid.clear()
            batches = run_batches(connection, resources.jobs, partial(grid.count, frame), ranges[frame])
            with batch_mode(connection, resources), closing(batches):
                for _ in batches:
                    done += 1
                    progress("Robustness", done, total)
            cells += [grid.fit(frame, threshold) for threshold in thresholds]
            done += 1
            progress("Robustness", done, total)
        store_result(connection, "_robustness", cells)
    finally:
        with suppress(duckdb.Error):
            connection.execute(f"drop schema {_SCRATCH} cascade")


def _settings_at(frame: float, threshold: float) -> str:
    return f"select * replace ({frame}::double as frame_beats, {threshold}::double as threshold) from main.settings"


class _Grid:
    """Scratch copies of the cached steps, for all thresholds at one frame length."""

    def __init__(self, connection: Connection, thresholds: list[float]) -> None:
        self.chain = Chain.of()
        self._connection = connection
        self._thresholds = thresholds
        self._settings = current_settings(connection)
        in_the_fit = ("_piece_summaries", "_grid_fits", "_repeats")
        self._kept = [step for step in self.chain.cached_steps(self._settings) if step not in in_the_fit]
        # Only the search for repeats and the key models need the frames themselves.
        if self._kept == ["_frames", "_piece_counts"]:
            self._kept.remove("_frames")
        connection.execute(f"create table {_SCRATCH}.baseline as select composer, richness from composer_richness")

    def clear(self) -> None:
        for step in self._kept:
            for index in range(len(self._thresholds)):
                self._connection.execute(
                    f"create or replace table {_SCRATCH}.{step}_{index} as from _cache{step} limit 0"
                )

    def count(self, frame: float, connection: Connection, pieces: PieceRange) -> None:
        """One pass over the notes of these pieces serves every threshold."""
        tables = {table: pieces.of(table) for table in ("pieces", "notes", "time_signatures")}
        pools = self.chain.query("_chroma_pools", tables | {"settings": _settings_at(frame, max(self._thresholds))})
        # _sounding_frames with a column for each threshold, so that the pools are grouped only once.
        codewords = ", ".join(
            f"bit_or(bits * (units > {round(threshold * 10_000)} * beat_units // 10000)::int)::smallint as at_{index}"
            for index, threshold in enumerate(self._thresholds)
        )
        connection.execute(
            f"create temp table grid_frames as select piece_id, frame, {codewords} from ({pools}) group by all"
        )
        for index, threshold in enumerate(self._thresholds):
            sources = tables | {
                "settings": _settings_at(frame, threshold),
                "_sounding_frames": f"select *, at_{index} as codeword from grid_frames where codeword > 0",
            }
            for step in self._kept:
                scratch = f"{_SCRATCH}.{step}_{index}"
                query = self.chain.query("_quick_counts" if step == "_piece_counts" else step, sources)
                connection.execute(f"insert into {scratch} {query}")
                sources[step] = f"from {scratch} where {pieces.condition}"

    def fit(self, frame: float, threshold: float) -> dict[str, object]:
        sources = {step: f"from {_SCRATCH}.{step}_{self._thresholds.index(threshold)}" for step in self._kept}
        sources |= {
            "settings": _settings_at(frame, threshold),
            "_grid_fits": "from main.piece_quality",
            "_baseline_richness": f"from {_SCRATCH}.baseline",
        }
        sources |= self.chain.idle_steps(self._settings)
        return dicts(self._connection, self.chain.query("_robustness_cell", sources))[0]
