"""Gets the cells out of a CSV file, workbook or Parquet file, as people and spreadsheets save them."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, cast

from chromadb_music.ingest.catalogue.workbooks import WorkbookError, read_workbook
from chromadb_music.ingest.limits import MAX_FILE_BYTES

Lines = list[tuple[int, list[str]]]

_PARQUET = b"PAR1"
_DELIMITERS = ",;\t|"
# Excel's plain "CSV" is Windows-1252 in western Europe. Other code pages, read that way, give rare letters or runs.
_UNLIKE_WESTERN = re.compile(r"[^\x01-\x7fàáâãäçèéêëíîïñóôöùúûüßÀÁÄÇÉÖÜ\u2019“”–—…\xa0]|[^\x00-\x7f]{3}")
_SAVE_AS = 'save it as "CSV UTF-8"'
_QUOTED = re.compile(r' *"((?:[^"]|"")*+)"')
_SWALLOWED_ROW = re.compile(r"(?i)\n[^\n]*(?:\.(?:midi?|krn|mxl|xml|musicxml|msc[xz]|abc)|[,;\t|]\d{4})[,;\t|]")


class TableError(Exception):
    """The message names the file, the line and the cause."""


class Sheet(NamedTuple):
    lines: Lines
    # The lines on which a quotation mark opens a cell that nothing closes.
    unclosed: list[int]
    # In a workbook.
    name: str | None = None


def readings_of(file: Path) -> tuple[Iterator[list[Sheet]], list[str]]:
    """The visible sheets of a workbook, or a text under each delimiter in turn, and what the user should know."""
    data = _bytes_of(file)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError(f"{file}: this is an old or locked workbook; save it as .xlsx, or {_SAVE_AS}")
    if data.startswith(_PARQUET):
        return iter([[Sheet(_parquet_lines(file, data), [], "")]]), []
    if data.startswith(b"PK\x03\x04"):
        try:
            sheets, hidden = read_workbook(data)
        except WorkbookError as error:
            raise TableError(f"{file}: {error}; {_SAVE_AS}") from None
        notices = [f"{file}: the hidden sheet {name!r} was not read." for name in hidden]
        return iter([[Sheet(lines, [], name) for name, lines in sheets.items()]]), notices
    text, notices = _decoded(file, data)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=(.)', text)
    return ([_split(text, delimiter)] for delimiter in (declared[1] if declared else _DELIMITERS)), notices


def is_parquet(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            return stream.read(len(_PARQUET)) == _PARQUET
    except OSError as error:
        raise TableError(f"{file}: {error.strerror}") from None


def _parquet_lines(file: Path, data: bytes) -> Lines:
    """As text, under a line of headings. pandas stores whole numbers as floats in a column that has gaps."""
    import pyarrow as pa
    import pyarrow.parquet

    def text(cell: object) -> str:
        if isinstance(cell, list):
            return "; ".join(map(text, cell))
        return "" if cell is None or cell != cell else str(cell).removesuffix(".0" * isinstance(cell, float))

    try:
        table = pyarrow.parquet.ParquetFile(pa.BufferReader(data)).read()
    except (pa.ArrowException, OSError) as error:
        raise TableError(f"{file}: damaged Parquet: {error}") from None
    names = [name for name in table.column_names if not name.startswith("__index_level_")]
    rows = zip(*(table[name].to_pylist() for name in names), strict=True)
    return list(enumerate([names, *([*map(text, row)] for row in rows)], start=1))


def text_in(file: Path) -> str:
    return _decoded(file, _bytes_of(file))[0]


def _bytes_of(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            data = stream.read(8 * MAX_FILE_BYTES + 1)
    except OSError as error:
        raise TableError(f"{file}: {error.strerror}") from None
    if len(data) > 8 * MAX_FILE_BYTES:
        raise TableError(f"{file}: too large for a table")
    return data


def _split(text: str, delimiter: str) -> Sheet:
    """Unlike the csv module, it keeps the marks of `"Moonlight" Sonata` and notices one that is never closed."""
    rest_of_cell = re.compile(rf"[^{re.escape(delimiter)}\n]*")
    sheet = Sheet([(1, [])], [])
    position, line = 0, 1
    while position <= len(text):
        quoted = _QUOTED.match(text, position)
        end = cast(re.Match[str], rest_of_cell.match(text, quoted.end() if quoted else position)).end()
        is_whole = quoted and not text[quoted.end() : end].strip()
        if quoted and is_whole and not _SWALLOWED_ROW.search(quoted[1]):
            cell = quoted[1].replace('""', '"')
        else:
            if text[position:end].lstrip(" ").startswith('"') and (not quoted or "\n" in quoted[1]):
                sheet.unclosed.append(line)
                end = cast(re.Match[str], rest_of_cell.match(text, position)).end()
            cell = text[position:end]
        sheet.lines[-1][1].append(cell)
        line += text.count("\n", position, end + 1)
        if text[end : end + 1] == "\n":
            sheet.lines.append((line, []))
        position = end + 1
    return sheet


def _decoded(file: Path, data: bytes) -> tuple[str, list[str]]:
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
