"""An open database, as the other folders use it."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from chromadb_music.corpus.database.full_caches import go_quick
from chromadb_music.corpus.database.opening import is_current, open_database
from chromadb_music.corpus.database.parts import Part
from chromadb_music.corpus.database.statements import CATALOG, Connection, cursor, dicts, enter
from chromadb_music.corpus.database.workers import Resources
from chromadb_music.corpus.outcomes import CorpusError, OutdatedError, explained
from chromadb_music.corpus.views import QUICK_VARIABLE

Parameters = Sequence[object] | Mapping[str, object] | None
# The kinds of statement that leave the settings, the caches and the attached files as they are.
_HARMLESS = {"SELECT", "CREATE", "SET", "COPY", "EXPLAIN"}


class Database:
    """The user's SQL has one connection to itself, so that its temporary tables never stand in for ours."""

    def __init__(self, path: Path, read_only: bool, resources: Resources) -> None:
        self.path = path
        self.read_only = read_only
        self.resources = resources
        self.part: Part | None = None
        self._whole: Database | None = None
        # The first tells whether the user's connection knows which views can take the quick way.
        self._is_routed = self._is_writing = False
        with explained(path):
            self._connection, self._lock = open_database(path, read_only=read_only)
            resources.apply(self._connection)

    def close(self) -> None:
        if self.part:  # the file stays open for the whole corpus
            with suppress(duckdb.Error):
                self._connection.execute(f"drop schema {self.part.schema} cascade")
                self._connection.close()
            return
        try:
            with explained(self.path):
                self._connection.close()
        finally:
            self._lock.release()

    def restricted(self, part: Part) -> Database:
        """The same file, for reading only, as if it held only a part of the pieces."""
        other = copy.copy(self)
        other.part, other.read_only, other._whole = part, True, self.whole  # noqa: SLF001
        other._connection = self._connection.cursor()  # noqa: SLF001
        enter(other._connection)  # noqa: SLF001
        part.enter(other._connection)  # noqa: SLF001
        return other

    @property
    def whole(self) -> Database:
        return self._whole or self

    @property
    def search_path(self) -> str:
        return self.part.search_path if self.part else f"{CATALOG}.main"

    @contextmanager
    def for_user(self, sql: str) -> Iterator[Connection]:
        """The connection for this SQL, on which each view is read from `quick` if that can answer."""
        with explained(self.path):
            kinds = {statement.type.name for statement in self._connection.extract_statements(sql)}
            is_harmless = kinds <= _HARMLESS and not self._is_writing
            if not (is_harmless and self._is_routed):
                with suppress(duckdb.Error):  # the user's own statement will tell what is wrong, if anything is
                    self._connection.execute(f"reset variable {QUICK_VARIABLE}")
                    if is_harmless and not self.part:
                        go_quick(self._connection)
            self._is_routed = is_harmless
            yield self._connection

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Any thread may ask."""
        with explained(self.path), cursor(self._connection) as own:
            if self.part:
                self.part.enter(own)
            try:
                yield own
            except (duckdb.CatalogException, duckdb.BinderException) as error:
                if is_current(own):
                    raise
                raise OutdatedError(self.path) from error

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        if self.part:
            raise CorpusError(f"The pieces of {self.part.filter} can only be read. Use the whole corpus to write.")
        if self.read_only:
            raise CorpusError(f"{self.path} was opened read-only.")
        with self.reading() as own:
            self._is_routed, self._is_writing = False, True
            try:
                yield own
            finally:
                self._is_writing = False
            own.execute(f"checkpoint {CATALOG}")  # closing would hide a full disk

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        with self.reading() as connection:
            return dicts(connection, sql, parameters)

    def has_room_for_two_queries(self) -> bool:
        return self.resources.jobs > 1 and self.resources.duckdb_bytes is None

    def own_files(self) -> set[tuple[int, int]]:
        """The device and inode of the database and its log. Opening and closing either would drop DuckDB's lock."""
        found = set()
        for ending in ("", ".wal", ".lock"):
            for name in (self.path, self.path.resolve()):
                with suppress(OSError):
                    status = os.stat(f"{name}{ending}")
                    found.add((status.st_dev, status.st_ino))
        return {identity for identity in found if identity[1]}  # some file systems number no file


def relation(connection: Connection, sql: str, parameters: Parameters) -> duckdb.DuckDBPyRelation:
    """The answer to any statement, even one that gives no rows."""
    answer = connection.sql(sql, params=parameters)
    return connection.sql("select true as success limit 0") if answer is None else answer
