"""A table as an .xlsx workbook."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path

from chromadb_music.corpus import CorpusError
from chromadb_music.report.tables.table import printable

_MOST_ROWS = 2**20 - 1
# A spreadsheet keeps 15 digits of a number.
_LARGEST_EXACT = 10**15


def write_workbook(file: Path, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Text stays text, even if it looks like a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    held = list(islice(rows, _MOST_ROWS + 1))
    if len(held) > _MOST_ROWS:
        raise CorpusError(f"A sheet holds only {_MOST_ROWS:,} rows. Write a .csv or .parquet file instead.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("query")

    def cell(value: object) -> object:
        if value is None or _is_exact_number(value):
            return value
        text = WriteOnlyCell(sheet, re.sub(r"[^\t\n]+", lambda run: printable(run[0]), str(value)))
        text.data_type = "s"
        return text

    for row in chain([names], held):
        sheet.append([cell(value) for value in row])
    book.save(file)


def _is_exact_number(value: object) -> bool:
    return (
        math.isfinite(value)
        if isinstance(value, float)
        else isinstance(value, int | Decimal) and -_LARGEST_EXACT < value < _LARGEST_EXACT
    )
