"""Reads a table that a person typed, as spreadsheets save it. What is ambiguous is an error, not a guess."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from chromadb_music.ingest.limits import MAX_FILE_BYTES

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_ROWS = 20
_BLANKS = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "\\n"}
# Excel's plain "CSV" is Windows-1252 in western Europe. Other code pages, read that way, give rare letters or runs.
_UNLIKE_WESTERN = re.compile(r"[^\x01-\x7fàáâãäçèéêëíîïñóôöùúûüßÀÁÄÇÉÖÜ\u2019“”–—…\xa0]|[^\x00-\x7f]{3}")
_SAVE_AS = 'save it as "CSV UTF-8"'


class TableError(Exception):
    """The message names the file, the line and the cause."""


@dataclass(frozen=True)
class Row:
    file: Path
    line: int
    cells: dict[str, str]

    def error(self, cause: str) -> TableError:
        return TableError(f"{self.file}, line {self.line}: {cause}")

    def text(self, column: str) -> str | None:
        value = self.cells.get(column, "")
        # "Unknown" is a fair name for a composer, though not for a year.
        return None if value.casefold() in _BLANKS - {"unknown"} else value

    def year(self, column: str) -> int | None:
        value = self.cells.get(column, "")
        if value.casefold() in _BLANKS:
            return None
        if re.fullmatch(r"\d\.\d{3,}[eE]\+?0?3", value):  # with fewer digits it has been rounded
            value = f"{float(value):g}"
        # A spreadsheet may add decimals or group the thousands; a full date has one four-digit part.
        match = (
            re.fullmatch(r"(?:ca?\.?\s*|circa\s*)?\+?(\d{3,4})(?:[.,]0{1,2})?", value)
            or re.fullmatch(r"([12][ ,.'\u2019]\d{3})(?:[.,]0{1,2})?", value)
            or re.fullmatch(r"(\d{4})-\d\d-\d\d(?:[ T][\d:]+)?", value)
            or re.fullmatch(r"\d\d?[./]\d\d?[./](\d{4})", value)
        )
        year = int(re.sub(r"\D", "", match[1])) if match else 0
        if not 100 <= year <= 2200:
            raise self.error(f"{column} is {value!r}; write a year such as 1685, or leave it empty")
        return year


@dataclass(frozen=True)
class Table:
    columns: set[str]
    rows: list[Row]
    notices: list[str]


def read_table(file: Path, headings: Mapping[str, str], required: set[str], expected: str) -> Table:
    """The rows under the first line that has one of the `required` columns. `headings` maps words to columns."""
    text, notices = _decoded(file)
    for delimiter in _delimiters(text):
        try:
            reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=False)
            lines = [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise TableError(f"{file}: not readable as CSV ({error})") from None
        for index, (_, cells) in enumerate(lines[:_HEADER_WITHIN_ROWS]):
            columns = [headings.get(_heading(cell)) for cell in cells]
            if required.intersection(columns) and len(set(columns) - {None}) > 1:
                ignored = [_cleaned(cell) for cell, column in zip(cells, columns, strict=True) if not column]
                if any(ignored):
                    notices.append(f"{file}: ignored the columns {', '.join(filter(None, ignored))}.")
                rows = _rows(file, lines[index:], columns, text)
                return Table(set(filter(None, columns)), rows, notices if rows else [f"{file}: there are no rows."])
    raise TableError(f"{file}: found no header line with the columns {expected}")


def _decoded(file: Path) -> tuple[str, list[str]]:
    try:
        with file.open("rb") as stream:
            data = stream.read(8 * MAX_FILE_BYTES + 1)
    except OSError as error:
        raise TableError(f"{file}: {error.strerror}") from None
    if len(data) > 8 * MAX_FILE_BYTES:
        raise TableError(f"{file}: too large for a table")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise TableError(f"{file}: this is a workbook; {_SAVE_AS}")
    try:
        return data.decode(_unicode_encoding(data)).lstrip("\ufeff").rstrip("\x1a\x00"), []
    except UnicodeDecodeError as error:
        western = data.decode("cp1252", "replace")
        if not _UNLIKE_WESTERN.search(western):
            words = ", ".join(list(dict.fromkeys(re.findall(r"\w*[^\x00-\x7f]\w*", western)))[:8])
            return western, [
                f"{file}: not UTF-8, so read as Windows-1252, giving {words}. If that is wrong, {_SAVE_AS}."
            ]
        line = data.count(b"\n", 0, error.start) + 1
        shown = data[max(error.start - 12, 0) : error.end + 12].decode("ascii", "replace")
        raise TableError(
            f"{file}, line {line}: not UTF-8 near {shown!r}, and a wrong guess would garble names; {_SAVE_AS}"
        ) from None


def _unicode_encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\x00" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def _delimiters(text: str) -> str:
    declared = re.match(r'"?sep=(.)', text)
    return declared[1] if declared else _DELIMITERS


def _cleaned(cell: str) -> str:
    cell = unicodedata.normalize("NFC", re.sub("\x1b\\[[\\d;]*m|[\x00\u200b\u200e\u200f\ufeff]", "", cell))
    cell = re.sub("[\u00a0\u202f\u2009]", " ", cell).strip()
    guarded = re.fullmatch(r'="(.*)"|\'([=+@-].*|[\d.]+)', cell)  # how text is kept from becoming a formula
    return (guarded[1] or guarded[2] or "") if guarded else cell


def _heading(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", _cleaned(cell).casefold()).strip("_")


def _rows(file: Path, lines: list[tuple[int, list[str]]], columns: list[str | None], text: str) -> list[Row]:
    (header_line, header), *body = lines
    named = list(filter(None, columns))
    if twice := next((column for column in named if named.count(column) > 1), None):
        raise Row(file, header_line, {}).error(f"two columns both give {twice}")
    width = max(index for index, cell in enumerate(header) if _cleaned(cell)) + 1
    rows = []
    for line, raw in body:
        cells = [_cleaned(cell) for cell in raw]
        is_comment = bool(cells) and cells[0].startswith(("#", "```")) and not any(cells[1:])
        if not any(cells) or is_comment or list(map(_heading, raw)) == list(map(_heading, header)):
            continue
        row = Row(file, line, {column: cell for column, cell in zip(columns, cells, strict=False) if column})
        if any(cells[width:]):
            raise row.error(f"{len(cells)} cells under {width} headings; put quotes around a cell that has a separator")
        if line == body[-1][0] and text.count('"') % 2 and re.search(r"[\r\n]", raw[-1]):
            raise row.error("a quotation mark before this line is never closed")
        rows.append(row)
    return rows
