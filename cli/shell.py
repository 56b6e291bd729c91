"""What the commands share: common options, the progress bar, and errors as messages."""

from __future__ import annotations

import functools
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from chromadb_music.cli import interrupts

if TYPE_CHECKING:
    from rich.console import Console

    from chromadb_music.corpus import Corpus

DEFAULT_DATABASE = Path("corpus.duckdb")

Database = Annotated[Path, typer.Option("--db", envvar="CHROMADB_DB", metavar="FILE", help="The database.")]
TableFormat = Annotated[
    Literal["table", "csv", "json", "markdown"],
    typer.Option("--format", help="csv and json give every row and column."),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="FILTER", help="Only these pieces, such as composer=Haydn,mode=minor; repeatable."),
]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use.  [default: all]")]
MemoryLimit = Annotated[str | None, typer.Option(metavar="SIZE", help="Memory to stay within, such as 1GB.")]


def console(*, errors: bool = False) -> Console:
    from rich.console import Console

    return Console(stderr=errors, markup=False, highlight=False, emoji=False)


def notify(message: str, indent: str = "") -> None:
    from chromadb_music.report.terminal import print_note

    print_note(console(errors=True), message, indent)


def check_fonts(texts: list[str]) -> None:
    from chromadb_music.report.figures import font_notice

    if notice := font_notice(texts):
        notify(notice)


@contextmanager
def reading(
    db: Path,
    where: list[str] | None,
    jobs: int | None = None,
    memory_limit: str | None = None,
    *,
    quietly: bool = False,
) -> Iterator[Corpus]:
    """The corpus, or the part that all the filters choose. `quietly` is for output that states the filter itself."""
    from chromadb_music.corpus import Corpus, all_of, database_of

    with Corpus(db, read_only=True, jobs=jobs, memory_limit=memory_limit) as whole:
        corpus = whole.where(all_of(where)) if where else whole
        for note in part.notes if (part := database_of(corpus).part) and not quietly else ():
            notify(note)
        yield corpus


def explaining(command: Callable[..., None]) -> Callable[..., None]:
    """Exit with 2 for wrong usage and 1 for a failure, and never with a traceback for a user's mistake."""

    @functools.wraps(command)
    def run(*arguments: Any, **options: Any) -> None:
        try:
            _run_explained(command, arguments, options)
        except BaseException as error:
            # A query that Ctrl-C stops may fail in any way.
            if not (isinstance(error, KeyboardInterrupt) or interrupts.pressed.is_set()):
                raise
            print(interrupts.MESSAGE, file=sys.stderr)
            raise typer.Exit(interrupts.EXIT_CODE) from None

    return run


def _run_explained(command: Callable[..., None], arguments: Any, options: Any) -> None:
    from chromadb_music.corpus import CorpusError, CorpusWarning, UsageError
    from chromadb_music.report.tables import printable

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", CorpusWarning)
            warnings.showwarning = lambda text, *_, **__: print("Warning:", printable(str(text)), file=sys.stderr)
            command(*arguments, **options)
        sys.stdout.flush()
    except (CorpusError, OSError) as error:
        if isinstance(error, BrokenPipeError) or interrupts.pressed.is_set():
            raise
        message = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else str(error)
        print("Error:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
        raise typer.Exit(2 if isinstance(error, UsageError) else 1) from None


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage on a terminal, and a line for each in a log."""
    stages: dict[str, Any] = {}
    if not sys.stderr.isatty():

        def announce(stage: str, done: int, total: int) -> None:
            quarter = 4 * done // total if total else 4
            if stages.get(stage) != quarter:
                stages[stage] = quarter
                print(f"{stage} {25 * quarter}%", file=sys.stderr)

        yield announce
        return

    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    with Progress(*columns, console=console(errors=True), refresh_per_second=4) as bar:

        def advance(stage: str, done: int, total: int) -> None:
            if stage not in stages:
                stages[stage] = bar.add_task(stage)
            bar.update(stages[stage], completed=done if total else 1, total=total or 1)

        yield advance


def assignments(words: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals:
            raise typer.BadParameter(f"{word!r} is not NAME=VALUE.")
        if pairs.setdefault(name.strip(), value) != value:
            raise typer.BadParameter(
                f"{name.strip()} is given twice, as {pairs[name.strip()]!r} and {value!r}. Give one."
            )
    return pairs
