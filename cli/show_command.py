"""The command that shows one composer, piece or file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chromadb_music.cli.shell import DEFAULT_DATABASE, Database, check_fonts, console, notify

if TYPE_CHECKING:
    from chromadb_music.corpus import Corpus


def show(
    name: Annotated[
        str,
        typer.Argument(
            metavar="COMPOSER|PIECE|FILE", help="A composer; a piece's path, title or piece_id; or any music file."
        ),
    ],
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the chromagram as .png, .svg or .pdf.")
    ] = None,
    midi: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the piece's codewords as a MIDI file.")
    ] = None,
    start: Annotated[int, typer.Option(min=0, metavar="N", help="Frames of the chromagram to skip.")] = 0,
    frames: Annotated[int, typer.Option(min=1, metavar="N", help="Frames of the chromagram to show.")] = 64,
    bars: Annotated[str | None, typer.Option(metavar="RANGE", help="Bars to show instead, such as 5-12.")] = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Show a composer's profile, or a piece's key, chords and richness.

    A music file needs no database, and leaves none behind.
    """
    from chromadb_music.corpus import find_composer, find_piece, protect
    from chromadb_music.report import chromagram
    from chromadb_music.report.sections import old_reader_warning
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_composer, print_piece

    with _opened(db, name) as (corpus, own_piece):
        source = Source(corpus)
        if warning := old_reader_warning(source):
            notify(warning)
        if not (own_piece or figure or midi or bars) and (composer := find_composer(source.database, name)):
            print_composer(console(), source, composer)
            return
        piece_id = own_piece or find_piece(source.database, name)
        print_piece(console(), source, piece_id, start, frames, bars, is_stored=not own_piece)
        if figure:
            from chromadb_music.report.figures import save

            drawn = chromagram(corpus, piece_id, start=start, frames=frames, bars=bars)
            protect(source.database, figure)
            save(drawn, figure)
            check_fonts([drawn.axes[0].get_title(loc="left")])
            notify(f"Wrote {figure}")
        if midi:
            corpus.write_midi(piece_id, midi)
            notify(f"Wrote {midi}")


@contextmanager
def _opened(db: Path, name: str) -> Iterator[tuple["Corpus", int | None]]:
    """The database, or for a file that is not in it a corpus of its own, with the file's piece_id."""
    from chromadb_music.corpus import Corpus, CorpusError, database_of, file_as_corpus, holds_file

    is_file = os.path.isfile(name) and bool(Path(name).suffix)
    if db.exists() or not is_file:
        if not db.exists() and Path(name).suffix:
            raise CorpusError(f"There is no file {name}, and no database at {db} to look for it in.")
        with Corpus(db, read_only=True) as corpus:
            if not is_file or holds_file(database_of(corpus), name):
                yield corpus, None
                return
    with file_as_corpus(Path(name)) as (corpus, piece_id, notices):
        for notice in notices:
            notify(notice)
        yield corpus, piece_id
