"""Prints sections of the report in the format asked for."""

import json
import shlex
import sys
from collections.abc import Mapping, Sequence
from functools import partial

from rich.console import Console

from chromadb_music.corpus import Corpus, UsageError
from chromadb_music.report.sections import DEFAULT, SECTIONS, build, group_table
from chromadb_music.report.tables import Source, Table, to_markdown, write_csv, write_json
from chromadb_music.report.terminal.printing import print_note, print_table


def check_sections(names: Sequence[str]) -> None:
    for name in names:
        if name not in ("all", *SECTIONS):
            raise UsageError(f"There is no section {name!r}. Choose from all, {', '.join(SECTIONS)}.")


def print_report(
    corpus: Corpus, names: Sequence[str], output_format: str, console: Console, by: str | None = None
) -> None:
    source = Source(corpus)
    chosen = DEFAULT if not (names or by) else SECTIONS if "all" in names else {name: SECTIONS[name] for name in names}
    if by:
        chosen = chosen | {"groups": partial(group_table, tag=by)}
    print_tables(build(source, chosen), output_format, console)
    if output_format == "table" and by and not names:
        print_note(console, f"For its figure: `{source.command(f'report --by {shlex.quote(by)} --figures DIR')}`")
    if output_format == "table" and not (names or by) and source.summary()["pieces"]:
        print()
        print_note(console, "For all sections, the figures and the HTML page: `chromadb report --help`")


def print_tables(tables: Mapping[str, Table], output_format: str, console: Console) -> None:
    """As JSON, one table is an array of objects, and several are an object of such arrays."""
    several = len(tables) > 1
    for index, (name, table) in enumerate(tables.items()):
        if output_format == "json":
            if several:
                print("," if index else "{", f"{json.dumps(name)}: ", sep="\n", end="")
            write_json(sys.stdout, *_cells(table))
            continue
        if index:
            print()
        if output_format == "csv":
            if several:
                print(f"# {name}")
            write_csv(sys.stdout, *_cells(table))
        elif output_format == "markdown":
            print(to_markdown(table), end="")
        else:
            print_table(console, table)
    if output_format == "json":
        print("\n}" if several else "")


def _cells(table: Table) -> tuple[list[str], list[list[object]]]:
    names = list(table.rows[0]) if table.rows else [column.key for column in table.columns]
    return names, [list(row.values()) for row in table.rows]
