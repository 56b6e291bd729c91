"""Prints sections of the report in the format asked for."""

import json
import sys

from rich.console import Console

from chromadb_music.corpus import Corpus, UsageError
from chromadb_music.report.sections import DEFAULT, SECTIONS, build
from chromadb_music.report.tables import Source, Table, to_markdown, write_csv, write_json
from chromadb_music.report.terminal.printing import print_note, print_table


def check_section(section: str | None) -> None:
    if section not in (None, "all", *SECTIONS):
        raise UsageError(f"There is no section {section!r}. Choose from all, {', '.join(SECTIONS)}.")


def print_report(corpus: Corpus, section: str | None, output_format: str, console: Console) -> None:
    """As JSON, one section is an array of objects, and several are an object of such arrays."""
    source = Source(corpus)
    chosen = DEFAULT if section is None else SECTIONS if section == "all" else {section: SECTIONS[section]}
    several = len(chosen) > 1
    for index, (name, table) in enumerate(build(source, chosen).items()):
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
    if output_format == "table" and section is None and source.summary()["pieces"]:
        print()
        print_note(
            console,
            "Live playing and repeated music move these numbers: see the sections quality, duplicates and intervals. "
            "For all sections, the figures and the HTML page: `chromadb report --help`",
        )


def _cells(table: Table) -> tuple[list[str], list[list[object]]]:
    names = list(table.rows[0]) if table.rows else [column.key for column in table.columns]
    return names, [list(row.values()) for row in table.rows]
