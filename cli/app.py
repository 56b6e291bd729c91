"""Puts the commands together. Each imports what it needs when it runs, which keeps --help quick."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from chromadb_music.cli import analysis_commands, fit_command, ingest_commands, read_commands, view_command
from chromadb_music.cli.interrupts import watch_for_ctrl_c
from chromadb_music.cli.shell import explaining

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

for _command in (
    ingest_commands.demo,
    ingest_commands.ingest,
    read_commands.report,
    read_commands.compare,
    read_commands.show,
    read_commands.query,
    analysis_commands.config,
    view_command.views,
    analysis_commands.robustness,
    analysis_commands.tail_fit,
    analysis_commands.frequency_fit,
    fit_command.fit,
    read_commands.export,
    ingest_commands.spark,
):
    app.command()(explaining(_command))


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

    Start with `chromadb demo`, or with `chromadb ingest FOLDER` and then `chromadb report`.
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
