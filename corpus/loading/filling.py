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
from chromadb_music.corpus.views import Chain, cache_table, from_caches, held, incomplete, numbered

# The views that every report reads, whose caches are therefore kept full.
_ALWAYS_READ = ("composer_stats", "composer_cautions")
_CHORD_VIEWS = ("chords", "composer_modulation")
# Longer ranges outgrow the processor's cache, and shorter ones are mostly planning. Chords take a kilobyte a frame.
_WORK, _WORK_WITH_CHORDS = 3_000_000, 800_000


class Caches:
    """Those that some settings call for. Chords that are cached for any piece are kept complete."""

    def __init__(self, connection: Connection, settings: Mapping[str, Any], chords: bool = False) -> None:
        self._connection, self._settings, self._present = connection, settings, settings_query(settings)
        self._chain = chain = Chain.of()
        chords = chords or scalar(connection, f"select exists ({held(chain, ['_chord_runs'], self._present)})")
        wanted = chain.cached_steps(settings, [*_ALWAYS_READ, *_CHORD_VIEWS * chords])
        self._whole = [step for step in wanted if chain.views[step].cached_whole]
        self._steps = [step for step in wanted if step not in self._whole]
        self._sources = chain.idle_steps(settings) | {"settings": self._present}

    def refresh(self, resources: Resources, progress: Progress) -> None:
        """Whatever they hold, afterwards they hold what the settings give."""
        self.drop_outdated()
        self.fill_lacking(resources, progress)

    def drop_outdated(self) -> None:
        for step in self._chain.caches:
            if not (self._chain.views[step].cached_whole or is_view(self._connection, cache_table(step))):
                drop_unsound(self._connection, step, self._present if step in self._steps else None)

    def fill_new(self, connection: Connection, piece_ids: range) -> None:
        """Cache, on a worker's connection, the pieces that it has just stored. `fill_lacking` does what this leaves."""
        # Short frames have to be counted for the whole corpus first, and analyses come after the music.
        if self._settings["frame_beats"] >= 1 and self._settings["chords_from"] == "model":
            for pieces in self._ranges(connection, numbered(piece_ids)):
                self._fill(connection, dict.fromkeys(self._steps, pieces.piece_ids))

    def fill_lacking(self, resources: Resources, progress: Progress) -> None:
        connection, needed = self._connection, self._chain.cached_steps(self._settings)
        if is_view(connection, cache_table(needed[0])) and self._incomplete(needed):
            with transaction(connection):  # Spark's Parquet cannot take new rows
                create_caches(connection)
        if steps := self._incomplete(self._steps):
            check_frames(connection, self._chain, self._settings)
            self._fill_in_ranges(steps, resources, progress)
        for step in (step for step in self._whole if not is_whole_sound(connection, step, self._present)):
            rows = self._chain.query(step, self._sources | from_caches(self._steps))
            with transaction(connection):
                connection.execute(f"delete from {cache_table(step)}; delete from _cache_stamps where step = '{step}'")
                connection.execute(f"insert into {cache_table(step)} {rows}")
                stamp_whole(connection, step, self._present)

    def _incomplete(self, steps: list[str]) -> list[str]:
        found = self._connection.execute(incomplete(self._chain, steps, self._present)).fetchall()
        return [step for step in steps if (step,) in found]

    def _ranges(self, connection: Connection, condition: str) -> list[PieceRange]:
        work = _WORK_WITH_CHORDS if "_frame_chords" in self._steps else _WORK
        return piece_ranges(connection, condition, self._settings["frame_beats"], work)

    def _fill_in_ranges(self, steps: list[str], resources: Resources, progress: Progress) -> None:
        def fill(own: Connection, pieces: PieceRange) -> None:
            some = f"(from pieces where {pieces.condition})"
            done = set(own.execute(held(self._chain, steps, self._present, some)).fetchall())
            self._fill(own, {step: [one for one in pieces.piece_ids if (step, one) not in done] for step in steps})

        connection = self._connection
        complete = f"select piece_id from ({held(self._chain, steps, self._present)}) group by 1 having count(*) = "
        ranges = self._ranges(connection, f"piece_id not in ({complete}{len(steps)})")
        done, total = 0, sum(pieces.work for pieces in ranges)
        progress(stage := "Finding chords" if "_frame_chords" in steps else "Framing", done, total)
        # What rests on these steps is void from now on, in case this is stopped before it is filled again.
        whole = [step for step in self._chain.caches if self._chain.views[step].cached_whole]
        void = [step for step in whole if self._chain.reads(step).intersection(steps)]
        connection.execute(f"update _cache_stamps set corpus = '' where step in {one_of(void)}")
        with batch_mode(connection, resources), closing(run_batches(connection, resources.jobs, fill, ranges)) as run:
            for pieces, _ in run:
                progress(stage, done := done + pieces.work, total)

    def _fill(self, connection: Connection, lacking: Mapping[str, list[int]]) -> None:
        """`lacking` has the steps in order, each with the pieces to compute it for."""
        conditions = {step: numbered(piece_ids) for step, piece_ids in lacking.items() if piece_ids}
        with transaction(connection):
            for step, pieces in conditions.items():
                earlier = from_caches(other for other in self._steps if other != step)
                rows = self._chain.query(step, self._sources | earlier, pieces)
                # Sorted rows pack well, and let a query for one piece skip the others.
                connection.execute(f"insert into {cache_table(step)} from ({rows}) order by 1, 2")
            stamp(connection, conditions, self._present)
