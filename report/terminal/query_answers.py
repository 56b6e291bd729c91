"""Writes the answer to a user's query, batch by batch, so that its size does not matter."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from rich.console import Console

from chromadb_music.corpus import Corpus, CorpusError, database_of
from chromadb_music.report.tables import Column, Table, write_csv, write_json
from chromadb_music.report.terminal.printing import print_table

if TYPE_CHECKING:
    import pyarrow as pa

_MOST_TABLE_ROWS = 1000


def hidden_results(corpus: Corpus, sql: str) -> str | None:
    """A notice if statements before the last give rows too."""
    with database_of(corpus).for_user() as connection:
        earlier = sum(statement.type.name == "SELECT" for statement in connection.extract_statements(sql)[:-1])
    return f"Only the last of {earlier + 1} results is shown. Run the others one at a time." if earlier else None


def write_answer(corpus: Corpus, sql: str, output_format: str, file: Path | None, console: Console) -> str | None:
    """Returns a notice if rows were left out."""
    import pyarrow as pa

    if file:
        database_of(corpus).protect(file)
    try:
        with database_of(corpus).stream(sql) as reader, _replacing(file) as draft:
            if output_format == "parquet":
                _write_parquet(reader, draft)
            elif draft is None:
                return _write_text(reader, output_format, sys.stdout, console)
            else:
                with draft.open("w", encoding="utf-8", newline="") as stream:
                    return _write_text(reader, output_format, stream, Console(file=stream, width=10_000))
    except pa.ArrowException as error:  # a failure after the first batch
        raise CorpusError(str(error)) from error
    return None


@contextmanager
def _replacing(file: Path | None) -> Iterator[Path | None]:
    """A query that fails halfway must not leave half a file, nor cost the one that was there."""
    if file is None or file.is_symlink() or (file.exists() and not file.is_file()):
        yield file
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{file.name}.part")
    try:
        yield draft
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _write_parquet(reader: pa.RecordBatchReader, file: Path | None) -> None:
    from pyarrow import parquet

    with parquet.ParquetWriter(file, reader.schema) as writer:
        for batch in reader:
            writer.write_batch(batch)


def _write_text(reader: pa.RecordBatchReader, output_format: str, stream: TextIO, console: Console) -> str | None:
    rows: Iterator[tuple[Any, ...]] = (
        row for batch in reader for row in zip(*(column.to_pylist() for column in batch.columns), strict=True)
    )
    if output_format == "csv":
        write_csv(stream, reader.schema.names, rows)
    elif output_format == "json":
        write_json(stream, reader.schema.names, rows)
        stream.write("\n")
    else:
        shown = [
            Column(str(index), field.name, _number_format(field.type)) for index, field in enumerate(reader.schema)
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
