"""The sections on counts: the laws of their frequencies, and fits to counts from elsewhere."""

from collections import Counter

from chromadb_music.corpus import CountsFit
from chromadb_music.report.sections.paper import stored_result
from chromadb_music.report.tables import Source, Table, columns


def frequencies(source: Source) -> Table:
    rows, problem = stored_result(source, "frequency_fits", "frequency-fit")
    best = [row | {"law": row["law"].replace("_", " ")} for row in rows if row["best"]]
    tally = [f"{law} {count:,}" for law, count in Counter(row["law"] for row in best).most_common()]
    note = problem or (
        f"Best laws: {', '.join([*tally, f'none {len(rows) // 4 - len(best):,}'])}. Each holds for the n types whose "
        "counts are a or more; γ is the exponent."
    )
    shown = columns(
        "composer",
        "law",
        "low_cutoff|a|.1f",
        "n||,",
        "exponent|γ|.2f",
        "tail_exponent|γ2|.2f",
        "mu|μ|z.1f",
        "sigma|σ|.1f",
        "p_value|p|.2f",
    )
    return Table("The best law of each composer's codeword counts", shown, rows, [note], [] if problem else best)


def counts_tables(fitted: CountsFit) -> dict[str, Table]:
    fits, richness, trends = (result.to_arrow().to_pylist() for result in (fitted.fits, fitted.richness, fitted.trends))
    specs = [
        "name",
        "year||.0f",
        "tokens|L|,",
        "types|V|,",
        "richness||+z.2f",
        "published_richness|paper's scale|+z.2f",
        "entropy||.2f",
    ]
    dated = [row for row in trends if row["slope_per_century"] is not None]
    return {
        "fits": Table(
            "Heaps' law, V = K L^α",
            columns("n||,", "alpha|α|z.3f", "alpha_se|±|.3f", "log10_k|log K|z.2f", "rho|ρ|z.2f", "sigma_c|σc|.2f"),
            fits,
            ["There is no fit: it needs 3 names, not all of one length."] * (fits[0]["alpha"] is None),
        ),
        "richness": Table(
            "By richness",
            [column for column in columns(*specs) if any(row[column.key] is not None for row in richness)],
            richness,
            ["The paper's scale holds only for composers' codewords, at its own frame and threshold."],
        ),
        "trends": Table(
            "Trends over time",
            columns("metric", "n||,", "slope_per_century|per century|+z.3f", "slope_se|±|.3f", "rho|ρ|z.2f"),
            trends,
            [] if dated else ["There is no trend: it needs 3 names with a year, from a column or from known dates."],
            dated,
        ),
    }
