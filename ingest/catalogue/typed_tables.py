"""Reads a table that a person typed. What is ambiguous is an error, not a guess, and all errors are told at once."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from chromadb_music.ingest.catalogue.table_files import Lines, TableError, readings_of
from chromadb_music.ingest.catalogue.years import typed_year

_HEADER_WITHIN_ROWS = 20
_MOST_FAULTS = 200
# How programs write a missing value. "Nan" and "Unknown" may be a title and a name.
_BLANKS = {"", "-", "–", "—", "?", "NA", "n/a", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "none", "\\N"}


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    faults: list[tuple[int, str]]

    def complain(self, cause: str) -> None:
        self.faults.append((self.line, cause))

    def text(self, column: str) -> str | None:
        value = self.cells.get(column, "")
        return None if value in _BLANKS else value

    def year(self, column: str) -> int | None:
        try:
            return typed_year(self.cells.get(column, ""))
        except ValueError:
            self.complain(f"{column} is {self.cells[column]!r}; write a year such as 1685, or leave it empty")
            return None


@dataclass(frozen=True)
class Table:
    file: Path
    columns: list[str]
    rows: list[Row]
    notices: list[str]
    faults: list[tuple[int, str]]

    def check(self) -> None:
        if self.faults:
            listed = [f"{self.file}, line {line}: {cause}" for line, cause in sorted(self.faults)[:_MOST_FAULTS]]
            more = len(self.faults) - _MOST_FAULTS
            raise TableError("\n".join(listed + [f"{self.file}: and {more:,} more"] * (more > 0)))


def read_table(file: Path, headings: Mapping[str, str], required: set[str], expected: str) -> Table:
    """The rows under the first line that has one of the `required` columns. `headings` maps words to columns."""
    sheets, notices = readings_of(file)
    for sheet in sheets:
        for index, (_, cells) in enumerate(sheet.lines[:_HEADER_WITHIN_ROWS]):
            columns = [headings.get(heading, heading) for heading in map(_heading, cells)]
            if required.intersection(columns) and len(set(columns) - {""}) > 1:
                faults = [(line, "a quotation mark on this line is never closed") for line in sheet.unclosed]
                rows = _rows(sheet.lines[index:], columns, faults)
                return Table(
                    file,
                    list(filter(None, columns)),
                    rows,
                    notices if rows else [f"{file}: there are no rows."],
                    faults,
                )
    raise TableError(f"{file}: found no header line with the columns {expected}")


def _cleaned(cell: str) -> str:
    if cell.isascii() and cell.isalnum():
        return cell
    cell = unicodedata.normalize("NFC", re.sub("\x1b\\[[\\d;]*m|[\x00\u200b\u200e\u200f\ufeff]", "", cell))
    cell = re.sub("[\u00a0\u202f\u2009]", " ", cell).strip()
    guarded = re.fullmatch(r'="(.*)"|\'([=+@-].*|[\d.]+)', cell)  # how text is kept from becoming a formula
    return (guarded[1] or guarded[2] or "") if guarded else cell


@lru_cache(maxsize=1000)
def _heading(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", _cleaned(cell).casefold()).strip("_")


def _rows(lines: Lines, columns: list[str], faults: list[tuple[int, str]]) -> list[Row]:
    (header_line, header), *body = lines
    headings = list(map(_heading, header))
    for column in dict.fromkeys(filter(None, columns)):
        if len({heading for heading, named in zip(headings, columns, strict=True) if named == column}) > 1:
            faults.append((header_line, f"two columns both give {column}"))
    width = max(index for index, cell in enumerate(header) if _cleaned(cell)) + 1
    rows = []
    for line, raw in body:
        cells = [_cleaned(cell) for cell in raw]
        is_comment = bool(cells) and cells[0].startswith(("#", "```")) and not any(cells[1:])
        if not any(cells) or is_comment or (_heading(raw[0]) == headings[0] and list(map(_heading, raw)) == headings):
            continue
        row = Row(line, {}, faults)
        for column, cell in zip(columns, cells, strict=False):
            if column and cell and row.cells.setdefault(column, cell) != cell:
                row.complain(f"two columns both give {column}, with other values")
        if any(cells[width:]):
            row.complain(f"{len(cells)} cells under {width} headings; put quotes around a cell that has a separator")
        else:
            rows.append(row)
    return rows
