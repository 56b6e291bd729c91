"""The Corpus class."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Self

from chromadb_music.corpus.choosing import choose_part, find_piece
from chromadb_music.corpus.database import Database, Parameters, Resources, Snapshot, current_settings, dicts, relation
from chromadb_music.corpus.exporting import protect
from chromadb_music.corpus.outcomes import Comparison, IngestSummary, Progress, Result, no_progress

AnyPath = str | os.PathLike[str]

FRAME_GRID = (0.5, 1, 1.5, 4)
THRESHOLD_GRID = (0, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5)


class Corpus:
    """A database of music. Use it as a context manager, so that the file is released.

    A missing file is created unless `read_only` is set. `jobs` defaults to all cores. `memory_limit` is a
    size such as "1GB". Every failure that the user can put right raises CorpusError.
    """

    def __init__(
        self,
        path: AnyPath = "corpus.duckdb",
        *,
        read_only: bool = False,
        jobs: int | None = None,
        memory_limit: str | None = None,
    ) -> None:
        self._database = Database(Path(path), read_only, Resources.of(jobs, memory_limit))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        chosen = f".where({self._database.part.filter!r})" if self._database.part else ""
        return f"Corpus({str(self.path)!r}, read_only={self._database.read_only}){chosen}"

    def close(self) -> None:
        self._database.close()

    @property
    def path(self) -> Path:
        return self._database.path

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the settings; change them with `configure`."""
        with self._database.reading() as connection:
            return current_settings(connection)

    def configure(
        self,
        *,
        preset: str | None = None,
        rebuild: bool = False,
        cache_chords: bool = False,
        progress: Progress = no_progress,
        **settings: object,
    ) -> None:
        """Change settings, all or none, and fill the caches. The value "default" restores one.

        `preset` is "paper" or "careful". `rebuild` empties the caches first, which a hand edit of the tables calls for.
        `cache_chords` also finds and stores the chords and local keys of every piece.
        """
        from chromadb_music.corpus.loading import configure

        configure(self._database, settings, progress, preset=preset, rebuild=rebuild, cache_chords=cache_chords)

    def where(self, filter: str) -> Corpus:
        """The pieces that a filter such as "composer=Haydn,year=1780-" chooses, as a corpus that can only be read.

        Every view of it answers as if only they had been ingested. It is good while this corpus is open.
        """
        part = copy.copy(self)
        part._database = choose_part(self._database, filter)  # noqa: SLF001
        return part

    def query(self, sql: str, parameters: Parameters = None) -> Result:
        """Run SQL, with values for its `?` or `$name` marks."""
        with self._database.for_user(sql) as connection:
            return Result(relation(connection, sql, parameters).to_arrow_table())

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        """Run SQL and give a dictionary for each row."""
        with self._database.for_user(sql) as connection:
            return dicts(connection, sql, parameters)

    def ingest(
        self,
        *paths: AnyPath,
        composer: str | None = None,
        composer_from: str | None = None,
        composers: AnyPath | Iterable[AnyPath] | None = None,
        metadata: AnyPath | Iterable[AnyPath] | None = None,
        analyses: AnyPath | Iterable[AnyPath] | None = None,
        notes: Any = None,
        split_movements: bool | None = None,
        prune: bool = False,
        reader: str = "fast",
        reread: bool = False,
        progress: Progress = no_progress,
    ) -> IngestSummary:
        """Read the new and changed music under the paths. The options are those of `chromadb ingest`.

        `notes` is a table of notes, or a list of them: a file, an Arrow table, a data frame or partitura's note array.
        """

        from chromadb_music.corpus.loading import IngestRequest, run_ingest

        tables = notes if isinstance(notes, list | tuple) else [] if notes is None else [notes]
        request = IngestRequest(
            paths=[Path(path) for path in paths],
            composer=composer,
            composer_from=composer_from,
            composers=_paths(composers),
            metadata=_paths(metadata),
            analyses=_paths(analyses),
            notes=[Path(one) if isinstance(one, str | os.PathLike) else one for one in tables],
            split_movements=split_movements,
            prune=prune,
            reader=reader,
            reread=reread,
        )
        return run_ingest(self._database, request, progress)

    def robustness(
        self,
        frame_beats: Iterable[float] = FRAME_GRID,
        thresholds: Iterable[float] = THRESHOLD_GRID,
        *,
        progress: Progress = no_progress,
    ) -> Result:
        """Store the composer fit for each frame length and threshold. The settings are never touched."""
        from chromadb_music.corpus.studies import store_grid

        self.configure(progress=progress)
        with self._database.writing() as connection:
            store_grid(connection, self._database.resources, frame_beats, thresholds, progress)
        return self.query("from robustness order by frame_beats, threshold")

    def fit_tail(self, *, simulations: int = 1000, seed: int = 0) -> Result:
        """Store the power-law fit to the tail of the composers' lengths."""
        from chromadb_music.corpus.studies import store_tail_fit

        with self._database.writing() as connection:
            store_tail_fit(connection, simulations, seed)
        return self.query("from tail_fit")

    def fit_frequencies(self, *, simulations: int = 1000, seed: int = 0, progress: Progress = no_progress) -> Result:
        """Store the power laws and the lognormal fitted to each composer's counts."""
        from chromadb_music.corpus.studies import store_frequency_fits

        with self._database.writing() as connection:
            store_frequency_fits(connection, simulations, seed, progress)
        return self.query("from frequency_fits order by composer, law")

    def compare(
        self, first: str, second: str, *, unit: str = "auto", permutations: int = 1000, seed: int = 0
    ) -> Comparison:
        """Compare the pieces that two filters choose, such as "genre=mass" and "genre=motet".

        `unit` is what the test shuffles: "piece", "composer", or by "auto" whatever could have been otherwise.
        """
        from chromadb_music.corpus.studies import compare_groups

        with self._database.reading() as connection:
            return compare_groups(connection, (first, second), unit, permutations, seed)

    def find(
        self,
        progression: str,
        *,
        by: str | None = None,
        mode: str | None = None,
        engrave: AnyPath | None = None,
        progress: Progress = no_progress,
    ) -> Result:
        """Every place that has a progression such as "ii V I", "G7 C" or "ii6 V PAC", the most confident first.

        `mode` keeps those in "major" or "minor" local keys. With `by`, a tag such as "decade", it gives the rate for
        each value instead. `engrave` names an HTML file for the surest places in notation. It is quick once
        `configure(cache_chords=True)` has run.
        """
        from chromadb_music.corpus.engraving import engrave_hits
        from chromadb_music.corpus.searches import find_progression, pattern_of, progression_rates

        pattern, snapshot = pattern_of(progression, mode), Snapshot(self._database)
        if engrave is not None:
            engrave_hits(snapshot, pattern, Path(engrave), progress)
        if by is not None:
            return progression_rates(snapshot, pattern, by, progress)
        return find_progression(snapshot, pattern, progress)

    def engrave(self, piece: str | int, file: AnyPath, *, bars: str | None = None) -> None:
        """Draw some bars of a piece, such as "5-8" or else the first eight, with their numerals, as an SVG file."""
        from chromadb_music.corpus.engraving import engrave_bars

        engrave_bars(Snapshot(self._database), find_piece(self._database, piece), bars, Path(file))

    def similar(self, piece: str | int, *, limit: int = 10) -> Result:
        """The pieces whose harmony is nearest to that of one, which is named by its path, title or piece_id.

        After `where`, the piece itself may lie outside the part.
        """
        from chromadb_music.corpus.searches import nearest_pieces

        return nearest_pieces(Snapshot(self._database), find_piece(self._database.whole, piece), limit)

    def export(
        self,
        folder: AnyPath,
        names: Iterable[str] = (),
        *,
        format: str = "parquet",
        force: bool = False,
        absolute_paths: bool = True,
        progress: Progress = no_progress,
    ) -> list[Path]:
        """Write tables and views as parquet, csv, plain-csv or chromagramer files, or the chords as romantext.

        For the format duckdb, `folder` is the one file to write. It returns the files. One that is no earlier export
        is replaced only with `force`. Without `absolute_paths`, nothing says where the music lies on this machine.
        """
        from chromadb_music.corpus.exporting import export

        chosen = [names] if isinstance(names, str) else list(names)
        return export(
            self._database, Path(folder), chosen, format, progress, force=force, absolute_paths=absolute_paths
        )

    def write_midi(self, piece_id: int, file: AnyPath) -> None:
        """Write a piece's untransposed codewords as a MIDI file, to hear what the analysis hears."""
        from chromadb_music.corpus.exporting import is_earlier_output, write_codewords

        protect(self._database, Path(file), may_be_music=is_earlier_output(Path(file)))
        with self._database.reading() as connection:
            write_codewords(connection, piece_id, Path(file))


def _paths(given: AnyPath | Iterable[AnyPath] | None) -> list[Path]:
    return [Path(path) for path in ([given] if isinstance(given, str | os.PathLike) else given or [])]


def database_of(corpus: Corpus) -> Database:
    """The open database behind a Corpus, for report, spark and cli."""
    return corpus._database  # noqa: SLF001
