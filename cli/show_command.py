"""The command that shows one composer, piece or file."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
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
    engrave: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the bars in notation, with numerals, as .svg.")
    ] = None,
    start: Annotated[int, typer.Option(min=0, metavar="N", help="Frames of the chromagram to skip.")] = 0,
    frames: Annotated[int, typer.Option(min=1, metavar="N", help="Frames of the chromagram to show.")] = 64,
    bars: Annotated[str | None, typer.Option(metavar="RANGE", help="Bars to show instead, such as 5-12.")] = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Show a composer's profile, or a piece's key, chords and richness.

    A music file needs no database, and leaves none behind.
    """
    from chromadb_music.corpus import find_composer, find_piece, protect, protect_at
    from chromadb_music.report import chromagram
    from chromadb_music.report.sections import old_reader_warning
    from chromadb_music.report.tables import Source
    from chromadb_music.report.terminal import print_composer, print_piece

    for output in filter(None, [figure, midi, engrave]):  # a file may be shown from a corpus of its own
        protect_at(db, output)
    with _opened(db, name) as (corpus, own_piece, is_stored):
        source = Source(corpus)
        if warning := old_reader_warning(source):
            notify(warning)
        if not (own_piece or figure or midi or engrave or bars) and (composer := find_composer(source.database, name)):
            print_composer(console(), source, composer)
            return
        piece_id = own_piece or find_piece(source.database, name)
        print_piece(console(), source, piece_id, start, frames, bars, is_stored=is_stored)
        if figure:
            from chromadb_music.report.figures import save

            drawn = chromagram(corpus, piece_id, start=start, frames=frames, bars=bars)
            protect(source.database, figure)
            save(drawn, figure)
            check_fonts([drawn.axes[0].get_title(loc="left")])
            notify(f"Wrote {figure}")
        if engrave:
            corpus.engrave(piece_id, engrave, bars=bars)
            notify(f"Wrote {engrave}")
        if midi:
            corpus.write_midi(piece_id, midi)
            notify(f"Wrote {midi}")


@contextmanager
def _opened(db: Path, name: str) -> Iterator[tuple["Corpus", int | None, bool]]:
    """A corpus; the piece_id, if the name is a file's; and whether the corpus is the user's own."""
    from chromadb_music.corpus import Corpus, CorpusError, database_of, file_as_corpus, stored_copy

    if not (os.path.isfile(name) and Path(name).suffix):
        if not db.exists() and Path(name).suffix:
            raise CorpusError(f"There is no file {name}, and no database at {db} to look for it in.")
        with Corpus(db, read_only=True) as corpus:
            yield corpus, None, True
        return
    with ExitStack() as stack:
        piece_id = None
        try:
            corpus = stack.enter_context(Corpus(db, read_only=True))
            piece_id = stored_copy(database_of(corpus), Path(name))
        except CorpusError:
            if db.exists():
                notify(f"{db} cannot be read now, so the file is shown by itself, at the default settings.")
        if piece_id is not None:
            yield corpus, piece_id, True
            return
    with file_as_corpus(Path(name)) as (corpus, piece_id, notices):
        for notice in notices:
            notify(notice)
        yield corpus, piece_id, False
