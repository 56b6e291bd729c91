"""The corpus as a report sees it: each query is run once, and any thread may ask."""

import os
import re
import shlex
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from chromadb_music.corpus import Corpus, database_of
from chromadb_music.corpus.database import Snapshot, literal
from chromadb_music.corpus.views import setting_text

Row = dict[str, Any]


class Source:
    def __init__(self, corpus: Corpus, *, shared: bool = False) -> None:
        """A report that is `shared` with others does not say where the database lies."""
        self.corpus = corpus
        self.database = database_of(corpus)
        self.settings = corpus.settings
        self._database = Path(corpus.path.name) if shared else corpus.path
        self.snapshot = Snapshot(self.database)
        self._recording = threading.local()
        self._answers: dict[tuple[object, ...], list[Row]] = {}
        self._locks: dict[tuple[object, ...], threading.Lock] = {}
        self.format_version: int = self.rows("from chromadb_format")[0]["format_version"]

    def rows(self, sql: str, *parameters: object) -> list[Row]:
        key = (sql, *parameters)
        getattr(self._recording, "queries", []).append(_filled_in(sql, parameters))
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._answers:
                self._answers[key] = self.snapshot.rows(sql, parameters or None)
        return self._answers[key]

    @contextmanager
    def recording(self) -> Iterator[list[str]]:
        """The queries that this thread asks meanwhile."""
        self._recording.queries = []
        try:
            yield self._recording.queries
        finally:
            del self._recording.queries

    def fit(self, level: str) -> Row:
        return next(row for row in self.fits() if row["level"] == level and row["source"] == "corpus")

    def fits(self) -> list[Row]:
        return self.rows("from fit_comparison order by level, source")

    def summary(self) -> Row:
        return self.rows("from corpus_summary")[0]

    def statuses(self) -> dict[str, int]:
        rows = self.rows("select status, count(*) as files from piece_status group by 1 order by 2 desc, 1")
        return {row["status"]: row["files"] for row in rows}

    def composers(self) -> list[Row]:
        """Richest first."""
        return self.rows(
            "select case when richness is not null then row_number() over "
            "(order by richness desc nulls last, composer) end as rank, "
            "composer, year, tokens, types, richness, published_richness from composer_richness "
            "order by rank nulls last, types desc, composer"
        )

    def trends(self) -> list[Row]:
        return self.rows(
            "select trends.*, paper.slope_per_century as paper_slope, paper.rho as paper_rho from trends "
            "left join published_trends as paper using (metric) "
            "order by list_position(['richness', 'entropy', 'filling'], metric)"
        )

    @property
    def titles(self) -> str:
        """A relation of piece_id and title, also in a database that predates the view."""
        older = (
            f"(select piece_id, {'coalesce(header_title, title)' if self.format_version > 1 else 'title'} as "
            "title from pieces)"
        )
        return "piece_titles" if self.format_version > 2 else older

    def changed_settings(self) -> list[str]:
        """NAME=VALUE for each setting that is not at its default."""
        columns = self.rows(
            "select column_name, column_default from duckdb_columns() where database_name <> 'memory' "
            "and schema_name = 'main' and table_name = 'settings'"
        )
        tests = ", ".join("{column_name} <> {column_default} as {column_name}".format_map(row) for row in columns)
        changed = self.rows(f"select {tests} from settings")[0]
        return [f"{name}={setting_text(value)}" for name, value in self.settings.items() if changed[name]]

    @property
    def filter_notes(self) -> list[str]:
        return list(self.database.part.notes) if self.database.part else []

    def command(self, words: str, where: str = "") -> str:
        """A command line that works on this database as it stands, and on the same pieces if it can choose them."""
        if self.database.part and words.split(maxsplit=1)[0] in ("report", "query", "export", "find", "similar"):
            where = ",".join(filter(None, [self.database.part.filter, where]))
        words += f" --where {shlex.quote(where)}" * bool(where)
        default = Path(os.environ.get("CHROMADB_DB") or "corpus.duckdb")
        return f"chromadb {words}" + ("" if self._database == default else f" --db {shlex.quote(str(self._database))}")


def _filled_in(sql: str, parameters: Sequence[object]) -> str:
    values = iter(parameters)
    return re.sub(r"\?", lambda _: literal(next(values)), sql) if parameters else sql
