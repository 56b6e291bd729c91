"""The commands that search the pieces."""

from pathlib import Path
from typing import Annotated

import typer

from chromadb_music.cli.shell import (
    DEFAULT_DATABASE,
    Database,
    Jobs,
    MemoryLimit,
    TableFormat,
    Where,
    console,
    notify,
    progress_bar,
    reading,
)


def find(
    progression: Annotated[str, typer.Argument(metavar="PROGRESSION", help='Such as "ii V I" or neapolitan.')],
    by: Annotated[str | None, typer.Option(metavar="TAG", help="Give the rate for a tag, such as decade.")] = None,
    mode: Annotated[
        str | None, typer.Option("--in", metavar="major|minor", help="Keep the places in local keys of this mode.")
    ] = None,
    engrave: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the surest places in notation, as .html.")
    ] = None,
    output_format: TableFormat = "table",
    where: Where = None,
    jobs: Jobs = None,
    memory_limit: MemoryLimit = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Find a chord progression, with its pieces and bars.

    \b
    "ii V I"      a bare numeral is any inversion, with or without a seventh
    "bII6 V7"     a figure narrows it
    "V/V V"       applied chords; also Cad64, It6, Fr6 and Ger6
    "Dm7 G7 C"    chord symbols, at their own pitch
    "iio V i"     o stands for °, and % for ø
    "ii|IV * I"   | allows either chord, and * any
    "PAC", "HC"   cadences: an analyst's, or else estimated
    "IAC"         labelled cadences only; also DC, EC and PC
    "ii6 V PAC"   chords that lead to such a cadence
    "V(4) V"      a suspension, as labels have it

    Names: neapolitan, augmented-sixth, italian-sixth, french-sixth, german-sixth, deceptive, plagal, authentic
    (any V to I, cadence or not) and double-dominant. It is quick once `chromadb config --cache-chords` has run.
    """
    from chromadb_music.corpus.engraving import engrave_hits
    from chromadb_music.corpus.searches import find_progression, needs_cadence_model, pattern_of, progression_rates
    from chromadb_music.report.sections import caching_advice, rate_table, search_tables
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_answer

    pattern = pattern_of(progression, mode)
    for_people = output_format in ("table", "markdown")
    with reading(db, where, jobs, memory_limit, quietly=for_people) as corpus:
        source = Source(corpus)
        source.snapshot.require_current()
        needs_chords = pattern.steps or needs_cadence_model(source.snapshot, pattern.cadences)
        if needs_chords and not source.snapshot.is_cached("chords"):
            notify(f"The chords are not cached, so they are found for this search alone. {caching_advice(source)}")
        with progress_bar() as progress:
            if engrave:
                engrave_hits(source.snapshot, pattern, engrave, progress)
            found = find_progression(source.snapshot, pattern, progress)
            rates = progression_rates(source.snapshot, pattern, by, progress) if by else None
        tables = search_tables(source, progression, pattern, found) if for_people else {}
        if by and rates is not None and for_people:
            tables = {"hits": tables["hits"], "rates": rate_table(by, rates)}
        if not for_people and str(pattern) != progression:
            notify(f"Understood as {pattern}")
        print_answer(source, found if rates is None else rates, tables, output_format, console())
        if engrave:
            notify(f"Wrote {engrave}")


def similar(
    piece: Annotated[str, typer.Argument(metavar="PIECE", help="A piece's path, title or piece_id.")],
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many to list.")] = 10,
    output_format: TableFormat = "table",
    where: Where = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """List the pieces whose harmony is nearest to one piece's.

    Key and length are allowed for. With --where, the piece itself need not fit the filter.
    """
    from chromadb_music.corpus import find_piece
    from chromadb_music.corpus.searches import nearest_pieces
    from chromadb_music.report.sections import neighbour_table
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_answer

    with reading(db, where, quietly=output_format in ("table", "markdown")) as corpus:
        source = Source(corpus)
        piece_id = find_piece(source.database.whole, piece)
        found = nearest_pieces(source.snapshot, piece_id, limit)
        print_answer(source, found, {"nearest": neighbour_table(source, piece_id, found)}, output_format, console())
