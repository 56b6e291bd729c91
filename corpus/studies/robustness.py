"""Runs the views at other frame lengths and thresholds, by hiding `settings` behind a CTE and never changing it."""

from collections.abc import Iterable
from contextlib import closing, suppress
from functools import partial
from itertools import count, product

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
from chromadb_music.corpus.views import Chain, cache_table

_SCRATCH = "memory.grid"
# Pools for a high threshold are many, so the ranges are shorter than those for framing.
_WORK = 3_000_000
_CODEWORDS_IN_A_NUMBER = 5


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
        families = _families(frames)
        ranges = {base: piece_ranges(connection, "refusal is null", base, _WORK) for base in families}
        done, total = count(1), sum(map(len, ranges.values())) + len(frames) * len(thresholds)
        cells = []
        for base, family in families.items():
            grid.start(family)
            counts = run_batches(connection, resources.jobs, partial(grid.count, family), ranges[base])
            with batch_mode(connection, resources), closing(counts):
                for _ in counts:
                    progress("Robustness", next(done), total)
            for frame, threshold in product(family, thresholds):
                cells.append(grid.fit(frame, threshold))
                progress("Robustness", next(done), total)
        store_result(connection, "_robustness", cells)
    finally:
        with suppress(duckdb.Error):
            connection.execute(f"drop schema {_SCRATCH} cascade")


def _families(frames: list[float]) -> dict[float, list[float]]:
    """The frame lengths, which come sorted, under the shortest that divides them."""
    families: dict[float, list[float]] = {}
    for frame in frames:
        families.setdefault(next(base for base in frames if _times(base, frame)), []).append(frame)
    return families


def _times(short: float, long: float) -> int:
    """How often one frame goes into the other, or 0 if something is left."""
    times, rest = divmod(round(long * 1000), round(short * 1000))
    return 0 if rest else times


def _binarized(pools: str, thresholds: list[float]) -> str:
    """_sounding_frames for all the thresholds, which come sorted. Their codewords stand side by side in a few words."""
    words: list[str] = []
    for start in range(0, len(thresholds), _CODEWORDS_IN_A_NUMBER):
        cases, copies = "", 0
        for place, threshold in enumerate(thresholds[start : start + _CODEWORDS_IN_A_NUMBER]):
            copies += 1 << 12 * place
            cases = f"when exceeded >= {round(threshold * 10_000)} then {copies}::bigint {cases}"
        words.append(f"bit_or(bits * case {cases} else 0 end) as word_{len(words)}")
    # The highest threshold that the pool exceeds, in ten-thousandths of a beat.
    exceeded = "(5 * units - 1) // (beat_units // 2000) as exceeded"
    return f"select piece_id, frame, {', '.join(words)} from (select *, {exceeded} from {pools}) group by all"


def _settings_at(frame: float, threshold: float) -> str:
    return f"select * replace ({frame}::double as frame_beats, {threshold}::double as threshold) from main.settings"


class _Grid:
    """Scratch copies of the cached steps, for all thresholds at one family of frame lengths."""

    def __init__(self, connection: Connection, thresholds: list[float]) -> None:
        self.chain = Chain.of()
        self._connection = connection
        self._thresholds = thresholds
        self._tables: dict[tuple[float, float, str], str] = {}
        self._settings = current_settings(connection)
        in_the_fit = ("_piece_summaries", "_grid_fits", "_repeats")
        self._kept = [step for step in self.chain.cached_steps(self._settings) if step not in in_the_fit]
        # Only the search for repeats and the key models need the frames themselves.
        if self._kept == ["_frames", "_piece_counts"]:
            self._kept.remove("_frames")
        connection.execute(f"create table {_SCRATCH}.baseline as select composer, richness from composer_richness")

    def start(self, family: list[float]) -> None:
        for table in self._tables.values():
            self._connection.execute(f"drop table {table}")
        wanted = product(family, self._thresholds, self._kept)
        self._tables = {key: f"{_SCRATCH}.table_{number}" for number, key in enumerate(wanted)}
        for (_, _, step), table in self._tables.items():
            self._connection.execute(f"create table {table} as from {cache_table(step)} limit 0")

    def count(self, family: list[float], connection: Connection, pieces: PieceRange) -> None:
        """One pass over the notes of these pieces serves every threshold. Longer frames add up shorter ones."""
        tables = {table: pieces.of(table) for table in ("pieces", "notes", "time_signatures", "bars")}
        pools = self.chain.query("_chroma_pools", tables | {"settings": _settings_at(family[0], max(self._thresholds))})
        for index, frame in enumerate(family):
            if index:
                part = max(shorter for shorter in range(index) if _times(family[shorter], frame))
                pools = (
                    f"select piece_id, frame // {_times(family[part], frame)} as frame, bits, "
                    f"sum(units)::bigint as units, beat_units from pools_{part} group by all"
                )
            connection.execute(f"create temp table pools_{index} as {pools}")
            self._count_pools(connection, f"pools_{index}", frame, tables, pieces)

    def _count_pools(
        self, connection: Connection, pools: str, frame: float, tables: dict[str, str], pieces: PieceRange
    ) -> None:
        connection.execute(f"create or replace temp table grid_frames as {_binarized(pools, self._thresholds)}")
        for index, threshold in enumerate(self._thresholds):
            word, place = divmod(index, _CODEWORDS_IN_A_NUMBER)
            codeword = f"((word_{word} >> {12 * place}) & 4095)::smallint as codeword"
            sources = tables | {
                "settings": _settings_at(frame, threshold),
                "_sounding_frames": f"select piece_id, frame, {codeword} from grid_frames where codeword > 0",
            }
            for step in self._kept:
                scratch = self._tables[frame, threshold, step]
                query = self.chain.query("_quick_counts" if step == "_piece_counts" else step, sources)
                connection.execute(f"insert into {scratch} {query}")
                sources[step] = f"from {scratch} where {pieces.condition}"

    def fit(self, frame: float, threshold: float) -> dict[str, object]:
        sources = {step: f"from {self._tables[frame, threshold, step]}" for step in self._kept}
        sources |= {
            "settings": _settings_at(frame, threshold),
            "_grid_fits": "from main.piece_quality",
            "_baseline_richness": f"from {_SCRATCH}.baseline",
        }
        sources |= self.chain.idle_steps(self._settings)
        return dicts(self._connection, self.chain.query("_robustness_cell", sources))[0]
