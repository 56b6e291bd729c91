"""Reads a table that a person typed. What is ambiguous is an error, not a guess, and all errors are told at once."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from chromadb_music.ingest.catalogue.table_files import Lines, TableError, readings_of
from chromadb_music.ingest.catalogue.workbooks import UNCALCULATED
from chromadb_music.ingest.catalogue.years import typed_year

_HEADER_WITHIN_ROWS = 20
_MOST_FAULTS = 200
# The lines of a workbook are numbered on through its sheets, in steps of this many.
_LINES_IN_A_SHEET, _MOST_SHEETS = 10**7, 200
_ERROR = re.compile(r"#(?:REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!|BEZUG!|WERT!)|Err:\d{3}")
_DITTO = re.compile(r"""(?i)-? ?["“”„〃″]{1,2} ?-?|''|,,|ditto|do\.|dito|dto\.?|idem|ibid\.?|same as above""")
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

    def person(self, column: str) -> str | None:
        name = self.text(column)
        if name and (not re.search(r"[^\W\d_]", name) or re.match(r"(?i)(?:op|no|nr|bwv|kv?)\.? ?\d", name)):
            self.complain(f"{column} is {name!r}, which is no name. Mend it, or put quotes around a cell with a comma")
        return name and " ".join(name.split())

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
    # Each column's heading as it was typed.
    headings: dict[str, str] = field(default_factory=dict)

    def check(self) -> None:
        if self.faults:
            listed = [f"{self.file}, {place_of(line)}: {cause}" for line, cause in sorted(self.faults)[:_MOST_FAULTS]]
            more = len(self.faults) - _MOST_FAULTS
            raise TableError("\n".join(listed + [f"{self.file}: and {more:,} more"] * (more > 0)))


def place_of(line: int) -> str:
    sheet, line = divmod(line, _LINES_IN_A_SHEET)
    return f"line {line}" + (f" of sheet {sheet + 1}" if sheet else "")


def read_table(
    file: Path,
    headings: Mapping[str, str],
    required: set[str],
    expected: str,
    synonyms: Mapping[str, str] | None = None,
) -> Table:
    """The rows under the first line that has one of the `required` columns, in each sheet.

    `headings` maps words to columns. So does `synonyms`, but only to a column that the table does not have already.
    """
    readings, notices = readings_of(file)
    for sheets in readings:
        table, unread = Table(file, [], [], notices, []), []
        for number, sheet in enumerate(sheets[:_MOST_SHEETS]):
            lines = [(number * _LINES_IN_A_SHEET + line, cells) for line, cells in sheet.lines]
            for index, (_, cells) in enumerate(lines[:_HEADER_WITHIN_ROWS]):
                columns = _columns(cells, headings, synonyms or {})
                if required.intersection(columns) and len(set(columns) - {""}) > 1:
                    table.faults.extend(
                        (line, "a quotation mark on this line is never closed") for line in sheet.unclosed
                    )
                    table.rows.extend(_rows(lines[index:], columns, table.faults, is_text=sheet.name is None))
                    table.headings.update(
                        (column, _cleaned(cell)) for column, cell in zip(columns, cells, strict=True) if column
                    )
                    break
            else:
                unread.append(sheet)
        if table.headings:
            table.columns.extend(table.headings)
            notices += [f"{file}: the sheet {sheet.name!r} was not read." for sheet in unread + sheets[_MOST_SHEETS:]]
            notices += [] if table.rows else [f"{file}: there are no rows."]
            return table
    raise TableError("\n".join([f"{file}: found no header line with the columns {expected}", *notices]))


def _columns(cells: list[str], headings: Mapping[str, str], synonyms: Mapping[str, str]) -> list[str]:
    columns = [headings.get(heading, heading) for heading in map(_heading, cells)]
    for place, column in enumerate(columns):
        if (meant := synonyms.get(column)) and meant not in columns:
            columns[place] = meant
    return columns


def _cleaned(cell: str) -> str:
    if cell.isascii() and cell.isalnum():
        return cell
    cell = re.sub("_x00(0[9AD])_", lambda escape: "" if escape[1] == "0D" else chr(int(escape[1], 16)), cell)  # Excel's
    cell = unicodedata.normalize("NFC", re.sub("\x1b\\[[\\d;]*m|[\x00\u200b\u200e\u200f\ufeff]", "", cell))
    cell = re.sub("[\u00a0\u202f\u2009]", " ", cell).strip()
    guarded = re.fullmatch(r'="(.*)"|\'([=+@-].*|[\d.]+)', cell)  # how text is kept from becoming a formula
    return (guarded[1] or guarded[2] or "") if guarded else cell


@lru_cache(maxsize=1000)
def _heading(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", _cleaned(cell).casefold()).strip("_")


def _rows(lines: Lines, columns: list[str], faults: list[tuple[int, str]], is_text: bool) -> list[Row]:
    (header_line, header), *body = lines
    headings = list(map(_heading, header))
    for column in dict.fromkeys(filter(None, columns)):
        if len({heading for heading, named in zip(headings, columns, strict=True) if named == column}) > 1:
            faults.append((header_line, f"two columns both give {column}"))
    width = max(index for index, cell in enumerate(header) if _cleaned(cell)) + 1
    rows = []
    lengths = {len(raw) for _, raw in body if any(raw[1:])}
    for line, raw in body:
        cells = [_cleaned(cell) for cell in raw]
        is_comment = bool(cells) and cells[0].startswith(("#", "```")) and not any(cells[1:])
        if not any(cells) or is_comment or (_heading(raw[0]) == headings[0] and list(map(_heading, raw)) == headings):
            continue
        row = Row(line, {}, faults)
        for column, cell in zip(columns, cells, strict=False):
            if column and (cause := _not_a_value(cell)):
                row.complain(f"{column} {cause}")
            elif column and cell and row.cells.setdefault(column, cell) != cell:
                row.complain(f"two columns both give {column}, with other values")
        # A comma in a cell pushes an empty last cell out of sight. Some programs end every row with a separator.
        is_spaced = any(cell.startswith(" ") for cell in raw[1:]) and not any(cell.startswith(" ") for cell in header)
        is_pushed = is_text and len(raw) > len(header) and (is_spaced or len(lengths) > 1)
        if any(cells[width:]) or is_pushed:
            row.complain(f"{len(cells)} cells under {width} headings; put quotes around a cell that has a separator")
        else:
            rows.append(row)
    return rows


def _not_a_value(cell: str) -> str | None:
    if cell == UNCALCULATED:
        return "is a formula with no stored value; open the workbook in a spreadsheet and save it again"
    if _ERROR.fullmatch(cell):
        return f"is the error {cell}; mend the formula"
    return f"is the ditto mark {cell}; write the value out, since rows get sorted" if _DITTO.fullmatch(cell) else None
