"""Fills the caches from the views. The views are right without them; this only makes them fast."""

from collections.abc import Mapping
from contextlib import closing
from typing import Any

from chromadb_music.corpus.database import (
    CATALOG,
    Connection,
    PieceRange,
    Resources,
    batch_mode,
    check_frames,
    create_caches,
    kind_of,
    piece_ranges,
    run_batches,
    scalar,
    settings_query,
    transaction,
)
from chromadb_music.corpus.loading.stamps import drop_unsound, stamp, stamp_whole, unsound_wholes
from chromadb_music.corpus.outcomes import Progress
from chromadb_music.corpus.views import (
    ALWAYS_READ,
    Chain,
    cache_table,
    from_caches,
    held,
    incomplete,
    narrowed,
    numbered,
)

_CHORD_VIEWS = ("chords", "cadences", "composer_modulation")
# Longer ranges outgrow the processor's cache, and shorter ones are mostly planning. Chords take a kilobyte a frame.
_WORK, _WORK_WITH_CHORDS = 3_000_000, 800_000


class Caches:
    """Those that some settings call for. Chords that are cached for any piece are kept complete."""

    def __init__(self, connection: Connection, settings: Mapping[str, Any], chords: bool = False) -> None:
        self._connection, self._settings, self._present = connection, settings, settings_query(settings)
        self._chain = chain = Chain.of()
        chords = chords or scalar(connection, f"select exists ({held(chain, ['_chord_runs'], self._present)})")
        wanted = chain.cached_steps(settings, [*ALWAYS_READ, *_CHORD_VIEWS * chords])
        self._whole = [step for step in chain.kept if chain.views[step].cached_whole]
        self._steps = [step for step in wanted if step not in self._whole]
        self._sources = chain.idle_steps(settings) | {"settings": self._present}

    def refresh(self, resources: Resources, progress: Progress) -> None:
        """Whatever they hold, afterwards they hold what the settings give."""
        self.drop_outdated()
        self.fill_lacking(resources, progress)

    def drop_outdated(self) -> None:
        connection = self._connection
        steps = [step for step in self._chain.caches if kind_of(connection, cache_table(step)) == "table"]
        if sum(drop_unsound(connection, step, self._present if step in self._steps else None) for step in steps):
            connection.execute(f"reset max_vacuum_tasks; checkpoint {CATALOG}")  # frees blocks for the new rows

    def fill_new(self, connection: Connection, piece_ids: range) -> None:
        """Cache, on a worker's connection, the pieces that it has just stored. `fill_lacking` does what this leaves."""
        # Short frames have to be counted for the whole corpus first, and analyses come after the music.
        if self._settings["frame_beats"] >= 1 and self._settings["chords_from"] == "model":
            for pieces in self._ranges(connection, numbered(piece_ids)):
                self._fill(connection, dict.fromkeys(self._steps, pieces.piece_ids))

    def fill_lacking(self, resources: Resources, progress: Progress) -> None:
        connection = self._connection
        needed = [step for step in self._chain.cached_steps(self._settings) if step in self._steps]
        if kind_of(connection, cache_table(needed[0])) == "view" and self._incomplete(needed):
            with transaction(connection):  # Spark's Parquet cannot take new rows
                create_caches(connection)
        if steps := self._incomplete(self._steps):
            check_frames(connection, self._chain, self._settings)
            self._fill_in_ranges(steps, resources, progress)
        if steps := unsound_wholes(connection, self._whole, self._present):
            with transaction(connection):
                for step in steps:
                    rows = self._query(step, [*self._steps, *self._whole])
                    connection.execute(f"delete from {cache_table(step)}; insert into {cache_table(step)} {rows}")
                stamp_whole(connection, steps, self._present)

    def _query(self, step: str, filled: list[str], pieces: str | None = None) -> str:
        return self._chain.query(step, self._sources | from_caches(set(filled) - {step}), pieces)

    def _incomplete(self, steps: list[str]) -> list[str]:
        found = self._connection.execute(incomplete(self._chain, steps, self._present)).fetchall()
        return [step for step in steps if (step,) in found]

    def _ranges(self, connection: Connection, condition: str) -> list[PieceRange]:
        work = _WORK_WITH_CHORDS if "_frame_chords" in self._steps else _WORK
        return piece_ranges(connection, condition, self._settings["frame_beats"], work)

    def _fill_in_ranges(self, steps: list[str], resources: Resources, progress: Progress) -> None:
        cached = held(self._chain, steps, self._present)

        def fill(own: Connection, pieces: PieceRange) -> None:
            done = set(own.execute(narrowed(f"({cached})", pieces.condition)).fetchall())
            self._fill(own, {step: [one for one in pieces.piece_ids if (step, one) not in done] for step in steps})

        connection = self._connection
        complete = f"select piece_id from ({cached}) group by 1 having count(*) = "
        ranges = self._ranges(connection, f"piece_id not in ({complete}{len(steps)})")
        done, total = 0, sum(pieces.work for pieces in ranges)
        progress(stage := "Finding chords" if "_frame_chords" in steps else "Framing", done, total)
        with batch_mode(connection, resources), closing(run_batches(connection, resources.jobs, fill, ranges)) as run:
            for pieces, _ in run:
                progress(stage, done := done + pieces.work, total)

    def _fill(self, connection: Connection, lacking: Mapping[str, list[int]]) -> None:
        """`lacking` has the steps in order, each with the pieces to compute it for."""
        conditions = {step: numbered(piece_ids) for step, piece_ids in lacking.items() if piece_ids}
        with transaction(connection):
            for step, pieces in conditions.items():
                rows = self._query(step, self._steps, pieces)
                # Sorted rows pack well, and let a query for one piece skip the others.
                connection.execute(f"insert into {cache_table(step)} from ({rows}) order by 1, 2")
            stamp(connection, conditions, self._present)
