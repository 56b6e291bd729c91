"""Writes the answer to a user's query, batch by batch, so that its size does not matter."""

from __future__ import annotations

import json
import sys
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from rich.console import Console

from chromadb_music.corpus import Corpus, CorpusError, database_of, protect, replacing
from chromadb_music.corpus.database import relation
from chromadb_music.report.tables import Column, Table, distinct_names, write_csv, write_json, write_workbook
from chromadb_music.report.terminal.portable_types import portable_rows
from chromadb_music.report.terminal.printing import print_table

if TYPE_CHECKING:
    import pyarrow as pa

_MOST_TABLE_ROWS = 1000


def hidden_results(corpus: Corpus, sql: str) -> str | None:
    """A notice if statements before the last give rows too."""
    with database_of(corpus).for_user(sql) as connection:
        earlier = sum(statement.type.name == "SELECT" for statement in connection.extract_statements(sql)[:-1])
    return f"Only the last of {earlier + 1} results is shown. Run the others one at a time." if earlier else None


def write_answer(corpus: Corpus, sql: str, output_format: str, file: Path | None, console: Console) -> str | None:
    """Returns a notice if rows were left out."""
    import pyarrow as pa

    if file:
        protect(database_of(corpus), file)
    try:
        with database_of(corpus).for_user(sql) as connection:
            answer = relation(connection, sql, None)
            reader, as_json = portable_rows(answer, output_format)
            names = answer.columns
            if file is None:
                return _write_text(reader, names, as_json, output_format, sys.stdout, console)
            with replacing(file) as draft:
                if output_format == "parquet":
                    _write_parquet(reader, names, draft)
                elif output_format == "xlsx":
                    write_workbook(draft, names, _rows(reader, as_json))
                else:
                    with draft.open("w", encoding="utf-8", newline="") as stream:
                        return _write_text(
                            reader, names, as_json, output_format, stream, Console(file=stream, width=10_000)
                        )
    except pa.ArrowException as error:  # a failure after the first batch
        raise CorpusError(str(error)) from error
    return None


def _rows(reader: pa.RecordBatchReader, as_json: Collection[int]) -> Iterator[tuple[Any, ...]]:
    for batch in reader:
        columns = [column.to_pylist() for column in batch.columns]
        for place in as_json:
            columns[place] = [None if text is None else json.loads(text) for text in columns[place]]
        yield from zip(*columns, strict=True)


def _write_parquet(reader: pa.RecordBatchReader, names: list[str], file: Path) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    schema = pa.schema(field.with_name(name) for field, name in zip(reader.schema, distinct_names(names), strict=True))
    with parquet.ParquetWriter(file, schema) as writer:
        for batch in reader:
            writer.write_batch(pa.record_batch(batch.columns, schema=schema))


def _write_text(
    reader: pa.RecordBatchReader,
    names: list[str],
    as_json: Collection[int],
    output_format: str,
    stream: TextIO,
    console: Console,
) -> str | None:
    rows = _rows(reader, as_json)
    if output_format in ("csv", "tsv"):
        write_csv(stream, names, rows, "," if output_format == "csv" else "\t")
    elif output_format == "json":
        write_json(stream, names, rows)
        stream.write("\n")
    else:
        shown = [
            Column(str(index), names[index], _number_format(field.type)) for index, field in enumerate(reader.schema)
        ]
        first = [{str(index): value for index, value in enumerate(row)} for row in islice(rows, _MOST_TABLE_ROWS)]
        print_table(console, Table("", shown, first, [] if first else ["No rows."]))
        if next(rows, None):
            return f"Only the first {_MOST_TABLE_ROWS:,} rows are shown. For all, use --format csv, json or parquet."
    return None


def _number_format(kind: pa.DataType) -> str | None:
    import pyarrow as pa

    if pa.types.is_floating(kind):
        return ".7g"
    return "d" if pa.types.is_integer(kind) else "f" if pa.types.is_decimal(kind) else None
