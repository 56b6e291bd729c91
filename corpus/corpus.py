"""The Corpus class."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from chromadb_music.corpus import _cache, _settings
from chromadb_music.corpus._errors import CorpusError, UsageError, explained
from chromadb_music.corpus._opening import chain_of, open_database
from chromadb_music.corpus._result import Result
from chromadb_music.corpus._sql import CATALOG, Connection, cursor, dicts, scalar
from chromadb_music.corpus._summary import IngestSummary, Progress, no_progress
from chromadb_music.corpus._workers import Resources, batch_mode

if TYPE_CHECKING:
    import duckdb
    import pyarrow as pa

AnyPath = str | os.PathLike[str]
Parameters = Sequence[object] | Mapping[str, object] | None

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
        self._path = Path(path)
        self._read_only = read_only
        self._resources = Resources.of(jobs, memory_limit)
        with explained(self._path):
            self._connection = open_database(self._path, read_only=read_only)
            self._resources.apply(self._connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Corpus({str(self._path)!r}, read_only={self._read_only})"

    def close(self) -> None:
        with explained(self._path):
            self._connection.close()

    @property
    def path(self) -> Path:
        return self._path

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the settings; change them with `configure`."""
        with self._reading() as connection:
            return _settings.current(connection)

    def configure(self, *, progress: Progress = no_progress, **settings: object) -> None:
        """Change settings, all or none, and fill the caches. The value "default" restores one."""
        self._configure(settings, progress)

    def query(self, sql: str, parameters: Parameters = None) -> Result:
        """Run SQL, with values for its `?` or `$name` marks."""
        with self._reading() as connection:
            return Result(_relation(connection, sql, parameters).to_arrow_table())

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        """Run SQL and give a dictionary for each row."""
        with self._reading() as connection:
            return dicts(connection, sql, parameters)

    def ingest(
        self,
        *paths: AnyPath,
        composer: str | None = None,
        composers: AnyPath | None = None,
        metadata: AnyPath | None = None,
        prune: bool = False,
        reader: str = "fast",
        progress: Progress = no_progress,
    ) -> IngestSummary:
        """Read the new and changed music under the paths. The options are those of `chromadb ingest`."""
        from chromadb_music.corpus import _ingesting, _people

        if reader not in ("fast", "mido"):
            raise UsageError(f"The reader is fast or mido, not {reader!r}.")
        given = [Path(path) for path in paths]
        tables = [None if table is None else Path(table) for table in (composers, metadata)]
        summary = IngestSummary()
        with self._writing() as connection:
            if given and self._over_parquet():
                raise CorpusError(
                    f"{self._path} stands over the Parquet of `chromadb spark`; run that again to add music."
                )
            _ingesting.check_paths(given)
            summary.notices += _people.store_tables(connection, tables[0], tables[1])
            roots = _ingesting.register_roots(connection, given, composer)
            files = _ingesting.list_files(roots, summary)
            # Merging row groups costs time and space, and pays only once rows have been deleted.
            connection.execute("set max_vacuum_tasks = 0")
            with batch_mode(connection, self._resources):
                _ingesting.read_changed(connection, files, reader, self._resources.jobs, summary, progress)
            misses = _ingesting.settle(connection, set(roots), files, prune, summary)
            summary.notices += _ingesting.table_notices(connection, tables[0], tables[1], misses)
            if summary.changed or summary.moved or summary.removed:
                connection.execute("reset max_vacuum_tasks")
            self._refresh(progress)
            summary.statuses = _ingesting.count_statuses(connection)
        return summary

    def robustness(
        self,
        frame_beats: Iterable[float] = FRAME_GRID,
        thresholds: Iterable[float] = THRESHOLD_GRID,
        *,
        progress: Progress = no_progress,
    ) -> Result:
        """Store the composer fit for each frame length and threshold. The settings are never touched."""
        from chromadb_music.corpus._robustness import store_grid

        with self._writing() as connection:
            self._refresh(progress)
            store_grid(connection, self._resources, frame_beats, thresholds, progress)
        return self.query("from robustness order by frame_beats, threshold")

    def fit_tail(self, *, simulations: int = 1000, seed: int = 0) -> Result:
        """Store the power-law fit to the tail of the composers' lengths."""
        from chromadb_music.corpus._tail_fit import store_tail_fit

        with self._writing() as connection:
            store_tail_fit(connection, simulations, seed)
        return self.query("from tail_fit")

    def export(self, folder: AnyPath, names: Iterable[str] = (), *, format: str = "parquet") -> list[Path]:
        """Write tables and views as parquet, csv, plain-csv or chromagramer files; returns the files."""
        from chromadb_music.corpus._export import export

        with self._reading() as connection:
            return export(connection, Path(folder), [names] if isinstance(names, str) else list(names), format)

    def write_midi(self, piece_id: int, file: AnyPath) -> None:
        """Write a piece's untransposed codewords as a MIDI file, to hear what the analysis hears."""
        from chromadb_music.corpus._listening import write_codewords

        self._protect(Path(file))
        with self._reading() as connection:
            write_codewords(connection, piece_id, Path(file))

    def _configure(self, settings: Mapping[str, object], progress: Progress) -> None:
        with self._writing() as connection:
            _settings.change(connection, settings)
            self._refresh(progress)

    def _for_another_thread(self) -> Self:
        """The same database through a connection of its own."""
        other = copy.copy(self)
        other._connection = cursor(self._connection)
        return other

    def _has_room_for_two_queries(self) -> bool:
        return self._resources.jobs > 1 and self._resources.duckdb_bytes is None

    def _is_cached(self) -> bool:
        with self._reading() as connection:
            return _cache.is_full(connection, chain_of(connection))

    def _protect(self, output: Path) -> None:
        """Refuse to write over the database or a piece in it."""
        from chromadb_music.ingest._paths import to_text

        if output.exists() and (
            output.samefile(self._path) or self.rows("from pieces where location = ?", [to_text(str(output.resolve()))])
        ):
            raise CorpusError(f"{output} is the database or one of its pieces. Choose another file to write.")

    @contextmanager
    def _stream(self, sql: str) -> Iterator[pa.RecordBatchReader]:
        """A result of any size, batch by batch."""
        with self._reading() as connection:
            yield _relation(connection, sql, None).to_arrow_reader(50_000)

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with explained(self._path):
            yield self._connection

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        if self._read_only:
            raise CorpusError(f"{self._path} was opened read-only.")
        with explained(self._path):
            yield self._connection
            self._connection.execute(f"checkpoint {CATALOG}")  # closing would hide a full disk

    def _over_parquet(self) -> bool:
        return bool(scalar(self._connection, "select over_parquet from chromadb_format"))

    def _refresh(self, progress: Progress) -> None:
        with batch_mode(self._connection, self._resources):
            _cache.refresh(self._connection, chain_of(self._connection), self._resources.jobs, progress)


def _relation(connection: Connection, sql: str, parameters: Parameters) -> duckdb.DuckDBPyRelation:
    relation = connection.sql(sql, params=parameters)
    return connection.sql("select true as success limit 0") if relation is None else relation
