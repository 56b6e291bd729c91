"""Tables as CSV, JSON and Markdown."""

import csv
import json
import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TextIO

from chromadb_music.corpus import FORMULA_START
from chromadb_music.report.tables.table import Table, printable

_FORMULA = re.compile(FORMULA_START)


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[object]], delimiter: str = ",") -> None:
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    cell = _cell_on_screen if stream.isatty() else _csv_cell
    writer.writerow(map(cell, names))
    writer.writerows(map(cell, row) for row in rows)


def _cell_on_screen(value: object) -> object:
    cell = _csv_cell(value)
    return printable(cell) if isinstance(cell, str) else cell


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    # The writer quotes a line feed but not a lone carriage return, which would start a new row.
    value = re.sub(r"\r(?!\n)", "\r\n", value)
    return f"'{value}" if _FORMULA.match(value) else value


def distinct_names(names: Sequence[str]) -> list[str]:
    """A join may give two columns one name."""
    distinct: list[str] = []
    for name in names:
        while name in distinct:
            name += "_"
        distinct.append(name)
    return distinct


def write_json(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """An array of objects, one to a line."""
    keys, opening = distinct_names(names), "[\n"
    for row in rows:
        line = json.dumps(_plain(dict(zip(keys, row, strict=True))), ensure_ascii=False)
        # JSON leaves these control characters as they are, and a terminal would obey them.
        stream.write(opening + re.sub("[\x7f-\x9f]", lambda control: f"\\u{ord(control[0]):04x}", line))
        opening = ",\n"
    stream.write("[]" if opening == "[\n" else "\n]")


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None  # JSON has no NaN
    return value if value is None or isinstance(value, str | int | float) else str(value)


def to_markdown(table: Table) -> str:
    lines = [f"## {escaped(table.title)}", ""]
    if rows := table.rows if table.excerpt is None else table.excerpt:
        grid = [
            [escaped(column.heading) for column in table.columns],
            ["--:" if column.number_format else "---" for column in table.columns],
            *([escaped(column.text(row)) for column in table.columns] for row in rows),
        ]
        lines += [f"| {' | '.join(cells)} |" for cells in grid] + [""]
    for note in table.notes:
        # Backticks in a note mark the product's own commands; a composer's name stands outside them.
        parts = re.split(r"(`(?:chromadb|pip) [^`]*`)", printable(note))
        lines += ["".join(part if index % 2 else escaped(part) for index, part in enumerate(parts)), ""]
    return "\n".join(lines)


def escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*\[\]|~$]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)
