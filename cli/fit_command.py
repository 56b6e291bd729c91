"""The command that needs only counts."""

from pathlib import Path
from typing import Annotated

import typer

from chromadb_music.cli.shell import TableFormat, console, notify


def fit(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A zipf_authors folder, an LV_ file or a table.")],
    min_tokens: Annotated[int, typer.Option(min=1, metavar="N", help="Keep shorter ones out of the fit.")] = 1,
    output_format: TableFormat = "table",
) -> None:
    """Fit Heaps' law and richness to counts, with no database.

    A table has the columns name, tokens, types or else name, token, count, and may have year. The tokens may be
    anything, such as words. Known composers get their dates.
    """
    from chromadb_music.corpus import fit_counts
    from chromadb_music.report.sections import counts_tables
    from chromadb_music.report.terminal import print_tables

    fitted = fit_counts(path, min_tokens=min_tokens)
    for notice in fitted.notices:
        notify(notice)
    print_tables(counts_tables(fitted), output_format, console())
