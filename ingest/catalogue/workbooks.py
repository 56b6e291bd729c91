"""Gets the values out of an .xlsx workbook, in bounded time whatever it has formatted."""

import io
import posixpath
import warnings
import zipfile
from dataclasses import dataclass, field
from typing import IO, Any

from chromadb_music.ingest.bounded_zip import open_member
from chromadb_music.ingest.limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS

# Stands in a cell whose formula has no stored result.
UNCALCULATED = "#UNCALCULATED!"


class WorkbookError(Exception):
    pass


@dataclass
class _Survey:
    """What openpyxl does not tell of a sheet that it streams. Rows and columns count from 1."""

    rows: int = 0
    columns: int = 0
    merged: list[str] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)


def read_workbook(data: bytes) -> tuple[dict[str, list[tuple[int, list[str]]]], list[str]]:
    """The numbered rows of each visible sheet, and the names of the hidden ones."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):  # about styles
            if (
                sum(member.file_size for member in archive.infolist() if "/media/" not in member.filename)
                > MAX_WORKBOOK_BYTES
            ):
                raise WorkbookError(f"unpacked, the workbook is over the limit of {MAX_WORKBOOK_BYTES // 2**20} MiB")
            surveys, hidden = _surveys(archive)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {name: _rows(book[name], survey) for name, survey in surveys.items() if survey.rows}, hidden
    except WorkbookError:
        raise
    except Exception as error:  # openpyxl raises many unrelated types
        raise WorkbookError(f"not readable as an .xlsx workbook ({error})") from None


def _elements(stream: IO[bytes], *tags: str) -> Any:
    from lxml import etree

    found = etree.iterparse(stream, tag=[f"{{*}}{tag}" for tag in tags], resolve_entities=False)
    return (element for _, element in found)


def _surveys(archive: zipfile.ZipFile) -> tuple[dict[str, _Survey], list[str]]:
    def opened(name: str) -> IO[bytes]:
        return open_member(archive, archive.getinfo(name))

    links = {
        link.get("Id"): link.get("Target") for link in _elements(opened("xl/_rels/workbook.xml.rels"), "Relationship")
    }
    surveys, hidden, cells = {}, [], 0
    for sheet in _elements(opened("xl/workbook.xml"), "sheet"):
        name, (link,) = sheet.get("name"), (value for key, value in sheet.items() if key.endswith("}id"))
        if sheet.get("state", "visible") != "visible":
            hidden.append(name)
            continue
        survey = surveys[name] = _survey(opened(posixpath.normpath(posixpath.join("/xl", links[link]))[1:]))
        if (cells := cells + survey.rows * survey.columns) > MAX_WORKBOOK_CELLS:
            raise WorkbookError(
                f"the values of the sheet {name!r} reach row {survey.rows:,} and column {survey.columns:,}, "
                f"which is over the limit of {MAX_WORKBOOK_CELLS:,} cells"
            )
    return surveys, hidden


def _survey(stream: IO[bytes]) -> _Survey:
    from openpyxl.utils import coordinate_to_tuple

    survey, row, seen = _Survey(), 0, 0
    for element in _elements(stream, "row", "mergeCell"):
        if element.tag.endswith("mergeCell"):
            survey.merged.append(element.get("ref"))
            continue
        row, seen = int(float(element.get("r") or row + 1)), seen + len(element) + 1
        if seen > 2 * MAX_WORKBOOK_CELLS:
            raise WorkbookError(f"a sheet has formatted far more than the limit of {MAX_WORKBOOK_CELLS:,} cells")
        for place, cell in enumerate(element, start=1):
            if len(cell):
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else place
                survey.rows, survey.columns = max(survey.rows, row), max(survey.columns, column)
                # A formula that gave an empty text has the type str.
                if cell[0].tag.endswith("}f") and not cell.findtext("{*}v") and cell.get("t") != "str":
                    survey.uncalculated.append((row, column))
        element.clear()
    return survey


def _rows(sheet: Any, survey: _Survey) -> list[tuple[int, list[str]]]:
    from openpyxl.utils import range_boundaries

    values = sheet.iter_rows(1, survey.rows, 1, survey.columns, values_only=True)
    rows = [list(map(_text, row)) for row in values]
    for row, column in survey.uncalculated:
        rows[row - 1][column - 1] = UNCALCULATED
    # A cell that is merged over several rows holds for each of them that has anything else.
    for column, first, _, last in map(range_boundaries, survey.merged):
        if column <= survey.columns and first <= len(rows):
            for cells in filter(any, rows[first:last]):
                cells[column - 1] = rows[first - 1][column - 1]
    return list(enumerate(rows, start=1))


def _text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(".0" if isinstance(value, float) else " 00:00:00")
