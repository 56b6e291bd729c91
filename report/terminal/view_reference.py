"""Describes the views and tables: on a terminal, and as the reference page of the docs."""

import re
from collections import Counter
from itertools import groupby
from pathlib import Path

from rich.console import Console
from rich.text import Text

from chromadb_music.corpus import Corpus, UsageError
from chromadb_music.corpus.views import (
    Chain,
    SqlFile,
    View,
    files_of,
    table_columns,
    transpile,
    versions,
)
from chromadb_music.report.tables import Table, columns, escaped
from chromadb_music.report.terminal.lineage import Origin, trace
from chromadb_music.report.terminal.printing import print_note, print_table


def public_views() -> list[View]:
    return [view for view in Chain.of().views.values() if view.public]


def _macros() -> list[View]:
    return [view for view in Chain.of().views.values() if view.parameter]


def print_views(console: Console) -> None:
    rows = [
        {"view": view.name, "stage": view.stage, "about": view.description.split(". ")[0].rstrip(".")}
        for view in (*public_views(), *_macros())
    ]
    tables = ", ".join(name for name in table_columns() if not name.startswith("_"))
    quick = "`quick.NAME` gives the same rows sooner, from the caches alone."
    notes = [f"Tables: {tables}.", quick, "For the columns and SQL of one: `chromadb views NAME`"]
    print_table(console, Table(f"Views, version {versions()[-1]}", columns("view", "stage", "about"), rows, notes))


def _files() -> dict[str, SqlFile]:
    """Also by the name of each macro in them."""
    files = files_of(versions()[-1])
    macros = {name: file for file in files.values() for name in re.findall(r"(?i)create macro (\w+)", file.body)}
    return {**macros, **files, **Chain.of().views}


def _known(name: str) -> str:
    name = name.lower().removeprefix(f"{versions()[-1]}.").removeprefix("main.").removeprefix("quick.")
    if name not in _files() and name not in table_columns():
        raise UsageError(f"There is no view {name!r}. `chromadb views` lists them.")
    return name


def print_relation(console: Console, name: str, database: Path) -> None:
    name = _known(name)
    view = _files().get(name)
    about, described = (view.description, view.columns) if view else table_columns()[name]
    types: dict[str, str] = {}
    if described and database.exists():
        with Corpus(database, read_only=True) as corpus:
            types = dict(
                corpus.query("select column_name, data_type from duckdb_columns() where table_name = ?", [name])
            )
    console.print(Text(name, style="bold"))
    print_note(console, about)
    if described:
        rows = [{"column": column, "type": types.get(column), "meaning": text} for column, text in described.items()]
        console.print()
        print_table(console, Table("", columns("column", *["type"] * bool(types), "meaning"), rows))
    if view:
        reads = Chain.of().dependencies.get(name, ())
        console.print()
        if name in Chain.of().views:
            print_note(console, f"Depends on: {', '.join(reads) or 'nothing'}.")
        if re.search(r"(?<![\w.])_[a-z]", view.body):
            print_note(
                console, "A name that starts with _ is a private step or formula, which this command also shows."
            )
        console.print()
        if console.is_terminal:
            from rich.syntax import Syntax

            console.print(Syntax(view.body.strip(), "sql", theme="ansi_dark", word_wrap=True))
        else:
            print(view.body.strip())


def dialect_script(name: str | None, dialect: str) -> str:
    """Statements that create the view, or all, after what each reads, over tables of the usual names."""
    views = Chain.of().behind([_known(name)] if name else [view.name for view in public_views()])
    return "\n\n".join(
        f"-- {view.description}\nCREATE OR REPLACE TEMPORARY VIEW {view.name} AS\n{transpile(view.name, dialect)};"
        for view in views
    )


def print_lineage(console: Console, relation: str, column: str) -> None:
    seen: set[str] = set()
    stored: set[str] = set()

    def walk(origin: Origin, depth: int) -> None:
        name = f"{origin.relation}.{origin.column}"
        remark = " (table)" if origin.is_stored else " (see above)" if name in seen and origin.sources else ""
        if not (origin.is_stored or origin.sources):
            remark = " (constants)"
        console.print(Text("  " * depth + name + remark), soft_wrap=True)
        if origin.is_stored:
            stored.add(name)
        if name not in seen:
            seen.add(name)
            if counted := [source.relation for source in origin.sources if source.column == "*"]:
                console.print(Text("  " * (depth + 1) + f"rows counted from {', '.join(counted)}"), soft_wrap=True)
                stored.update(f"{table}.*" for table in counted)
            for source in origin.sources:
                if source.column != "*":
                    walk(source, depth + 1)

    walk(trace(_known(relation), column.lower()), 0)
    console.print()
    print_note(console, f"Table columns: {', '.join(sorted(stored)) or 'none'}.")


_RECURRING = (
    *("piece_id", "path", "composer", "birth", "death", "year", "pieces", "frame", "codeword", "tokens", "types"),
    *("entropy", "filling", "tonic", "mode", "key_name", "stale"),
)


def reference_page() -> str:
    tables = {table: facts for table, facts in table_columns().items() if not table.startswith("_")}
    every = [*(view.columns for view in public_views()), *(described for _, described in tables.values())]
    uses = Counter(pair for described in every for pair in described.items())
    common = {column: text for (column, text), _ in reversed(uses.most_common()) if column in _RECURRING}

    def table_of(described: dict[str, str]) -> list[str]:
        rows = [f"| `{column}` | {escaped(text)} |" for column, text in described.items()]
        return ["| column | meaning |", "| --- | --- |", *rows, ""] * bool(rows)

    def entry(name: str, about: str, described: dict[str, str]) -> list[str]:
        own = {column: text for column, text in described.items() if common.get(column) != text}
        shared = ", ".join(f"`{column}`" for column in described if column not in own)
        return [f"### {name}", "", escaped(about) + f" With {shared}." * bool(shared), "", *table_of(own)]

    lines = [
        "# Views and tables",
        "",
        "`make docs` writes this page from the comments in `sql/` and `schema/`.",
        "",
        f"`FROM composer_stats` reads the newest version of a view, and `FROM {versions()[-1]}.composer_stats` "
        "is pinned. `FROM quick.composer_stats` reads it [from the caches alone](attaching.md#quick-answers). "
        "No view promises an order of rows. Names that start with `_` are private.",
        "",
        'These columns recur. An entry names them after "With", and lists only its own.',
        "",
        *table_of(dict(sorted(common.items()))),
    ]
    for stage, views in groupby(public_views(), key=lambda view: view.stage):
        lines += [f"## {stage.capitalize()}", ""]
        for view in views:
            lines += entry(view.name, view.description, view.columns)
    lines += ["## Table macros", ""]
    for macro in _macros():
        lines += entry(macro.name, macro.description, macro.columns)
    lines += ["## Tables", "", "Only `settings` is meant to be changed by hand.", ""]
    for table, (about, described) in tables.items():
        lines += entry(table, about, described)
    return "\n".join(lines)
