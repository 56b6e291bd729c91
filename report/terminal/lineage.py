"""Traces a view's column back to the tables, for `chromadb views --lineage`."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

from chromadb_music.corpus import UsageError
from chromadb_music.corpus.views import Chain, in_order, table_columns

if TYPE_CHECKING:
    from sqlglot import exp


@dataclass
class Origin:
    """A column with the columns that its value is computed from.

    Filters and joins do not count. A count of rows leads to `*` of each table behind those rows.
    """

    relation: str
    column: str
    sources: list[Origin] = field(default_factory=list)

    @property
    def is_stored(self) -> bool:
        return self.relation not in Chain.of().views


@cache
def _columns() -> dict[str, list[str]]:
    import sqlglot
    from sqlglot import exp
    from sqlglot.optimizer.qualify import qualify

    views = Chain.of().views
    columns = {table: list(comments) for table, (_, comments) in table_columns().items()}
    for name in in_order(views, Chain.of().dependencies):
        if name in views:
            query = sqlglot.parse_one(views[name].sql, dialect="duckdb")
            qualified = qualify(query, schema=_schema_for(name, columns), dialect="duckdb")
            assert isinstance(qualified, exp.Query)
            columns[name] = qualified.named_selects
    return columns


def _schema_for(name: str, columns: dict[str, list[str]]) -> dict[str, object]:
    return {source: dict.fromkeys(columns[source], "unknown") for source in Chain.of().dependencies[name]}


def _counts_in(expression: exp.Expr) -> list[exp.Count]:
    from sqlglot import exp

    return [] if isinstance(expression, exp.Query) else list(expression.find_all(exp.Count))


@cache
def trace(relation: str, column: str) -> Origin:
    from sqlglot import exp
    from sqlglot.lineage import lineage

    columns = _columns()
    if relation not in columns:
        raise UsageError(f"There is no view {relation!r}. `chromadb views` lists them.")
    if column not in columns[relation]:
        raise UsageError(f"{relation} has no column {column!r}. It has {', '.join(columns[relation])}.")
    origin = Origin(relation, column)
    if not origin.is_stored:
        root = lineage(column, Chain.of().views[relation].sql, schema=_schema_for(relation, columns), dialect="duckdb")
        leaves = {
            (node.source.name, exp.to_column(node.name).name)
            for node in root.walk()
            if isinstance(node.source, exp.Table)
        }
        origin.sources = [trace(*leaf) for leaf in sorted(leaves)]
        if any(isinstance(count.this, exp.Star) for node in root.walk() for count in _counts_in(node.expression)):
            tables = [name for name in in_order([relation], Chain.of().dependencies) if name not in Chain.of().views]
            origin.sources += [Origin(table, "*") for table in sorted(tables)]
    return origin
