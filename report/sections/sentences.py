"""The results in a few plain sentences."""

from chromadb_music.report.sections import overview
from chromadb_music.report.sections.advice import why_no_richness
from chromadb_music.report.sections.reference import FEWEST_FOR_A_TREND
from chromadb_music.report.tables import Source, counted


def trend_sentence(source: Source) -> str | None:
    trend = source.trends()[0]
    if (slope := trend["slope_per_century"]) is None:
        return None
    if trend["n"] < FEWEST_FOR_A_TREND:
        return f"No trend is given: it needs {FEWEST_FOR_A_TREND} dated composers, and there are {trend['n']}."
    # Student's t is 2 to 2.3 from ten composers, and under 3.2 from five.
    is_clear = abs(slope) > (2.3 if trend["n"] >= 10 else 3.2) * trend["slope_se"]
    course = ("rises" if slope > 0 else "falls") if is_clear else "shows no clear trend"
    return (
        f"Over {trend['n']:,} dated composers, harmonic richness {course}: {slope:+z.2f} ± {trend['slope_se']:.2f} "
        f"a century. The paper finds {trend['paper_slope']:+.2f}."
    )


def findings(source: Source) -> list[str]:
    corpus = source.summary()
    sentences = [
        *filter(None, [trend_sentence(source)]),
        f"The analysis uses {corpus['pieces']:,} of {counted(corpus['files'], 'file')}, by "
        f"{counted(corpus['composers'], 'composer')}. They give {counted(corpus['tokens'], 'token')} (frames of music) "
        f"and use {corpus['types']:,} of the 4,096 possible codewords (sets of pitch classes).",
    ]
    fit = source.fit("composers")
    if fit["alpha"] is not None:
        published = next(row for row in source.fits() if (row["level"], row["source"]) == ("composers", "paper"))
        sentences.append(
            f"A composer's vocabulary goes with length to the power α = {fit['alpha']:z.2f} ± {fit['alpha_se']:.2f}; "
            f"the paper finds {published['alpha']:.2f} ± {published['alpha_se']:.2f}."
        )
    if reason := why_no_richness(source):
        sentences.append(reason)
    else:
        ranked = [row for row in source.composers() if row["rank"]]
        sentences.append(
            f"For its length, the richest vocabulary is that of {ranked[0]['composer']} ({ranked[0]['richness']:+.2f}) "
            f"and the poorest that of {ranked[-1]['composer']} ({ranked[-1]['richness']:+.2f})."
        )
    for top in overview.codewords(source).rows[:1]:
        sentences.append(
            f"The commonest codeword is {top['note_names'] or 'silence'}, with {top['share']:.1%} of all tokens."
        )
    return sentences
