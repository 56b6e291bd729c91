"""Puts the commands together. Each imports what it needs when it runs, which keeps --help quick."""

import copy
import gc
import io
import os
import sys
from collections.abc import Callable
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from chromadb_music.cli import (
    analysis_commands,
    export_command,
    fit_command,
    ingest_commands,
    read_commands,
    search_commands,
    show_command,
    view_command,
)
from chromadb_music.cli.interrupts import watch_for_ctrl_c
from chromadb_music.cli.shell import explaining

_TASKS: dict[str, list[Callable[..., None]]] = {
    "Start": [ingest_commands.demo, show_command.show, ingest_commands.ingest, analysis_commands.config],
    "Ask": [
        read_commands.report,
        read_commands.compare,
        search_commands.find,
        search_commands.similar,
        read_commands.query,
    ],
    "Test the method": [
        analysis_commands.robustness,
        analysis_commands.tail_fit,
        analysis_commands.frequency_fit,
    ],
    "Work with other tools": [export_command.export, fit_command.fit, view_command.views, ingest_commands.spark],
}


class _GroupedByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        longest = max(map(len, self.commands))
        for task, functions in _TASKS.items():
            names = [function.__name__.replace("_", "-") for function in functions]
            with formatter.section(task):
                formatter.write_dl(
                    [(name.ljust(longest), self.commands[name].get_short_help_str(200)) for name in names]
                )


class _RefusingRepeats(TyperCommand):
    """Of an option with two values, the parser would keep the last without a word."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        collecting = copy.copy(self)
        collecting.params = [copy.copy(parameter) for parameter in self.params]
        single = [one for one in collecting.params if one.param_type_name == "option" and not one.multiple]
        for option in single:
            option.multiple = True
        given, _, _ = collecting.make_parser(ctx).parse_args(list(args))
        for option in single:
            if len(values := list(dict.fromkeys(given.get(option.name or "", ())))) > 1:
                both = " and ".join(option.opts + option.secondary_opts if option.secondary_opts else map(repr, values))
                ctx.fail(f"{option.opts[0]} takes one value, but was given as {both}.")
        return super().parse_args(ctx, args)


app = typer.Typer(
    cls=_GroupedByTask,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in chain(*_TASKS.values()):
    app.command(cls=_RefusingRepeats)(explaining(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"chromadb {version('chromadb-music')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit."),
    ] = False,
) -> None:
    """Measure the harmonic vocabulary of a folder of music, in one DuckDB file.

    Start with `chromadb demo` or `chromadb show FILE`, or with `chromadb ingest FOLDER` and then `chromadb report`.
    """


def main() -> None:
    # Nothing here multiplies matrices, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects live until the command ends, so frequent collections only cost time.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    watch_for_ctrl_c()
    try:
        app(prog_name="chromadb")
    finally:
        gc.freeze()  # spares the last collection at exit
