"""The commands that only read the database."""

import codecs
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from chromadb_music.cli.shell import (
    DEFAULT_DATABASE,
    Database,
    Jobs,
    MemoryLimit,
    TableFormat,
    Where,
    check_fonts,
    console,
    notify,
    reading,
)


def report(
    sections: Annotated[list[str] | None, typer.Argument(metavar="SECTION", help="Some sections, or all.")] = None,
    by: Annotated[str | None, typer.Option(metavar="TAG", help="Group the pieces by a tag, such as genre.")] = None,
    output_format: TableFormat = "table",
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write everything as one offline page.")] = None,
    contents: Annotated[bool, typer.Option(help="Whether the page holds the pieces' music.")] = True,
    figures: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the figures into a folder.")] = None,
    figure_format: Annotated[Literal["png", "svg", "pdf"], typer.Option(help="Format of the figures.")] = "png",
    where: Where = None,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Print the results, or write them as figures or a page.

    \b
    By default:   cautions, summary, fits, richness, trends, codewords
    The paper:    distributions, keys, rankings, vocabulary, correlations,
                  calibration, growth, rank-frequency, published, robustness,
                  tail, frequencies
    Uncertainty:  intervals, diversity
    Pieces:       pieces, piece-trends, tags
    Style:        distinctive, distances, transitions, modulation
    The input:    quality, duplicates, composers, problems, settings
    Not in `all`: fifths, progressions, methods (a paragraph for a paper),
                  and for labelled music analyses, agreement, cadences
    """
    from chromadb_music.report import figure_files, write_html
    from chromadb_music.report.sections import caching_advice, group_table, has_chords, old_reader_warning
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import check_sections, print_report

    sections = sections or []
    check_sections(sections)
    prints = bool(sections or by or not (html or figures))
    with reading(db, where, jobs, memory_limit, quietly=prints and output_format in ("table", "markdown")) as corpus:
        source = Source(corpus)
        if "progressions" in sections and not has_chords(source):
            notify(f"This may be slow. {caching_advice(source)}")
        if not source.snapshot.is_cached("composer_stats"):
            notify("The caches or views are out of date, so this may be slow. `chromadb config` renews them.")
        # The summary of a table or page holds the warning itself.
        has_summary = (not (sections or by) or {"all", "summary"} & set(sections)) and output_format in (
            "table",
            "markdown",
        )
        if (html or figures or not has_summary) and (warning := old_reader_warning(source)):
            notify(warning)
        if prints:
            print_report(source, sections, output_format, console(), by)
        if figures:
            for name, outcome in figure_files(
                source, figures, figure_format, by or "mode", "fifths" in sections
            ).items():
                notify(f"Wrote {outcome}" if isinstance(outcome, Path) else f"No {name} figure. {outcome}")
        if html:
            write_html(corpus, html, contents=contents)
            notify(f"Wrote {html}")
        if html or figures:
            names = source.rows("select composer from composers")
            values = group_table(source, by).rows if by else []
            check_fonts([row["composer"] for row in names] + [row["value"] for row in values])


def compare(
    first: Annotated[str, typer.Argument(metavar="FILTER", help="Such as genre=mass.")],
    second: Annotated[str, typer.Argument(metavar="FILTER", help="Such as genre=motet,mode=minor.")],
    unit: Annotated[
        Literal["auto", "piece", "composer"],
        typer.Option(
            help="What to shuffle. auto: a composer's pieces if they are on both sides, else whole composers."
        ),
    ] = "auto",
    permutations: Annotated[int, typer.Option(metavar="N", help="Shuffles, from 100 to 100,000.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the shuffles.")] = 0,
    output_format: TableFormat = "table",
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Compare the harmony of two groups of pieces.

    A filter is TAG=VALUE, or several joined by commas, which must all hold. VALUE|VALUE allows either, and
    TAG!=VALUE the rest. year=1890-1902 and year>=1890 go by the year of composition, and composer_year by the
    composer's. Put a value in quotes if it holds | or =.
    `chromadb report tags` lists the tags.
    """
    from chromadb_music.corpus import Corpus
    from chromadb_music.report.sections import comparison_methods, comparison_tables, old_reader_warning
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_origin, print_tables

    with Corpus(db, read_only=True) as corpus:
        comparison = corpus.compare(first, second, unit=unit, permutations=permutations, seed=seed)
        for warning in filter(
            None, [old_reader_warning(Source(corpus)), *comparison.warnings * (output_format in ("csv", "json"))]
        ):
            notify(warning)
        for_people = output_format in ("table", "markdown")
        tables = comparison_tables(comparison, for_people=for_people)
        if for_people:
            tables["methods"] = comparison_methods(Source(corpus), comparison, permutations, seed)
        print_tables(tables, output_format, console())
        if output_format == "markdown":
            print_origin(Source(corpus), compare=seed)


def query(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="The query, or - to read it from standard input.")],
    output_format: Annotated[
        Literal["table", "csv", "tsv", "json", "parquet", "xlsx"] | None,
        typer.Option("--format", help="[default: by the extension of --output, or table]"),
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write to a file.")] = None,
    where: Where = None,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Run SQL on the database, read-only."""
    from chromadb_music.report.terminal import hidden_results, write_answer

    extension = output.suffix.lower().lstrip(".") if output else ""
    if not output_format and extension in (
        "xls",
        "ods",
        "jsonl",
        "ndjson",
        "feather",
        "arrow",
        "pq",
        "gz",
        "zip",
        "html",
    ):
        raise typer.BadParameter(
            f"No .{extension} file can be written. Use .csv, .tsv, .json, .parquet, .xlsx or .txt."
        )
    chosen = output_format or (extension if extension in ("csv", "tsv", "json", "parquet", "xlsx") else "table")
    if chosen in ("parquet", "xlsx") and not output:
        raise typer.BadParameter(f"{'Parquet' if chosen == 'parquet' else 'A workbook'} needs --output FILE.")
    text = _standard_input() if sql == "-" else sql
    if not text.strip(" \n\t;"):
        raise typer.BadParameter("The query is empty.")
    with reading(db, where, jobs, memory_limit) as corpus:
        if notice := write_answer(corpus, text, chosen, output, console()):
            notify(notice)
        if notice := hidden_results(corpus, text):
            notify(notice)


def _standard_input() -> str:
    """As editors and PowerShell write it, whatever the system's code page."""
    data = sys.stdin.buffer.read()
    try:
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise typer.BadParameter(f"The query is not UTF-8 at byte {error.start:,}; save it as UTF-8.") from None
