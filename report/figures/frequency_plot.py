"""A composer's counts under the laws that were fitted to them."""

import math

import numpy as np
from numpy.typing import NDArray

from chromadb_music.corpus import CorpusError
from chromadb_music.report.figures.style import DASHES, GREY, SERIES, Plot, as_text, need, new_figure
from chromadb_music.report.sections import stored_result
from chromadb_music.report.tables import Row, Source


def frequency_laws(source: Source, composer: str | None = None) -> Plot:
    """By default, of the longest composer who has a best law."""
    rows, problem = stored_result(source, "frequency_fits", "frequency-fit")
    if problem:
        raise CorpusError(problem)
    lawful = {row["composer"] for row in rows if row["best"]}
    composer = (
        composer or max(source.composers(), key=lambda row: (row["composer"] in lawful, row["tokens"]))["composer"]
    )
    counts = np.array(
        [
            row["tokens"]
            for row in source.rows("select tokens from composer_codeword_counts where composer = ?", composer)
        ]
    )
    need(counts.tolist(), f"codeword of {composer}")
    figure = new_figure()
    axes = figure.subplots()
    values = np.unique(counts)
    axes.loglog(values, [(counts >= value).sum() for value in values], "o", color=GREY, markersize=3, label="counts")
    fits = [row for row in rows if row["composer"] == composer and row["accepted"] and row["law"] != "double_power_law"]
    is_double = any(row["composer"] == composer and row["best"] and row["law"] == "double_power_law" for row in rows)
    for fit, colour, dash in zip(fits, SERIES, DASHES, strict=False):
        high = fit["high_cutoff"] or math.inf
        x = np.geomspace(fit["low_cutoff"], min(high, values[-1]), 100)
        about = f"μ = {fit['mu']:z.2f}, σ = {fit['sigma']:.2f}" if fit["sigma"] else f"exponent {fit['exponent']:z.2f}"
        role = " (best)" if fit["best"] else " (best, as a pair)" * (is_double and not fit["sigma"])
        label = f"{fit['law'].replace('_', ' ')}, {about}{role}"
        axes.loglog(
            x, fit["n"] * _share_above(fit, x) + (counts > high).sum(), color=colour, linestyle=dash, label=label
        )
    axes.set(
        title=f"Codeword frequencies: {as_text(composer)}", xlabel="count n", ylabel="types with a count of n or more"
    )
    axes.set_ylim(bottom=0.7)
    axes.legend(loc="lower left")
    return Plot(figure)


def _share_above(fit: Row, counts: NDArray[np.float64]) -> NDArray[np.float64]:
    low = fit["low_cutoff"]
    if fit["sigma"]:
        tails = np.array(
            [math.erfc((math.log(count) - fit["mu"]) / fit["sigma"] / math.sqrt(2)) for count in (low, *counts)]
        )
        return np.asarray(tails[1:] / tails[0])
    beyond = (fit["high_cutoff"] / low) ** (1 - fit["exponent"]) if fit["high_cutoff"] else 0
    return np.asarray(((counts / low) ** (1 - fit["exponent"]) - beyond) / (1 - beyond))
