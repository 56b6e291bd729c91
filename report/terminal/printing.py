"""Tables and notes on a terminal. Everything is passed as Text, so nothing in a name is read as markup."""

import re

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from chromadb_music.report.tables import Table, printable

_NARROWEST_WRAPPED = 14
_GAP = 2


def print_note(console: Console, note: str, indent: str = "") -> None:
    """A command in backticks at the end gets a line of its own, unbroken, so that it can be copied."""
    match = re.fullmatch(r"(?s)(.*?) ?`((?:(?:[^`]*[/\\])?chromadb(?:\.exe)?'?|pip) [^`]*)`", note)
    prose, command = match.groups() if match else (note, None)
    for line in Text(printable(prose)).wrap(console, max(console.width - len(indent), 20)):
        console.print(Text(indent + line.plain.rstrip()), soft_wrap=True)
    if command:
        console.print(Text(f"{indent}  {printable(command)}", style="cyan"), soft_wrap=True)


def print_table(console: Console, table: Table) -> None:
    rows = table.rows if table.excerpt is None else table.excerpt
    if table.title:
        console.print(Text(printable(table.title), style="bold"))
    if rows:
        cells = [[column.text(row) for column in table.columns] for row in rows]
        widths = _widths(console.width, table, cells)
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for column, width in zip(table.columns, widths, strict=True):
            justify = "right" if column.number_format else "left"
            grid.add_column(Text(printable(column.heading)), justify=justify, width=width, overflow="fold")  # type: ignore[arg-type]
        for index, (row, texts) in enumerate(zip(rows, cells, strict=True), start=1):
            skips = (
                index < len(rows) and "composer" in row and (rows[index].get("rank") or 0) > (row.get("rank") or 0) + 1
            )
            grid.add_row(*map(Text, texts), end_section=skips)
        # A table that cannot fit runs past the edge: a number is never cut or folded.
        grid.width = sum(widths) + _GAP * (len(widths) - 1)
        console.print(grid, crop=False)
    elif not table.notes:
        console.print("Nothing to show.")
    for note in table.notes:
        print_note(console, note)


def _widths(available: int, table: Table, cells: list[list[str]]) -> list[int]:
    """Natural widths, with the widest text columns wrapped as far as is needed and bearable."""
    widths = [
        max(cell_len(printable(column.heading)), 1, *(cell_len(row[index]) for row in cells))
        for index, column in enumerate(table.columns)
    ]
    texts = [index for index, column in enumerate(table.columns) if not column.number_format]
    wrapped = list(widths)
    while sum(wrapped) + _GAP * (len(wrapped) - 1) > available:
        widest = max(texts, key=wrapped.__getitem__, default=None)
        if widest is None or wrapped[widest] <= _NARROWEST_WRAPPED:
            return widths
        wrapped[widest] -= 1
    return wrapped
