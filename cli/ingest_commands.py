"""The commands that bring music in."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from chromadb_music.cli.shell import DEFAULT_DATABASE, Database, Jobs, MemoryLimit, assignments, console, progress_bar

if TYPE_CHECKING:
    from chromadb_music.corpus import Corpus, IngestSummary

ComposerName = Annotated[
    str | None,
    typer.Option("--composer", metavar="NAME", help="The composer of all under PATH. Remembered; '' forgets it."),
]
ComposerFrom = Annotated[
    Literal["auto", "folder"] | None,
    typer.Option(help="auto also reads the headers of scores. Remembered.  [default: auto]"),
]
ComposersFile = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Table of name, birth, death, aliases and tags; repeatable.")
]
MetadataFile = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Table of path, composer, title, year, key and tags; repeatable."),
]


def ingest(
    paths: Annotated[list[Path] | None, typer.Argument(metavar="PATH", help="Folders, archives or files.")] = None,
    composer: ComposerName = None,
    composer_from: ComposerFrom = None,
    composers: ComposersFile = None,
    metadata: MetadataFile = None,
    analyses: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="RomanText: a file, or a folder that mirrors the pieces' paths. Remembered."),
    ] = None,
    notes: Annotated[
        list[Path] | None,
        typer.Option(metavar="TABLE", help="Parquet, CSV or TSV of onset, duration and pitch; repeatable."),
    ] = None,
    split_movements: Annotated[
        bool | None,
        typer.Option(
            "--split-movements/--no-split-movements",
            help="Make each movement of a score a piece. Remembered.",
            show_default=False,
        ),
    ] = None,
    prune: Annotated[bool, typer.Option("--prune", help="Remove pieces under PATH whose files are gone.")] = False,
    reader: Annotated[Literal["fast", "mido"], typer.Option(help="mido is the slow, strict reference.")] = "fast",
    reread: Annotated[bool, typer.Option("--reread", help="Read unchanged files again; with no PATH, all.")] = False,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Read MIDI and score files into the database.

    The first folder under PATH names the composer, or for a score its header. Files that have not changed are
    skipped, unless an older reader read them. With no PATH, the options apply to the music already stored.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.corpus.database import require
    from chromadb_music.corpus.loading import IngestRequest

    if not (paths or notes) and (
        composer is not None
        or split_movements is not None
        or prune
        or not (composers or metadata or analyses or reread or composer_from)
    ):
        raise typer.BadParameter(
            "Give a PATH to read. Only --notes, --composers, --metadata, --analyses, --composer-from and --reread "
            "work without one."
        )
    IngestRequest(
        paths=paths or [],
        composers=composers or [],
        metadata=metadata or [],
        analyses=analyses or [],
        notes=notes or [],
    ).check()
    if not (paths or notes):
        require(db)
    with Corpus(db, jobs=jobs, memory_limit=memory_limit) as corpus:
        with progress_bar() as progress:
            summary = corpus.ingest(
                *(paths or []),
                composer=composer,
                composer_from=composer_from,
                composers=composers,
                metadata=metadata,
                analyses=analyses,
                notes=notes,
                split_movements=split_movements,
                prune=prune,
                reader=reader,
                reread=reread,
                progress=progress,
            )
        _print_summary(corpus, summary)


def _print_summary(corpus: "Corpus", summary: "IngestSummary") -> None:
    from chromadb_music.report.terminal import print_ingest_summary

    print_ingest_summary(console(), console(errors=True), corpus, summary)


def demo(jobs: Jobs = None, db: Database = DEFAULT_DATABASE) -> None:
    """Show the paper's finding in the scores that music21 ships."""
    from chromadb_music.corpus import Corpus, load_demo
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_demo

    with Corpus(db, jobs=jobs) as corpus:
        with progress_bar() as progress:
            load_demo(corpus, progress)
        print_demo(console(), Source(corpus))


def spark(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="The music, at the same path on every node.")],
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A new folder that every node can write to.")],
    master: Annotated[str, typer.Option(metavar="URL", help="Such as spark://host:7077.")] = "local[*]",
    composer: ComposerName = None,
    composer_from: ComposerFrom = None,
    composers: ComposersFile = None,
    metadata: MetadataFile = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A setting; repeatable.")
    ] = None,
    conf: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help="A Spark property; repeatable.")] = None,
) -> None:
    """Do the main job on Apache Spark.

    OUT gets the tables and results as Parquet, and a corpus.duckdb over them for `report` and `query`.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.corpus.loading import IngestRequest
    from chromadb_music.spark import DATABASE, run_on_spark

    request = IngestRequest(
        paths=[path], composer=composer, composer_from=composer_from, composers=composers or [], metadata=metadata or []
    )
    with progress_bar() as progress:
        summary = run_on_spark(
            request,
            out,
            master,
            settings=assignments(settings or []),
            conf=assignments(conf or []),
            progress=progress,
        )
    with Corpus(out / DATABASE, read_only=True) as corpus:
        _print_summary(corpus, summary)
