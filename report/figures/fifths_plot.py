"""The figure of the line of fifths."""

import numpy as np

from chromadb_music.report.figures.richness_plots import name_composers
from chromadb_music.report.figures.style import BLUE, INK, VERMILION, Plot, need, new_figure
from chromadb_music.report.sections import SPELLINGS, fifths_rows
from chromadb_music.report.tables import Source


def fifths(source: Source) -> Plot:
    """Written and estimated spellings have a panel each."""
    composers, trends = fifths_rows(source)
    dated = [row for row in composers if row["year"] is not None]
    need(dated, "composer with both dates")
    kinds = list(dict.fromkeys(row["is_spelled"] for row in dated))
    figure = new_figure(height=1.2 + 3.4 * len(kinds))
    panels = dict(zip(kinds, figure.subplots(len(kinds), sharex=True, squeeze=False)[:, 0], strict=True))
    points = {kind: [row for row in dated if row["is_spelled"] == kind] for kind in kinds}
    for kind, axes in panels.items():
        years = [row["year"] for row in points[kind]]
        colour, marker = (BLUE, "o") if kind else (VERMILION, "s")
        axes.scatter(years, [row["span"] for row in points[kind]], s=16, color=colour, marker=marker, zorder=3)
        for trend in (one for one in trends if (one["is_spelled"], one["measure"]) == (kind, "span")):
            ends = np.array([min(years), max(years)])
            label = f"{trend['slope_per_century']:+z.2f} ± {trend['slope_se']:.2f} a century"
            label += "" if trend["richness_rho"] is None else f"; ρ with richness {trend['richness_rho']:z.2f}"
            axes.plot(ends, trend["intercept"] + trend["slope_per_century"] / 100 * ends, color=INK, label=label)
            axes.legend(loc="upper left")
        axes.margins(0.1)
        axes.set(title=f"The line of fifths, by {SPELLINGS[kind]} spellings", ylabel="mean span of a piece (fifths)")
    figure.axes[-1].set_xlabel("year, (birth + 20 + death) / 2")
    for kind, axes in panels.items():
        widest = sorted((row | {"tokens": row["pieces"]} for row in points[kind]), key=lambda row: -row["span"])
        name_composers(axes, widest, "year", "span")
    return Plot(figure)
