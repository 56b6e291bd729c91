"""The views in other SQL dialects."""

from __future__ import annotations

from typing import TYPE_CHECKING

from chromadb_music.corpus.outcomes import UsageError
from chromadb_music.corpus.views.chain import Chain

if TYPE_CHECKING:
    from sqlglot import exp

_LIST_FUNCTIONS = {
    "list_extract": "element_at({}, cast({} as int))",
    "list_position": "array_position({}, {})",
    "list_sum": "aggregate({}, 0d, (total, term) -> total + term)",
    "list_inner_product": "aggregate(zip_with({}, {}, (one, other) -> one * other), 0d, (total, term) -> total + term)",
}


def transpile(name: str, dialect: str) -> str:
    import sqlglot

    try:
        target = sqlglot.Dialect.get_or_raise(dialect)
    except ValueError as error:
        raise UsageError(str(error)) from None
    query = sqlglot.parse_one(Chain.of().views[name].sql, dialect="duckdb")
    if dialect in ("spark", "databricks"):
        query = query.transform(_for_spark)
    return query.sql(dialect=target, pretty=True, comments=False)


def _for_spark(node: exp.Expr) -> exp.Expr:
    """Spells out the functions on lists that Spark lacks."""
    from sqlglot import exp

    if not (isinstance(node, exp.Anonymous) and (spelling := _LIST_FUNCTIONS.get(node.name.lower()))):
        return node
    return exp.var(spelling.format(*(argument.transform(_for_spark).sql("spark") for argument in node.expressions)))
