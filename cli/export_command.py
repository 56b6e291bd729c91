"""The command that writes tables and views to files."""

import shlex
from pathlib import Path
from typing import Annotated, Literal

import typer

from chromadb_music.cli.shell import DEFAULT_DATABASE, Database, Jobs, MemoryLimit, Where, notify, progress_bar, reading


def export(
    target: Annotated[Path, typer.Argument(metavar="PATH", help="The folder for the files; for duckdb, the file.")],
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME", help="Tables and views.  [default: all but the views of frames and chords]"),
    ] = None,
    output_format: Annotated[
        Literal["parquet", "csv", "plain-csv", "duckdb", "chromagramer", "romantext"],
        typer.Option("--format", metavar="FORMAT", help="See above."),
    ] = "parquet",
    force: Annotated[bool, typer.Option("--force", help="Also replace files that are no earlier export.")] = False,
    absolute_paths: Annotated[bool, typer.Option(help="Whether to say where the music lies on this machine.")] = True,
    where: Where = None,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Write tables and views to files.

    \b
    parquet       exact, with types
    csv           for spreadsheets: an apostrophe keeps text as text
    plain-csv     for programs: every value as it is
    duckdb        one file of plain tables with their comments, to hand on
    chromagramer  the LV_* and zipf_* files of the paper's code
    romantext     each piece's numerals, to edit and give to `ingest --analyses`
    """
    from chromadb_music.corpus import chosen_relations, relations_for_database, runs_chord_model
    from chromadb_music.report.sections import old_reader_warning
    from chromadb_music.report.tables import Source, counted

    names, is_one_file = names or [], output_format == "duckdb"
    with reading(db, where, jobs, memory_limit) as corpus:
        source = Source(corpus)
        if warning := old_reader_warning(source):
            notify(warning)
        written, left_out = (relations_for_database if is_one_file else chosen_relations)(source.snapshot, names)
        slow = [name for name in written if runs_chord_model(source.snapshot, name)]
        if slow and output_format not in ("chromagramer", "romantext"):
            notify(
                f"For {', '.join(slow)}, the chord model must run on every piece: some minutes for 10,000. "
                + "To skip that, name the views that you want. " * (not names)
                + f"To store its results for next time: `{source.command('config --cache-chords')}`"
            )
        with progress_bar() as progress:
            files = corpus.export(
                target, names, format=output_format, force=force, absolute_paths=absolute_paths, progress=progress
            )
        if not is_one_file:
            notify(f"Wrote {counted(len(files), 'file')} to {target}")
            return
        notify(f"Wrote {counted(len(written) + 1, 'table')} to {target}")
        if left_out and not names:
            second = shlex.quote(str(target.with_stem(f"{target.stem}-more")))
            words = f"export {second} chords --format duckdb" + " --no-absolute-paths" * (not absolute_paths)
            notify(
                f"Left out, since they are long or need the chord model: {', '.join(left_out)}. "
                f"Name those that you want, for a second file: `{source.command(words)}`"
            )
