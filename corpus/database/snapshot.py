"""The views at one moment, for a report. A step that several others read runs once, and its rows are kept in memory.

An installed view stands alone, so a report of many would compute the same steps again and again.
"""

import itertools
import re
import threading
import weakref
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from chromadb_music.corpus.database.handle import Database, Parameters
from chromadb_music.corpus.database.opening import is_current
from chromadb_music.corpus.database.ranges import PieceRange, piece_ranges
from chromadb_music.corpus.database.settings import current_settings, settings_query
from chromadb_music.corpus.database.statements import CATALOG, Connection, dicts
from chromadb_music.corpus.outcomes import CorpusError, OutdatedError, Progress, no_progress
from chromadb_music.corpus.views import Chain, cache_table, incomplete, numbered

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
        self._ready: set[str] = set()
        self._kept: set[str] = set()
        with database.reading() as connection:
            self.is_current = is_current(connection)
            if not self.is_current:  # then only the views in the file fit its tables
                return
            self._chain = Chain.of()
            settings = current_settings(connection)
            self._frame = settings["frame_beats"]
            self._idle = self._chain.idle_steps(settings)
            lacking = incomplete(self._chain, self._chain.caches, settings_query(settings))
            self._uncached = {step for (step,) in connection.execute(lacking).fetchall()}
            self._readers = Counter(source for sources in self._chain.dependencies.values() for source in sources)
            connection.execute(f"create schema {self._schema}")
        weakref.finalize(self, _drop, database, self._schema).atexit = False

    def require_current(self) -> None:
        if not self.is_current:
            raise OutdatedError(self.database.path)

    def is_cached(self, view: str) -> bool:
        """What is cached for the corpus as a whole does not count: it reads no notes, and is computed here once."""
        return self.is_current and self._uncached.isdisjoint(
            part.name for part in self._chain.behind([view], self._idle) if not part.cached_whole
        )

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        with self.connected(sql) as connection:
            return dicts(connection, sql, parameters)

    def keep(self, *views: str) -> None:
        """These views will be read whole more than once, so their rows are worth the memory."""
        self._kept.update(views)

    def fill(self, view: str, progress: Progress = no_progress) -> None:
        """Compute what the caches lack for the view, a few pieces at a time, which takes far less memory."""
        with self._locks.setdefault("filling", threading.Lock()):
            behind = self._chain.behind([view], self._idle) if self.is_current else []
            for step in (part for part in behind if part.name in self._uncached and not part.cached_whole):
                every_piece = [row["piece_id"] for row in self.rows("select piece_id from pieces")]
                table = self.for_pieces(step.name, every_piece, progress)
                with self._locks.setdefault(step.name, threading.Lock()), self.database.reading() as connection:
                    if step.name not in self._ready:
                        connection.execute(f"create view {self._schema}.{step.name} as from {table}")
                    self._ready.add(step.name)
                    self._uncached.remove(step.name)

    def for_pieces(self, view: str, piece_ids: Collection[int], progress: Progress = no_progress) -> str:
        """A table of the view's rows for some pieces. What is not cached is computed for those alone."""
        ready = [
            part.name
            for part in self._chain.behind([view], stop_at=["_analysed"])
            if part.name == "_analysed" or (part.cached and self.is_cached(part.name))
        ]
        table = f"{self._schema}.some_{next(_NUMBERS)}"
        sources = {name: f"from {self._schema}.{name}" for name in ready}
        with self.connected(" ".join(f"from {name}" for name in ready)) as connection:
            runs = piece_ranges(connection, numbered(piece_ids), self._frame, _WORK)
            for number, run in enumerate(runs or [PieceRange([], 0)]):
                start = f"insert into {table}" if number else f"create table {table} as"
                connection.execute(f"{start} {self._chain.query(view, sources, run.condition)}")
                if len(runs) > 1:
                    progress(f"Finding {view.strip('_').replace('_', ' ')}", number + 1, len(runs))
        return table

    @contextmanager
    def connected(self, sql: str) -> Iterator[Connection]:
        """A connection for this thread, on which the views that the SQL names are ready."""
        with self.database.reading() as connection:
            if self.is_current:
                connection.execute(f"set search_path = '{self._schema},{self.database.search_path}'")
                for name in _named_relations(sql) & self._chain.views.keys():
                    self._prepare(connection, name)
            yield connection

    def _prepare(self, connection: Connection, name: str) -> None:
        with self._locks.setdefault(name, threading.Lock()):
            if name in self._ready:
                return
            view = self._chain.views[name]
            is_worth_keeping = view.cached or self._readers[name] > 1 or name not in self._chain.of_pieces
            if name in self._idle:
                kind, sql = "table", self._idle[name]
            elif view.cached and name not in self._uncached:
                kind, sql = "view", f"from {cache_table(name)}"
            elif view.public and not self.is_cached(name):
                sql = f"from {CATALOG}.main.{name}"
                kind = "view" if _is_long(view.columns) else "table"
            else:
                for source in self._chain.dependencies[name]:
                    if source in self._chain.views:
                        self._prepare(connection, source)
                sql = view.sql
                is_kept = is_worth_keeping and (
                    view.cached or not _is_long(view.columns or connection.sql(sql).columns)
                )
                kind = "table" if is_kept or name in self._kept else "view"
            connection.execute(f"create {kind} {self._schema}.{name} as {sql}")
            self._ready.add(name)


def _is_long(columns: Collection[str]) -> bool:
    return "piece_id" in columns and not _WITHIN_A_PIECE.isdisjoint(columns)


def _named_relations(sql: str) -> set[str]:
    """A column may have a view's name, as `tokens` has, so only names after from and join count."""
    return set(re.findall(r"(?i)\b(?:from|join)\s+(\w+)", sql))


def _drop(database: Database, schema: str) -> None:
    with suppress(CorpusError), database.reading() as connection:
        connection.execute(f"drop schema {schema} cascade")
