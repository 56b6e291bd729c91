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


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, names))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    # The writer quotes a line feed but not a lone carriage return, which would start a new row.
    value = re.sub(r"\r(?!\n)", "\r\n", value)
    return f"'{value}" if _FORMULA.match(value) else value


def write_json(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """An array of objects, one to a line."""
    keys: list[str] = []
    for name in names:  # a join may give two columns one name
        while name in keys:
            name += "_"
        keys.append(name)
    opening = "[\n"
    for row in rows:
        stream.write(opening + json.dumps(_plain(dict(zip(keys, row, strict=True))), ensure_ascii=False))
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
