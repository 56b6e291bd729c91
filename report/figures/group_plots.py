"""Figures of groups of pieces, and of pieces over time."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from chromadb_music.report.figures.style import BLUE, GREY, INK, SKY, Plot, as_text, need, new_figure
from chromadb_music.report.sections import SECTIONS, group_table, why_no_piece_trend
from chromadb_music.report.tables import Row, Source

_MEASURES = {
    "richness": "richness of pieces",
    "entropy": "entropy of pieces (bits)",
    "filling": "pitch classes in a frame",
}


def groups_figure(source: Source, tag: str) -> Plot:
    table = group_table(source, tag)
    rows = table.rows if table.excerpt is None else table.excerpt
    source.snapshot.require_current()
    found = {
        (row["value"], row["measure"]): row for row in source.rows("from _group_points where tag = ?", rows[0]["tag"])
    }
    unit = next(iter(found.values()))["unit"]
    figure = new_figure(height=1.5 + (0.5 if len(rows) <= 6 else 0.26) * len(rows))
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (measure, label) in zip(panels, _MEASURES.items(), strict=True):
        for place, row in enumerate(rows):
            if points := found.get((row["value"], measure)):
                _draw_group(axes, place, points)
        axes.set(xlabel=label, ylim=(len(rows) - 0.45, -0.55))
        axes.tick_params(axis="y", length=0)
    counts = [len(found[row["value"], "entropy"]["amounts"]) for row in rows]
    names = [f"{as_text(row['value'], 28)} ({count:,})" for row, count in zip(rows, counts, strict=True)]
    panels[0].set_yticks(range(len(rows)), names)
    figure.suptitle(f"{as_text(table.title)} ({unit}s in brackets)", x=0.01, ha="left", fontsize=10.5)
    marks = [
        Line2D([], [], color=SKY, marker="o", markersize=4, linestyle=""),
        Line2D([], [], color=INK, marker="D", markersize=4),
    ]
    one = "a composer's mean over their pieces" if unit == "composer" else "a piece"
    figure.legend(marks, [one, "the mean of those, with its 95% interval"], loc="outside lower center", ncols=2)
    return Plot(figure)


def _draw_group(axes: Axes, place: int, points: Row) -> None:
    amounts, is_dense = points["amounts"], len(points["amounts"]) > 200
    # Steps of the golden ratio spread the points evenly, and alike on every run.
    heights = [place + 0.6 * ((0.5 + 0.618034 * step) % 1 - 0.5) for step in range(len(amounts))]
    axes.scatter(amounts, heights, s=4 if is_dense else 12, color=SKY, alpha=0.75, linewidths=0, rasterized=is_dense)
    if points["reach"] is not None:
        low, high = points["mean"] - points["reach"], points["mean"] + points["reach"]
        # Entropy and filling lie between 0 and 12.
        ends = (low, high) if points["measure"] == "richness" else (max(low, 0), min(high, 12))
        axes.plot(ends, [place] * 2, color=INK, linewidth=1.4)
    axes.plot(points["mean"], place, "D", color=INK, markersize=4)


def piece_trend(source: Source) -> Plot:
    rows = source.rows(
        "select year, richness from piece_richness where year is not null and richness is not null order by all"
    )
    need(rows, "piece with a richness and a year of composition")
    figure = new_figure()
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.6)
    years = [row["year"] for row in rows]
    axes.scatter(
        years,
        [row["richness"] for row in rows],
        s=9 if len(rows) > 50 else 24,
        color=BLUE,
        alpha=0.55,
        linewidths=0,
        rasterized=len(rows) > 500,
    )
    trend = SECTIONS["piece-trends"](source).rows[0]
    if reason := why_no_piece_trend(source, trend):
        figure.supxlabel(textwrap.fill(reason, 110), fontsize=8, x=0.01, ha="left")
    else:
        ends = [years[0], years[-1]]
        label = f"{trend['slope_per_century']:+z.2f} a century" + (
            f" (95%: {trend['low']:+z.2f} to {trend['high']:+z.2f})" if trend.get("low") is not None else ""
        )
        axes.plot(
            ends,
            [trend["intercept"] + trend["slope_per_century"] / 100 * year for year in ends],
            color=INK,
            label=label,
        )
        axes.legend(loc="upper left")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title=f"Richness of pieces over time (n = {len(rows):,})", xlabel="year of composition", ylabel="richness")
    return Plot(figure)
