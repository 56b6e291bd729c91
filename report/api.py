"""The public functions. Matplotlib is imported only when one is called."""

from __future__ import annotations

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from chromadb_music.corpus import Corpus, CorpusError, UsageError, database_of, find_composer, protect, replacing
from chromadb_music.report.tables import Source

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = (
    "chromagram",
    "distributions",
    "heaps_composers",
    "heaps_pieces",
    "richness_trend",
    "scatter_matrix",
    "correlations",
    "keys",
    "rank_frequency",
    "growth",
    "robustness",
    "piece_trend",
    "groups",
    "frequency_laws",
    "fifths",
)


def figure(corpus: Corpus, name: str, *, by: str = "mode", composer: str | None = None) -> Figure:
    """One of FIGURES. Raises CorpusError, saying why, if the corpus gives nothing to draw.

    `by` is the tag for `groups`, and `composer` the composer for `frequency_laws`.
    """
    from chromadb_music.report.figures import draw

    if name not in FIGURES:
        raise UsageError(f"There is no figure {name!r}. Choose from {', '.join(FIGURES)}.")
    return draw(
        Source(corpus), name, by, composer and (find_composer(database_of(corpus), composer) or composer)
    ).figure


def chromagram(corpus: Corpus, piece_id: int, *, start: int = 0, frames: int = 64, bars: str | None = None) -> Figure:
    """The codewords of a piece, from `start` frames after its first sound, or in `bars` such as "5-12"."""
    from chromadb_music.report.figures import piece_chromagram, styled

    with styled():
        return piece_chromagram(Source(corpus), piece_id, start, frames, bars).figure


def write_figures(
    corpus: Corpus, folder: str | os.PathLike[str], *, format: str = "png", by: str = "mode"
) -> dict[str, Path | str]:
    """Write FIGURES as png, svg or pdf. Gives each name its file, or the reason why it has none."""
    return figure_files(Source(corpus), Path(folder), format, by)


def figure_files(source: Source, folder: Path, format: str, by: str, has_fifths: bool = False) -> dict[str, Path | str]:
    """The line of fifths is slow to work out for a large corpus, unless the source has it already."""
    from chromadb_music.report.figures import check_format, draw, save
    from chromadb_music.report.sections import fifths_are_quick

    check_format(format)
    outcomes: dict[str, Path | str] = {}
    for name in FIGURES:
        file = folder / f"{name}.{format}"
        try:
            if name == "fifths" and not (has_fifths or fifths_are_quick(source)):
                command = source.command(f"report fifths --figures {shlex.quote(str(folder))}")
                raise CorpusError(f"It is slow for so many notes. To draw it: `{command}`")
            plot = draw(source, name, by)
        except CorpusError as reason:
            outcomes[name] = (
                f"{reason} The {file.name} in the folder is from an earlier run." if file.exists() else str(reason)
            )
        else:
            protect(source.database, file)
            save(plot.figure, file)
            outcomes[name] = file
    return outcomes


def write_html(corpus: Corpus, file: str | os.PathLike[str], *, contents: bool = True) -> None:
    """Write the whole report as one page that needs no network. Without `contents`, it holds no piece's music."""
    from chromadb_music.report.page import render

    protect(database_of(corpus), Path(file))
    page = render(Source(corpus, shared=True), contents)
    with replacing(Path(file)) as draft:
        draft.write_text(page, encoding="utf-8")
