"""Figures of the Heaps fits and of richness."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from chromadb_music.corpus import CorpusError
from chromadb_music.report.figures.backdrop import among_the_known, draw_known_composers, draw_known_pieces
from chromadb_music.report.figures.style import (
    BLUE,
    DASHES,
    GREY,
    INK,
    MARKERS,
    SERIES,
    SKY,
    Plot,
    as_text,
    label_points,
    need,
    new_figure,
)
from chromadb_music.report.sections import (
    METRICS,
    SECTIONS,
    correlation_rows,
    needs_backdrop,
    stored_result,
    why_no_richness,
)
from chromadb_music.report.tables import Row, Source

_LABELS, _YEARS_FOR_COLOURS = 26, 20


def _describe(row: Row) -> str:
    text = f"{row['composer']}\nL = {row['tokens']:,}, V = {row['types']:,}"
    text += f"\nyear {row['year']:.0f}" if row["year"] is not None else ""
    return text + (f"\nrichness {row['richness']:+z.2f}" if row["richness"] is not None else "")


def _fitted_composers(source: Source) -> list[Row]:
    return [row for row in source.composers() if row["tokens"] >= source.settings["min_composer_tokens"]]


def name_composers(axes: Axes, rows: list[Row], x: str, y: str) -> None:
    """The richest and poorest, the first along the axis, and the longest, as far as there is room."""
    extremes = [*rows[:3], *rows[-3:], min(rows, key=lambda row: row[x])]
    notable = {row["composer"]: row for row in extremes + sorted(rows, key=lambda row: -row["tokens"])}
    surnames = Counter((row["composer"].split() or [""])[-1] for row in rows)
    labels = []
    for name, row in list(notable.items())[:_LABELS]:
        *given, surname = name.split() or [name]
        initials = "".join(f"{word[0]}." for word in given if word[0].isupper())
        is_enough = surnames[surname] == 1 and len(surname) > 2
        labels.append((row[x], row[y], as_text(surname if is_enough else f"{initials} {surname}".strip(), 22)))
    label_points(axes, labels, [(row[x], row[y]) for row in rows])


def _heaps(rows: list[Row], fit: Row, title: str, **dots: Any) -> tuple[Plot, Axes]:
    figure = new_figure()
    axes = figure.subplots()
    dated = [row for row in rows if row["year"] is not None]
    if undated := [row for row in rows if row["year"] is None]:
        lengths, sizes = [row["tokens"] for row in undated], [row["types"] for row in undated]
        axes.scatter(lengths, sizes, marker="x", color=GREY, linewidths=0.6, label="no year", **dots)
    if dated and np.ptp([row["year"] for row in dated]) < _YEARS_FOR_COLOURS:
        axes.scatter(
            [row["tokens"] for row in dated], [row["types"] for row in dated], color=BLUE, linewidths=0, **dots
        )
    elif dated:
        lengths, sizes = [row["tokens"] for row in dated], [row["types"] for row in dated]
        points = axes.scatter(lengths, sizes, c=[row["year"] for row in dated], cmap="viridis", linewidths=0, **dots)
        figure.colorbar(points, label="year", aspect=30).solids.set_alpha(1)  # type: ignore[union-attr]
    if fit["alpha"] is not None:
        ends = np.array([min(row["tokens"] for row in rows), max(row["tokens"] for row in rows)], dtype=float)
        line = 10 ** fit["log10_k"] * ends ** fit["alpha"]
        axes.plot(ends, line, color=INK, linewidth=1.2, label=f"α = {fit['alpha']:z.3f} ± {fit['alpha_se']:.3f}")
        for sign, label in ((1, rf"$\pm\sigma_c$ = {fit['sigma_c']:.2f}"), (-1, None)):
            axes.plot(
                ends,
                line * 10 ** (sign * fit["sigma_c"]),
                color=INK,
                linewidth=0.7,
                linestyle="--",
                label=label,
            )
    if undated or fit["alpha"] is not None:
        axes.legend(loc="upper left")
    axes.set(
        xscale="log",
        yscale="log",
        title=title,
        xlabel="length L (tokens)",
        ylabel="vocabulary size V (types)",
    )
    return Plot(figure), axes


def heaps_composers(source: Source) -> Plot:
    rows = _fitted_composers(source)
    need(rows, "composer")
    plot, axes = _heaps(rows, source.fit("composers"), f"Heaps' law for composers (n = {len(rows):,})", s=24)
    if needs_backdrop(source):
        draw_known_composers(plot.figure, axes, source, "tokens", "types")
    axes.margins(0.08)
    name_composers(axes, rows, "tokens", "types")
    plot.hotspots = [(axes, row["tokens"], row["types"], row["composer"], _describe(row)) for row in rows]
    return plot


def heaps_pieces(source: Source) -> Plot:
    # Mixed, so that no composer's colour lies on top of all the others.
    rows = source.rows("select tokens, types, year from piece_stats order by md5(path)")
    need(rows, "analysed piece")
    dense = len(rows) > 500
    title = f"Heaps' law for pieces (n = {len(rows):,})"
    plot, axes = _heaps(rows, source.fit("pieces"), title, s=5 if dense else 20, alpha=0.7, rasterized=dense)
    if needs_backdrop(source):
        draw_known_pieces(plot.figure, axes, source, "tokens", "types")
    return plot


def richness_trend(source: Source) -> Plot:
    if needs_backdrop(source):
        return among_the_known(source)
    if reason := why_no_richness(source):
        raise CorpusError(reason)
    rows = [row for row in source.composers() if row["year"] is not None and row["richness"] is not None]
    need(rows, "composer with both dates")
    intervals = {row["composer"]: row for row in SECTIONS["intervals"](source).rows}
    # The interval from two or three pieces spans the whole plot, and would hide the others.
    well_known = {row["composer"] for row in source.rows("select composer from composer_stats where pieces >= 5")}
    years, values = [row["year"] for row in rows], [row["richness"] for row in rows]
    figure = new_figure(height=5.2)
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.6)
    if bars := [
        (row["year"], bar["richness_low"], bar["richness_high"])
        for row in rows
        if (bar := intervals[row["composer"]])["richness_low"] is not None and row["composer"] in well_known
    ]:
        at, lows, highs = zip(*bars, strict=True)
        axes.vlines(at, lows, highs, color=SKY, linewidth=0.8, alpha=0.55, label="95% interval, from 5 pieces")
    axes.scatter(years, values, s=16, color=BLUE, zorder=3, label="composer")
    trend = source.trends()[0]
    if trend["slope_per_century"] is not None:
        ends = np.array([min(years), max(years)])
        label = f"{trend['slope_per_century']:+z.2f} ± {trend['slope_se']:.2f} a century"
        axes.plot(
            ends,
            trend["intercept"] + trend["slope_per_century"] / 100 * ends,
            color=INK,
            linewidth=1.2,
            label=label,
        )
    axes.set_ylim(min(values) - 0.7, max(values) + 0.7)
    axes.margins(x=0.08)
    axes.set(
        title="Harmonic richness over time",
        xlabel="year, (birth + 20 + death) / 2",
        ylabel="relative richness R",
    )
    figure.legend(loc="outside lower center", ncols=3)

    name_composers(axes, rows, "year", "richness")
    return Plot(figure, [(axes, row["year"], row["richness"], row["composer"], _describe(row)) for row in rows])


def scatter_matrix(source: Source) -> Plot:
    values: dict[str, list[float]] = defaultdict(list)
    for row in source.rows("from composer_metrics order by composer"):
        values[row["metric"]].append(np.nan if row["value"] is None else row["value"])
    need(values["year"], "composer")
    metrics = [metric for metric in METRICS if not np.isnan(values[metric]).all()]
    figure = new_figure(9, 9)
    figure.set_layout_engine("none")  # solving the layout of 36 panels takes seconds
    side = len(metrics) - 1
    grid = figure.add_gridspec(side, side, left=0.075, right=0.98, bottom=0.08, top=0.965, wspace=0.1, hspace=0.1)
    for down, y in enumerate(metrics[1:]):
        for across, x in enumerate(metrics[: down + 1]):
            axes = figure.add_subplot(grid[down, across])
            axes.plot(
                values[x],
                values[y],
                "o",
                color=BLUE,
                markersize=min(max(22 / len(values[x]) ** 0.45, 2), 6),
                alpha=0.9 if len(values[x]) < 30 else 0.6,
                markeredgewidth=0,
                rasterized=True,
            )
            for axis, metric, is_outer in ((axes.xaxis, x, y == metrics[-1]), (axes.yaxis, y, across == 0)):
                if is_outer:
                    axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5]))
                    axis.set_label_text(METRICS[metric])
                else:
                    axis.set_ticks([])
            # The same limits along a row and a column, even where a composer lacks one of the two measures.
            for set_limits, metric in ((axes.set_xlim, x), (axes.set_ylim, y)):
                least, most = np.nanmin(values[metric]), np.nanmax(values[metric])
                margin = 0.15 * (most - least) or 0.5
                set_limits(least - margin, most + margin)
            axes.tick_params(labelsize=7.5)
            axes.tick_params("x", labelrotation=45)
    figure.suptitle("The composers' measures against each other", x=0.075, y=0.99, ha="left", fontsize=10.5)
    return Plot(figure)


def correlations(source: Source) -> Plot:
    rows = correlation_rows(source)
    need([row for row in rows if row["pearson"] is not None], "correlation, which needs 3 composers,")
    matrix = np.array([row["pearson"] for row in rows], dtype=float).reshape(9, 9)
    figure = new_figure(height=5.6)
    axes = figure.subplots()
    image = axes.pcolormesh(np.arange(9), np.arange(9), matrix, cmap="RdBu_r", vmin=-1, vmax=1)
    for (down, across), value in np.ndenumerate(matrix):
        colour = "white" if abs(value) > 0.6 else INK
        axes.text(
            across,
            down,
            "–" if np.isnan(value) else f"{value:z.2f}",
            ha="center",
            va="center",
            color=colour,
            fontsize=8.5,
        )
    axes.set_xticks(range(9), METRICS.values(), rotation=35, ha="right")
    axes.set_yticks(range(9), METRICS.values())
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    axes.set_title("Correlations between the composers' measures")
    figure.colorbar(image, label="Pearson's ρ", aspect=30)
    return Plot(figure)


def robustness(source: Source) -> Plot:
    rows, problem = stored_result(source, "robustness", "robustness")
    if problem:
        raise CorpusError(problem)
    need([row for row in rows if row["alpha"] is not None], "fit in the robustness grid")
    figure = new_figure(height=3.6)
    panels = figure.subplots(1, 2)
    for index, frame in enumerate(sorted({row["frame_beats"] for row in rows})):
        cells = [row for row in rows if row["frame_beats"] == frame]
        style: dict[str, Any] = {
            "color": SERIES[index % 6],
            "marker": MARKERS[index % 6],
            "linestyle": DASHES[index % 6],
        }
        for axes, key in zip(panels, ("alpha", "richness_correlation"), strict=True):
            values = np.array([row[key] for row in cells], dtype=float)
            label = f"{frame:g}" if key == "alpha" else None
            axes.plot([row["threshold"] for row in cells], values, markersize=4, linewidth=1, label=label, **style)
    panels[0].set(title="Heaps exponent", xlabel="threshold (beats)", ylabel="α")
    panels[1].set(title="Agreement of richness", xlabel="threshold (beats)", ylabel="ρ with the current settings")
    figure.legend(loc="outside lower center", ncols=6, title="beats to a frame")
    return Plot(figure)
