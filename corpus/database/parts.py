"""A part of the corpus: a schema in memory whose views stand in for the tables, with only the chosen pieces' rows."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

from chromadb_music.corpus.database.statements import CATALOG, Connection, scalar
from chromadb_music.corpus.views import CHOICE_VARIABLE, among, narrowed, numbered, result_tables, tables_by_piece

_NUMBERS = itertools.count()


@dataclass(frozen=True)
class Part:
    schema: str
    filter: str
    # The filter, how many pieces it kept, and what could not be asked.
    notes: Sequence[str]

    @classmethod
    def create(cls, connection: Connection, text: str, piece_ids: Collection[int], notes: Sequence[str]) -> Self:
        schema, whole = f"memory.part_{next(_NUMBERS)}", f"{CATALOG}.main"
        total = scalar(connection, f"select count(*) from {whole}.pieces")
        tables = [table for table in tables_by_piece() if table != "pieces"]
        views = {table: narrowed(f"{whole}.{table}", among(f"{schema}.pieces")) for table in tables}
        views["composers"] = f"from {whole}.composers semi join {schema}.pieces using (composer)"
        for table in result_tables():  # they are of the whole corpus
            views |= {name: f"from {whole}.{name} where false" for name in (table, table.lstrip("_"))}
        connection.execute(
            f"create schema {schema};"
            f"create table {schema}.pieces as {narrowed(f'{whole}.pieces', numbered(piece_ids))};"
            + "".join(f"create view {schema}.{name} as {rows};" for name, rows in views.items())
            # Here the current database is the part's, so the macro must be told where the corpus is.
            + f"create macro {schema}.richness_by(groups) as table from {whole}.richness_by(groups, '{CATALOG}')"
        )
        return cls(schema, text, [f"Only the files with {text}: {len(piece_ids):,} of {total:,}.", *notes])

    @property
    def search_path(self) -> str:
        return f"{self.schema},{CATALOG}.main"

    def enter(self, connection: Connection) -> None:
        connection.execute(
            f"set search_path = '{self.search_path}'; set variable {CHOICE_VARIABLE} = '{self.schema}.pieces'"
        )
