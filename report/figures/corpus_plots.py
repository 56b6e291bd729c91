"""Figures of what the corpus holds."""

import math

from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator, NullFormatter

from chromadb_music.harmony import key_of
from chromadb_music.report.figures.style import (
    BLUE,
    DASHES,
    INK,
    ORANGE,
    SERIES,
    VERMILION,
    Plot,
    as_text,
    need,
    new_figure,
)
from chromadb_music.report.sections import SECTIONS, changes_of, frames_of, labelled_key, stored_result
from chromadb_music.report.tables import Row, Source

_LONGEST_COMPOSERS = "select composer from composer_stats order by tokens desc, composer limit 5"


def piece_chromagram(source: Source, piece_id: int, start: int, frames: int, bars: str | None = None) -> Plot:
    rows = frames_of(source, piece_id, start, frames, bars)
    need(rows, f"codeword of piece {piece_id} from frame {start} on")
    (piece,) = source.rows("from piece_stats where piece_id = ?", piece_id)
    piece["key_name"] = labelled_key(source, piece_id) or piece["key_name"]
    figure = new_figure(height=3.3)
    axes = figure.subplots()
    bits = [[bool(row["codeword"] & 2048 >> pitch_class) for row in rows] for pitch_class in range(12)]
    edges = range(rows[0]["frame"], rows[-1]["frame"] + 2)
    colours = ListedColormap(["#f0f2f5", BLUE])
    axes.pcolormesh(
        edges,
        range(13),
        bits,
        cmap=colours,
        vmin=0,
        vmax=1,
        edgecolors="white",
        linewidth=30 / max(len(rows), 40),
    )
    axes.set_yticks([index + 0.5 for index in range(12)], key_of(piece["key_name"]).note_names)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    title = source.rows(f"from {source.titles} where piece_id = ?", piece_id)[0]["title"]
    axes.set_title(f"{as_text(piece['composer'], 30)}: {as_text(title)} ({piece['key_name']})")
    axes.set_xlabel("frame")
    if barlines := changes_of(rows, "bar_ordinal"):
        labelled = barlines[:: math.ceil(len(barlines) / 20)]
        axes.set_xticks(
            [row["frame"] for _, row in labelled], [as_text(row["bar"], 6) for _, row in labelled], ha="left"
        )
        axes.vlines([row["frame"] for _, row in barlines], 0, 12, color=INK, linewidth=min(0.6, 15 / len(barlines)))
        axes.set(xlabel="bar", ylim=(0, 13.4))
    keys = changes_of(rows, "key_name")
    for (at, row), until in zip(keys, [*(at for at, _ in keys[1:]), len(rows)], strict=False):
        axes.plot([row["frame"] + 0.2, row["frame"] + until - at - 0.2], [12.25] * 2, color=VERMILION, linewidth=1.5)
        if until - at >= len(rows) / 10:
            axes.text(row["frame"] + 0.2, 12.5, row["key_name"], color=VERMILION, fontsize=8)
    _write_numerals(axes, rows)
    axes.set_xlim(edges[0], edges[-1])
    return Plot(figure)


def _write_numerals(axes: Axes, rows: list[Row]) -> None:
    """Each under the frame at which it starts, on the first of three lines that has room for it."""
    free_from = [0.0] * 3
    for at, row in (numerals := changes_of(rows, "numeral")):
        for line in [line for line, free in enumerate(free_from) if free <= at][:1]:
            axes.text(row["frame"] + 0.1, -0.3 - 0.85 * line, row["numeral"], fontsize=7, va="top", color=INK)
            free_from[line] = at + (len(row["numeral"]) + 0.7) * len(rows) / 115
    if numerals:
        axes.set_ylim(bottom=-0.4 - 0.85 * sum(map(bool, free_from)))


def chromagram(source: Source) -> Plot:
    """A piece of middling length by the longest composer."""
    pieces = source.rows(
        "select piece_id from piece_stats qualify row_number() over (partition by composer order by tokens, path) "
        "= (count(*) over (partition by composer) + 1) // 2 "
        "order by sum(tokens) over (partition by composer) desc, path limit 1"
    )
    need(pieces, "analysed piece")
    return piece_chromagram(source, pieces[0]["piece_id"], 0, 64)


