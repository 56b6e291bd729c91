"""Has DuckDB spell out the values that an output format has no type for."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import duckdb
    import pyarrow as pa

_PLAIN = re.compile(r"BOOLEAN|VARCHAR|U?(?:TINY|SMALL|BIG)INT|U?INTEGER|HUGEINT|FLOAT|DOUBLE|DECIMAL\(\d+, ?\d+\)")
_NESTED = re.compile(r"(?:STRUCT|MAP|TUPLE)\b.*|.*\]", re.DOTALL)
_NOT_IN_PARQUET = re.compile(
    r"\b(?:BIT|INTERVAL|UNION|BIGNUM|UHUGEINT|TIME WITH TIME ZONE|VARIANT|GEOMETRY|TYPE)\b|(?:STRUCT|TUPLE)(?!\(.+\))"
)


def portable_rows(answer: duckdb.DuckDBPyRelation, output_format: str) -> tuple[pa.RecordBatchReader, list[int]]:
    """The rows, batch by batch, and the places of the columns that hold JSON text."""
    cells, as_json = [], []
    for place, kind in enumerate(map(str, answer.types)):
        cell = f"#{place + 1}"
        if output_format == "json" and _NESTED.fullmatch(kind):
            as_json.append(place)
            cell = f"to_json({cell})::varchar"
        elif _NOT_IN_PARQUET.search(kind) if output_format == "parquet" else not _PLAIN.fullmatch(kind):
            cell += "::varchar"
        cells.append(cell)
    if any("::" in cell for cell in cells):
        answer = answer.project(", ".join(f"{cell} as column_{place}" for place, cell in enumerate(cells)))
    return answer.to_arrow_reader(50_000), as_json
