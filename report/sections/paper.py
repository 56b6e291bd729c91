"""The sections for the paper's other tables and figures."""

from chromadb_music.report.sections.advice import why_no_richness
from chromadb_music.report.tables import Row, Source, Table, columns

METRICS = {
    "year": "year",
    "log_tokens": "log L",
    "log_types": "log V",
    "type_token_ratio": "V / L",
    "guiraud": "Guiraud",
    "herdan": "Herdan",
    "richness": "richness",
    "entropy": "entropy",
    "filling": "filling",
}


def distributions(source: Source) -> Table:
    rows = source.rows("from size_distributions order by level desc, measure, low")
    shown = columns("level", "measure", "low|from|,", "high|to|,", "members|count|,", "density||.2e")
    return Table("Distributions of length and vocabulary size", shown, rows)


def keys(source: Source) -> Table:
    rows = source.rows("from key_counts order by pieces desc, mode, tonic")
    return Table("Pieces per key", columns("key_name|key", "pieces||,", "share||.1%"), rows)


def rankings(source: Source) -> Table:
    rows = source.rows(
        "select metric, band, rank, composer, value from composer_rankings where band is not null "
        "order by list_position(['richness', 'entropy', 'filling'], metric), rank"
    )
    shown = columns("metric", "band", "rank|#|d", "composer", "value||z.3f")
    return Table("Top, middle and bottom composers", shown, rows, list(filter(None, [why_no_richness(source)])))


def vocabulary(source: Source) -> Table:
    rows = source.rows("from composer_stats order by types desc, composer")
    shown = columns(
        "composer",
        "birth||d",
        "death||d",
        "pieces||,",
        "tokens|L|,",
        "types|V|,",
        "entropy||.2f",
        "filling||.2f",
    )
    return Table("The best represented composers, by vocabulary size", shown, rows, excerpt=rows[:15])


def correlation_rows(source: Source) -> list[Row]:
    order = list(METRICS)
    rows = source.rows("from metric_correlations")
    return sorted(rows, key=lambda row: (order.index(row["metric_x"]), order.index(row["metric_y"])))


def correlations(source: Source) -> Table:
    order = list(METRICS)
    rows = [row for row in correlation_rows(source) if order.index(row["metric_x"]) < order.index(row["metric_y"])]
    shown = columns(
        "metric_x|measure",
        "metric_y|with",
        "n||,",
        "pearson|Pearson|z.2f",
        "spearman|Spearman|z.2f",
        "kendall|Kendall|z.2f",
    )
    return Table("Correlations between the composers' measures", shown, rows)


def calibration(source: Source) -> Table:
    rows = source.rows("from richness_calibration order by metric")
    shown = columns(
        "metric",
        "n||,",
        "at_zero_richness||.2f",
        "per_unit_richness|per unit of richness|+z.2f",
        "rho|ρ|z.2f",
    )
    note = why_no_richness(source) or "In the paper, richness crosses zero at an entropy of about 8 bits."
    return Table("Where richness crosses zero", shown, rows, [note])


def growth(source: Source) -> Table:
    marks = (100, 1000, 10_000, 100_000)
    readings = ", ".join(
        f"case when stats.tokens >= {mark} then max(growth.types) filter (growth.tokens <= {mark}) end as "
        f"types_at_{mark}"
        for mark in marks
    )
    rows = source.rows(
        f"select composer, {readings}, stats.tokens, stats.types from vocabulary_growth as growth "
        "inner join composer_stats as stats using (composer) group by composer, stats.tokens, stats.types "
        "order by stats.tokens desc, composer"
    )
    shown = columns("composer", *(f"types_at_{mark}|{mark:,}|," for mark in marks), "tokens|L|,", "types|V|,")
    return Table("Vocabulary growth: types met after so many tokens", shown, rows, excerpt=rows[:15])


def rank_frequency(source: Source) -> Table:
    rows = source.rows(
        "select rank, codeword, tokens, share, sum(share) over (order by rank) as cumulative "
        "from codeword_counts order by 1"
    )
    marks = {step * 10**power for step in (1, 2, 5) for power in range(4)} | {len(rows)}
    shown = columns("rank||,", "tokens||,", "share||.4%", "cumulative||.1%")
    return Table("Rank and frequency", shown, rows, excerpt=[row for row in rows if row["rank"] in marks])


def published(source: Source) -> Table:
    rows = source.rows("from composer_comparison order by paper_richness desc nulls last, composer")
    shown = columns(
        "composer",
        "tokens|L|,",
        "paper_tokens|paper|,",
        "types|V|,",
        "paper_types|paper|,",
        "published_richness|R|+z.2f",
        "paper_richness|paper|+z.2f",
    )
    note = "R is richness on the paper's scale. The paper prints values for 46 of its 76 composers."
    return Table("Composers who are also in the paper", shown, rows, [note])


def stored_result(source: Source, view: str, command: str) -> tuple[list[Row], str | None]:
    """The rows of a stored result, and what to do if there are none or they are stale."""
    if source.database.part:
        return [], "Stored results are of the whole corpus, so they are not shown with a filter."
    rows = source.rows(f"from {view} order by 1, 2")
    run = f"Run `{source.command(command)}`"
    if not rows:
        return rows, f"Not computed yet. {run}"
    if rows[0]["stale"]:
        return rows, f"The stored result is stale: the corpus or the settings have changed since. {run}"
    return rows, None


def robustness(source: Source) -> Table:
    rows, problem = stored_result(source, "robustness", "robustness")
    shown = columns(
        "frame_beats|frame|g",
        "threshold||g",
        "n||,",
        "alpha|α|z.3f",
        "alpha_se|±|.3f",
        "log10_k|log K|z.2f",
        "rho|ρ|z.2f",
        "richness_correlation|richness ρ|z.3f",
    )
    note = problem or "The last column correlates richness with that at the current settings."
    return Table("Robustness of the composer fit", shown, rows, [note], excerpt=[] if problem else None)


def tail(source: Source) -> Table:
    rows, problem = stored_result(source, "tail_fit", "tail-fit")
    shown = columns("cutoff|cut-off L|,", "n|composers|,", "exponent||.2f", "exponent_se|±|.2f", "p_value|p|.2f")
    if not problem and not rows[0]["accepted"]:
        problem = "There is no acceptable fit: no cut-off leaves at least 10 composers and gives p ≥ 0.2."
    note = problem or "The paper finds 1.95 ± 0.18."
    return Table(
        "Power law in the tail of the composers' lengths",
        shown,
        rows,
        [note],
        excerpt=[] if problem else None,
    )