def distributions(source: Source) -> Plot:
    rows = SECTIONS["distributions"](source).rows
    need(rows, "analysed piece")
    figure = new_figure(height=3.6)
    for axes, level in zip(figure.subplots(1, 2), ("pieces", "composers"), strict=True):
        for measure, label, style, colour in (
            ("tokens", "length L", "o-", BLUE),
            ("types", "vocabulary V", "s--", VERMILION),
        ):
            bins = [row for row in rows if (row["level"], row["measure"]) == (level, measure)]
            centres = [(row["low"] * row["high"]) ** 0.5 for row in bins]
            axes.loglog(
                centres,
                [row["density"] for row in bins],
                style,
                color=colour,
                label=label,
                markersize=3.5,
                linewidth=1,
            )
        axes.set(title=level.capitalize(), xlabel="tokens or types", ylabel="probability mass")
        axes.xaxis.set_minor_formatter(NullFormatter())
        fits, problem = stored_result(source, "tail_fit", "tail-fit")
        if level == "composers" and not problem and fits[0]["accepted"]:
            fit = fits[0]
            ends = [fit["cutoff"], max(row["tokens"] for row in source.composers())]
            height = fit["n"] / fit["composers"] * (fit["exponent"] - 1) / fit["cutoff"]
            line = [height * (length / fit["cutoff"]) ** -fit["exponent"] for length in ends]
            axes.loglog(ends, line, color=INK, label=f"tail: {fit['exponent']:.2f} ± {fit['exponent_se']:.2f}")
        axes.legend(loc="lower left")
    return Plot(figure)


def keys(source: Source) -> Plot:
    rows = sorted(SECTIONS["keys"](source).rows, key=lambda row: row["tonic"])
    need([row for row in rows if row["pieces"]], "analysed piece")
    figure = new_figure(height=3.2)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, mode, colour in zip(panels, ("major", "minor"), (BLUE, ORANGE), strict=True):
        in_mode = [row for row in rows if row["mode"] == mode]
        axes.bar([row["key_name"].split()[0] for row in in_mode], [row["pieces"] for row in in_mode], color=colour)
        axes.set(title=f"{mode.capitalize()} keys", xlabel="tonic")
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    panels[0].set_ylabel("pieces")
    return Plot(figure)


def _composer_curves(source: Source, view: str, x: str, y: str) -> list[tuple[str, list[float], list[float]]]:
    names = [row["composer"] for row in source.rows(_LONGEST_COMPOSERS)]
    need(names, "analysed piece")
    rows = source.rows(
        f"select composer, {x}, {y} from {view} where composer in ({', '.join('?' * len(names))}) order by {x}",
        *names,
    )
    own = {name: [row for row in rows if row["composer"] == name] for name in names}
    return [(as_text(name), [row[x] for row in own[name]], [row[y] for row in own[name]]) for name in names]


def rank_frequency(source: Source) -> Plot:
    curves = _composer_curves(source, "composer_codeword_counts", "rank", "tokens")
    corpus = SECTIONS["rank-frequency"](source).rows
    figure = new_figure()
    axes = figure.subplots()
    axes.loglog([row["rank"] for row in corpus], [row["tokens"] for row in corpus], color=INK, linewidth=2)
    for (_, ranks, tokens), colour, dash in zip(curves, SERIES, DASHES, strict=False):
        axes.loglog(ranks, tokens, color=colour, linestyle=dash, linewidth=1.2)
    axes.legend(list(axes.lines), ["whole corpus", *(name for name, _, _ in curves)], loc="lower left")
    axes.set(title="Rank and frequency of codewords", xlabel="rank", ylabel="tokens")
    return Plot(figure)


def growth(source: Source) -> Plot:
    curves = _composer_curves(source, "vocabulary_growth", "tokens", "types")
    figure = new_figure()
    axes = figure.subplots()
    for (_, tokens, types), colour, dash in zip(curves, SERIES, DASHES, strict=False):
        axes.loglog(tokens, types, color=colour, linestyle=dash, linewidth=1.2)
    axes.legend(list(axes.lines), [name for name, _, _ in curves], loc="lower right")
    axes.set(title="Vocabulary growth within a composer", xlabel="tokens read", ylabel="types met")
    return Plot(figure)
