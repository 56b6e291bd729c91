"""What a release has made public stays. Add to public_names.txt; never take a line out."""

import inspect
from pathlib import Path

import typer

import chromadb_music.corpus
import chromadb_music.report
from chromadb_music.cli.app import app
from chromadb_music.report.sections.registry import SECTIONS


def public_names(corpus):
    for table, column in corpus.query(
        "select table_name, column_name from duckdb_columns() where database_name = current_database() "
        "and not internal and not starts_with(table_name, '_')"
    ):
        yield f"sql {table} {column}"
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for option in command.params for flag in option.opts if flag[0] == "-")
    yield from (f"report section {name}" for name in SECTIONS)
    yield from (f"report figure {name}" for name in chromadb_music.report.FIGURES)
    for package in (chromadb_music.corpus, chromadb_music.report):
        for name in package.__all__:
            thing = getattr(package, name)
            members = vars(thing).items() if inspect.isclass(thing) else [("__init__", thing)]
            for member, value in members:
                if member == "__init__" or not member.startswith("_"):
                    owner = name if member == "__init__" else f"{name}.{member}"
                    words = list(inspect.signature(value).parameters) if inspect.isfunction(value) else []
                    yield from (f"python {owner} {word}" for word in words or ["-"])


def test_the_public_names_are_those_promised(corpus):
    lines = (Path(__file__).with_name("public_names.txt")).read_text().splitlines()
    promised = {f"{kind} {owner} {name}" for kind, owner, *names in map(str.split, lines) for name in names}
    assert set(public_names(corpus)) == promised
