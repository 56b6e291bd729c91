"""Prints sections of the report in the format asked for."""

import json
import shlex
import sys
from collections.abc import Mapping, Sequence
from functools import partial

from rich.console import Console

from chromadb_music.corpus import Result, UsageError
from chromadb_music.report.sections import (
    EVERYTHING,
    SECTIONS,
    background_table,
    build,
    default_sections,
    group_table,
    methods_table,
    origin_note,
)
from chromadb_music.report.tables import Source, Table, to_markdown, write_csv, write_json
from chromadb_music.report.terminal.printing import print_note, print_table

_MOST_ROWS = 40


def check_sections(names: Sequence[str]) -> None:
    for name in names:
        if name not in ("all", *SECTIONS):
            raise UsageError(f"There is no section {name!r}. Choose from all, {', '.join(SECTIONS)}.")


def print_report(
    source: Source, names: Sequence[str], output_format: str, console: Console, by: str | None = None
) -> None:
    for_people = output_format in ("table", "markdown")
    chosen = EVERYTHING if "all" in names else {name: SECTIONS[name] for name in names}
    if by:
        chosen = chosen | {"groups": partial(group_table, tag=by)}
    if by and for_people and source.snapshot.is_current:
        chosen["backgrounds"] = partial(background_table, tag=by)
    if by and ("methods" in names or (for_people and not names)):
        chosen["methods"] = partial(methods_table, by=by)
    tables = build(source, chosen or default_sections(source, for_people=for_people))
    if for_people and "cautions" not in names and "cautions" in tables and not tables["cautions"].rows:
        del tables["cautions"]
    if "all" in names:
        for name, table in tables.items():
            _abridge(
                table,
                source.command(
                    f"report {name} --format csv"
                    if name in SECTIONS
                    else f"report --by {shlex.quote(by or '')} --format csv"
                ),
            )
    print_tables(_with_filter(source, tables) if for_people else tables, output_format, console)
    if output_format == "markdown" and list(names) != ["methods"]:
        print_origin(source)
    if output_format == "table" and by and not names:
        print_note(console, f"For its figure: `{source.command(f'report --by {shlex.quote(by)} --figures DIR')}`")
    if output_format == "table" and not (names or by) and source.summary()["pieces"]:
        print()
        print_note(console, "For all sections, the figures and the HTML page: `chromadb report --help`")


def print_answer(
    source: Source, rows: Result, tables: Mapping[str, Table], output_format: str, console: Console
) -> None:
    """The tables for people, and the rows for programs."""
    if output_format == "csv":
        write_csv(sys.stdout, rows.columns, rows)
    elif output_format == "json":
        write_json(sys.stdout, rows.columns, rows)
        print()
    else:
        print_tables(_with_filter(source, tables), output_format, console)
        if output_format == "markdown":
            print_origin(source)


def _with_filter(source: Source, tables: Mapping[str, Table]) -> Mapping[str, Table]:
    return (
        {"filter": Table("A part of the corpus", [], [], source.filter_notes), **tables}
        if source.filter_notes
        else tables
    )


def print_origin(source: Source, **seeds: int) -> None:
    print("\n" + to_markdown(Table("Where this came from", [], [], [origin_note(source, **seeds)])), end="")


def _abridge(table: Table, command: str) -> None:
    rows = table.rows if table.excerpt is None else table.excerpt
    if len(rows) > _MOST_ROWS:
        table.excerpt = rows[:_MOST_ROWS]
        table.notes.append(f"The first {_MOST_ROWS} of {len(table.rows):,} rows. For all: `{command}`")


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
    names = list(table.rows[0]) if table.rows else [column.key for column in table.columns if column.heading]
    return names, [list(row.values()) for row in table.rows]
