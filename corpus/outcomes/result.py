"""The answer to a query."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import duckdb
    import pandas as pd
    import polars as pl
    import pyarrow as pa


class Result:
    """Rows held in memory. Iterating gives tuples."""

    def __init__(self, table: pa.Table) -> None:
        self._table = table

    @property
    def columns(self) -> list[str]:
        return list(self._table.column_names)

    def __len__(self) -> int:
        return int(self._table.num_rows)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for batch in self._table.to_batches():
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)

    def __repr__(self) -> str:
        return f"<Result: {len(self):,} rows of {', '.join(self.columns)}>"

    def to_arrow(self) -> pa.Table:
        return self._table

    def to_pandas(self) -> pd.DataFrame:
        """Needs pandas to be installed."""
        return self._table.to_pandas()

    def to_polars(self) -> pl.DataFrame:
        """Needs Polars to be installed."""
        import polars as pl

        return pl.DataFrame(self._table)


def result_of(connection: duckdb.DuckDBPyConnection, sql: str) -> Result:
    return Result(connection.sql(sql).to_arrow_table())


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Two groups of pieces side by side."""

    sides: Result
    """For each: its filter, pieces, composers, tokens and types, its main composer with their share of tokens; and
    its median year, meters and formats."""
    measures: Result
    """For rarefied_types, entropy and filling: first, second, difference, p_value, the difference's 95% interval from
    low to high, and the kind and number of the units that were shuffled."""
    codewords: Result
    """The most distinctive codewords of each side against the other."""
    rarefied_tokens: int
    """The length at which the vocabularies are compared."""
    warnings: list[str]
    shuffled: str = ""
    """What the test shuffled, in words."""
