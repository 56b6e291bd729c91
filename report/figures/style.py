"""What all figures share: style, colours that survive colour blindness, and labels that do not collide."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import IO, Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from chromadb_music.corpus import CorpusError, UsageError, replacing
from chromadb_music.report.tables import printable

# The palette of Okabe and Ito.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
MARKERS = "os^Dv*"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
INK, GREY = "#222222", "#a0a0a0"

_STYLE: Any = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titley": 1.0,  # else each drawing measures the axes to place the title
    "axes.formatter.useoffset": False,  # an offset would stand where the title does
    "figure.constrained_layout.w_pad": 0.08,  # a long label comes out wider in print than it was measured
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "chromadb",
}
_LABEL_OFFSETS = [
    (distance * across, distance * up)
    for distance in (5, 12, 22, 34)
    for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
]


@dataclass
class Plot:
    figure: Figure
    # Points that answer to the pointer in the HTML page: axes, x, y, composer and text.
    hotspots: list[tuple[Axes, float, float, str, str]] = field(default_factory=list)


@cache
def _fonts() -> dict[str, str]:
    """The usual font, then those installed that have Chinese, Japanese or Korean, with their files."""
    wide = re.compile(
        r"CJK|Source Han|WenQuanYi|PingFang|Hiragino|YaHei|Yu Gothic|Malgun|Meiryo|Arial Unicode|Droid Sans Fallback"
    )
    fallbacks = sorted({font.name for font in font_manager.fontManager.ttflist if wide.search(font.name)})[:6]
    return {
        name: font_manager.findfont(font_manager.FontProperties(family=[name])) for name in ("DejaVu Sans", *fallbacks)
    }


def font_notice(texts: Iterable[str]) -> str | None:
    """If no font has some letter of the texts."""
    letters = {ord(letter) for text in texts for letter in text if letter.isalpha() and not letter.isascii()}
    for file in _fonts().values():
        letters -= font_manager.get_font(file).get_charmap().keys()
    if not letters:
        return None
    return (
        f"No installed font has {''.join(map(chr, sorted(letters)[:8]))}, so a figure may show boxes instead. "
        f"Install one such as Noto Sans CJK, and delete Matplotlib's list of fonts from its cache folder."
    )


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE | {"font.family": list(_fonts())}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        yield


def new_figure(width: float = 7.2, height: float = 4.6) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def thin_ticks(figure: Figure) -> None:
    """Across many decades, minor ticks merge into a smear and take longer to draw than the data."""
    for axes in figure.axes:
        for axis, ends in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
            if axis.get_scale() == "log" and max(ends) > 1000 * min(ends):
                axis.minorticks_off()


def need(rows: Sequence[object], what: str) -> None:
    if not rows:
        raise CorpusError(f"There is no {what} to draw.")


def as_text(name: str, longest: int = 40) -> str:
    """A user's words, short enough to fit and never read as mathematics."""
    name = printable(name)
    return (name if len(name) <= longest else name[: longest - 1] + "…").replace("$", r"\$")


def check_format(file_format: str) -> None:
    if file_format not in ("png", "svg", "pdf"):
        raise UsageError(f"A figure is written as png, svg or pdf, not {file_format!r}.")


def save(figure: Figure, file: Path) -> None:
    file_format = file.suffix.lower().lstrip(".")
    check_format(file_format)
    with replacing(file) as draft, draft.open("wb") as stream:
        write(figure, stream, file_format)


def write(figure: Figure, stream: IO[bytes], file_format: str, dpi: int = 300) -> None:
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    with styled():
        _fix_layout(figure)
        figure.savefig(stream, format=file_format, dpi=dpi, metadata=undated)


def _fix_layout(figure: Figure) -> None:
    """While a figure has a layout engine, even an idle one, saving draws it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with matplotlib.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def label_points(axes: Axes, labels: Iterable[tuple[float, float, str]], points: Iterable[tuple[float, float]]) -> None:
    """Put each label where it covers no other label and no point. One that finds no room is left out."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    _fix_layout(figure)  # the positions must hold from here on
    frame = axes.get_window_extent()
    taken = [Bbox.from_bounds(x - 3, y - 3, 6, 6) for x, y in axes.transData.transform(list(points))]
    if legend := axes.get_legend():
        taken.append(legend.get_window_extent())
    for x, y, text in labels:
        label = axes.annotate(text, (x, y), (0, 0), textcoords="offset points", fontsize=7.5, color=INK)
        for across, up in _LABEL_OFFSETS:
            label.set_position((across, up))
            label.set_horizontalalignment("left" if across > 0 else "right" if across < 0 else "center")
            label.set_verticalalignment("bottom" if up > 0 else "top" if up < 0 else "center")
            box = label.get_window_extent().padded(1)
            inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
            if inside and not box.count_overlaps(taken):
                taken.append(box)
                label.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5})
                leader = {"arrowstyle": "-", "color": INK, "linewidth": 0.4, "shrinkA": 0, "shrinkB": 2}
                axes.annotate("", (x, y), (across, up), textcoords="offset points", arrowprops=leader)
                break
        else:
            label.remove()
