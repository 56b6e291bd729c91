"""The views at one moment, for a report. A step that several others read runs once, and its rows are kept in memory.

An installed view stands alone, so a report of many would compute the same steps again and again.
"""

import itertools
import threading
import weakref
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from chromadb_music.corpus.database.full_caches import shortcuts
from chromadb_music.corpus.database.handle import Database, Parameters
from chromadb_music.corpus.database.opening import is_current
from chromadb_music.corpus.database.ranges import PieceRange, piece_ranges
from chromadb_music.corpus.database.settings import current_settings
from chromadb_music.corpus.database.statements import CATALOG, Connection, dicts, literal, scalar
from chromadb_music.corpus.outcomes import CorpusError, OutdatedError, Progress, no_progress
from chromadb_music.corpus.views import Chain, numbered

_NUMBERS = itertools.count()
# Chords take a kilobyte for each frame, so their ranges are far shorter than those for framing.
_WORK = 400_000
# A step with one of these beside piece_id has many rows for each piece.
_WITHIN_A_PIECE = {"frame", "codeword", "start_tick", "tick"}


class Snapshot:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._schema = f"memory.snapshot_{next(_NUMBERS)}"
        self._locks: dict[str, threading.Lock] = {}
        self._made: set[str] = set()
        self._kept: set[str] = set()
        with database.reading() as connection:
            self.is_current = is_current(connection)
            if not self.is_current:  # then only the views in the file fit its tables
                return
            self._chain = Chain.of()
            self._frame = current_settings(connection)["frame_beats"]
            # The steps that need no more computing, each with a query for its rows.
            self._ready = shortcuts(connection)
            self._readers = Counter(source for sources in self._chain.dependencies.values() for source in sources)
            connection.execute(f"create schema {self._schema}")
        weakref.finalize(self, _drop, database, self._schema).atexit = False

    def require_current(self) -> None:
        if not self.is_current:
            raise OutdatedError(self.database.path)

    def lacking(self, view: str) -> list[str]:
        """The steps behind the view that their caches do not cover. Those of the whole corpus are soon computed."""
        behind = self._chain.behind([view], set(self._ready)) if self.is_current else []
        return [step.name for step in behind if step.name in self._chain.caches and step.name not in self._ready]

    def is_cached(self, view: str) -> bool:
        return self.is_current and not self.lacking(view)

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        with self.connected(sql) as connection:
            return dicts(connection, sql, parameters)

    def keep(self, *views: str) -> None:
        """These views will be read whole more than once, so their rows are worth the memory."""
        self._kept.update(views)

    def fill(self, view: str, progress: Progress = no_progress, *, only: Collection[int] | None = None) -> None:
        """Compute what the caches lack for the view, a few pieces at a time, which takes far less memory.

        After `only`, the snapshot is good for those pieces alone.
        """
        with self._locks.setdefault("filling", threading.Lock()):
            for step in self.lacking(view):
                pieces = [row["piece_id"] for row in self.rows("select piece_id from pieces")] if only is None else only
                self._ready[step] = f"from {self.for_pieces(step, pieces, progress)}"

    def for_pieces(self, view: str, piece_ids: Collection[int], progress: Progress = no_progress) -> str:
        """A table of the view's rows for some pieces. What is not cached is computed for those alone."""
        table = f"{self._schema}.some_{next(_NUMBERS)}"
        with self.database.reading() as connection:
            sources = dict(self._ready)
            if "_analysed" in self._chain.reads(view):  # which depends on the other pieces too
                sources["_analysed"] = self._prepare(connection, "_analysed")
            runs = piece_ranges(connection, numbered(piece_ids), self._frame, _WORK)
            for number, run in enumerate(runs or [PieceRange([], 0)]):
                start = f"insert into {table}" if number else f"create table {table} as"
                connection.execute(f"{start} {self._chain.query(view, sources, run.condition)}")
                if len(runs) > 1:
                    progress(f"Finding {view.strip('_').replace('_', ' ')}", number + 1, len(runs))
        return table

    @contextmanager
    def connected(self, sql: str) -> Iterator[Connection]:
        """A connection for this thread, on which the views and steps that the query names are ready."""
        with self.database.reading() as connection:
            if self.is_current:
                connection.execute(f"set search_path = '{self._schema},{self.database.search_path}'")
                names = f"select json_extract_string(json_serialize_sql({literal(sql)}), '$..table_name')"
                for name in self._chain.views.keys() & scalar(connection, names):
                    self._prepare(connection, name)
            yield connection

    def _prepare(self, connection: Connection, name: str) -> str:
        """Makes the step a table or view of the snapshot's schema, and gives a query for its rows."""
        view, own = self._chain.views[name], f"{self._schema}.{name}"
        with self._locks.setdefault(name, threading.Lock()):
            if name not in self._made:
                is_shared = self._readers[name] > 1 or name not in self._chain.of_pieces
                if name in self._ready:
                    rows, is_kept = self._ready[name], bool(view.only_if)
                elif view.public and not self.is_cached(name):  # the installed view uses what a cache does hold
                    rows, is_kept = f"from {CATALOG}.main.{name}", not _is_long(view.columns)
                else:
                    steps = self._chain.views.keys() & self._chain.dependencies[name]
                    rows = self._chain.query(name, {step: self._prepare(connection, step) for step in steps})
                    is_kept = name in self._chain.kept or name in self._kept
                    is_kept = is_kept or (is_shared and not _is_long(view.columns or connection.sql(rows).columns))
                connection.execute(f"create {'table' if is_kept else 'view'} {own} as {rows}")
                self._made.add(name)
        return f"from {own}"


def _is_long(columns: Collection[str]) -> bool:
    return "piece_id" in columns and not _WITHIN_A_PIECE.isdisjoint(columns)


def _drop(database: Database, schema: str) -> None:
    with suppress(CorpusError), database.reading() as connection:
        connection.execute(f"drop schema {schema} cascade")
