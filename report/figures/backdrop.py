"""The paper's composers and the built-in reference, in grey behind a corpus that is too small for a trend."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chromadb_music.report.figures.style import BLUE, DASHES, Plot, as_text, label_points, need, new_figure
from chromadb_music.report.sections import backdrop, places_of, reference_note, reference_pieces
from chromadb_music.report.tables import Source

_SOFT, _PALE, _PALER = "#566070", "#b4bac4", "#cfd3da"


def among_the_known(source: Source) -> Plot:
    """Richness over time. A few composers stand on the paper's scale, and a single piece on the line for pieces."""
    is_one_piece = source.summary()["pieces"] == 1
    if is_one_piece:
        (piece,) = source.rows("select piece_id, composer from piece_stats")
        rows = [piece | place for place in places_of(source, piece["piece_id"])]
    else:
        rows = [
            row | {"richness": row["published_richness"]}
            for row in source.composers()
            if row["published_richness"] is not None
        ]
    need(rows, "composer")
    figure = new_figure(height=5.2)
    axes = figure.subplots()
    dated = [(row["year"], row["richness"], row["composer"]) for row in rows if row["year"] is not None]
    if dated:
        axes.scatter(
            [x for x, _, _ in dated], [y for _, y, _ in dated], s=36, color=BLUE, zorder=3, label="this corpus"
        )
    for row, dash in zip((row for row in rows if row["year"] is None), DASHES, strict=False):
        label = f"{as_text(row['composer'], 30)}, undated"
        axes.axhline(row["richness"], color=BLUE, linewidth=1, linestyle=dash, label=label)
    axes.margins(0.08)
    if is_one_piece:
        axes.set(title="Harmonic richness among known pieces", xlabel="year", ylabel="richness on their Heaps line")
        draw_known_pieces(figure, axes, source, "year", "richness")
    else:
        axes.set(title="Harmonic richness among known composers", ylabel="richness on the paper's scale")
        axes.set_xlabel("year, (birth + 20 + death) / 2")
        draw_known_composers(figure, axes, source, "year", "published_richness")
    label_points(axes, [(x, y, as_text(name, 26)) for x, y, name in dated], [(x, y) for x, y, _ in dated])
    return Plot(figure, [(axes, x, y, name, f"{name}\nrichness {y:+z.2f}") for x, y, name in dated])


def draw_known_composers(figure: Figure, axes: Axes, source: Source, x: str, y: str) -> None:
    for (label, rows), marker in zip(backdrop(source).items(), "os", strict=True):
        across, up = ([row[key] for row in rows if row[x] is not None] for key in (x, y))
        axes.scatter(across, up, s=13, marker=marker, color=_PALE, linewidths=0, label=label, zorder=0)
    _explain(figure, axes, source)


def draw_known_pieces(figure: Figure, axes: Axes, source: Source, x: str, y: str) -> None:
    across, up = ([row[key] for row in reference_pieces(source) if row[x] is not None] for key in (x, y))
    axes.scatter(across, up, s=4, color=_PALER, linewidths=0, label="reference pieces", zorder=0, rasterized=True)
    _explain(figure, axes, source)


def _explain(figure: Figure, axes: Axes, source: Source) -> None:
    axes.legend(loc="upper left")
    figure.supxlabel(textwrap.fill(reference_note(source), 120), fontsize=7, color=_SOFT, x=0.01, ha="left")
