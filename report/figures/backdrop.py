"""The paper's composers and the built-in reference, in grey behind a corpus that is too small for a trend."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chromadb_music.report.figures.style import GREY
from chromadb_music.report.sections import backdrop, reference_note, reference_pieces
from chromadb_music.report.tables import Source

_PALE, _PALER = "#b4bac4", "#cfd3da"


def draw_known_composers(figure: Figure, axes: Axes, source: Source, x: str, y: str) -> None:
    for (label, rows), marker in zip(backdrop(source).items(), "os", strict=True):
        across, up = ([row[key] for row in rows if row[x] is not None] for key in (x, y))
        axes.scatter(across, up, s=13, marker=marker, color=_PALE, linewidths=0, label=label, zorder=0)
    _explain(figure, axes, source)


def draw_known_pieces(figure: Figure, axes: Axes, source: Source) -> None:
    across, up = ([row[key] for row in reference_pieces(source)] for key in ("tokens", "types"))
    axes.scatter(across, up, s=4, color=_PALER, linewidths=0, label="reference pieces", zorder=0, rasterized=True)
    _explain(figure, axes, source)


def _explain(figure: Figure, axes: Axes, source: Source) -> None:
    axes.legend(loc="upper left")
    figure.supxlabel(textwrap.fill(reference_note(source), 120), fontsize=7, color=GREY, x=0.01, ha="left")
