"""Figures of groups of pieces, and of pieces over time."""

import math

from chromadb_music.report.figures.style import BLUE, GREY, INK, Plot, as_text, need, new_figure
from chromadb_music.report.sections import SECTIONS, group_table
from chromadb_music.report.tables import Source


def groups_figure(source: Source, tag: str) -> Plot:
    table = group_table(source, tag)
    rows = table.rows if table.excerpt is None else table.excerpt
    figure = new_figure(height=1.3 + 0.21 * len(rows))
    panels = figure.subplots(1, 3, sharey=True)
    measures = {
        "rarefied_types": f"types in {source.settings['rarefaction_tokens']:,} tokens",
        "published_richness": "richness, paper's scale",
        "entropy": "entropy (bits)",
    }
    for axes, (key, label) in zip(panels, measures.items(), strict=True):
        axes.plot(
            [math.nan if row[key] is None else row[key] for row in rows],
            range(len(rows)),
            "o",
            color=BLUE,
            markersize=4.5,
        )
        axes.set(xlabel=label, ylim=(len(rows) - 0.4, -0.6))
        axes.margins(x=0.12)
        axes.grid(axis="y", color="#e6e8ec", linewidth=0.6)
        axes.tick_params(axis="y", length=0)
    panels[0].set_yticks(range(len(rows)), [f"{as_text(row['value'], 28)} ({row['pieces']:,})" for row in rows])
    figure.suptitle(f"{as_text(table.title)} (pieces in brackets)", x=0.01, ha="left", fontsize=10.5)
    return Plot(figure)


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
        years, [row["richness"] for row in rows], s=9, color=BLUE, alpha=0.55, linewidths=0, rasterized=len(rows) > 500
    )
    trend = SECTIONS["piece-trends"](source).rows[0]
    if trend["slope_per_century"] is not None:
        ends = [years[0], years[-1]]
        label = f"{trend['slope_per_century']:+z.2f} ± {trend['slope_se']:.2f} a century"
        axes.plot(
            ends,
            [trend["intercept"] + trend["slope_per_century"] / 100 * year for year in ends],
            color=INK,
            label=label,
        )
        axes.legend(loc="upper left")
    axes.set(title=f"Richness of pieces over time (n = {len(rows):,})", xlabel="year of composition", ylabel="richness")
    return Plot(figure)
