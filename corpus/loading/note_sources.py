"""Opens a table of notes, be it a file or a data frame, as a relation."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chromadb_music.corpus.database import Connection, as_pattern, literal
from chromadb_music.corpus.loading.given_tables import source_of
from chromadb_music.corpus.loading.note_columns import HEADINGS, NEEDED
from chromadb_music.corpus.outcomes import UsageError
from chromadb_music.ingest.catalogue import is_parquet, place_of, read_table

# The root of the pieces that came from no file.
IN_MEMORY = "/(data frame)"
# Our own reader takes whatever a spreadsheet saves, but a minute for what DuckDB reads in a second.
_MOST_TYPED_BYTES = 8 * 2**20


@dataclass
class NoteSource:
    root: str
    # For messages.
    name: str
    relation: str
    # Each row's line, where that is not known from its place.
    lines: list[int] = field(default_factory=list)
    has_header_line: bool = False
    notices: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        """Of a row, counted from 1."""
        if self.lines:
            return place_of(self.lines[row - 1])
        return f"line {row + 1}" if self.has_header_line else f"row {row}"


def open_notes(connection: Connection, given: Any, view: str) -> NoteSource:
    """`view` is a free name for what is not a file. Raises TableError."""
    import pyarrow as pa

    if not isinstance(given, str | os.PathLike):
        if fields := getattr(getattr(given, "dtype", None), "names", None):  # partitura's note array
            given = pa.table({name: given[name].copy() for name in fields})
        elif not hasattr(given, "__arrow_c_stream__") and type(given).__name__ != "DataFrame":
            raise UsageError(f"notes is a file, an Arrow table or a data frame, not {type(given).__name__}.")
        elif not hasattr(given, "columns"):  # a stream can be read only once
            given = pa.table(given)
        connection.register(view, given)
        return NoteSource(IN_MEMORY, "The table of notes", view)
    file = Path(given)
    source, pattern = NoteSource(source_of(file), str(file), view), literal(as_pattern(file.resolve()))
    if is_parquet(file):
        source.relation = f"read_parquet({pattern}, hive_partitioning = false)"
    elif file.suffix.lower() == ".gz" or (file.stat().st_size > _MOST_TYPED_BYTES and file.suffix.lower() != ".xlsx"):
        options = "header = true, all_varchar = true, hive_partitioning = false, skip = 0, comment = ''"
        source.relation, source.has_header_line = f"read_csv({pattern}, {options})", True
    else:
        known = {name for column in NEEDED for name in HEADINGS[column]}
        table = read_table(file, {}, known, ", ".join(NEEDED))
        table.check()
        cells = {name: pa.array([row.cells.get(name) for row in table.rows], pa.string()) for name in table.columns}
        connection.register(view, pa.table(cells))
        source.lines, source.notices = [row.line for row in table.rows], table.notices
    return source
