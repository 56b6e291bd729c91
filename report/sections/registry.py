"""The sections of the report, by name. Each is one table."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from chromadb_music.report import _main_sections as main
from chromadb_music.report import _paper_sections as paper
from chromadb_music.report import _scrutiny_sections as scrutiny
from chromadb_music.report._source import Source
from chromadb_music.report._table import Table

Section = Callable[[Source], Table]

DEFAULT: dict[str, Section] = {
    "summary": main.summary,
    "fits": main.fits,
    "richness": main.richness_in_brief,
    "trends": main.trends,
    "codewords": main.codewords_in_brief,
}

SECTIONS: dict[str, Section] = {
    "summary": main.summary,
    "fits": main.fits,
    "richness": main.richness,
    "trends": main.trends,
    "codewords": main.codewords,
    "distributions": paper.distributions,
    "keys": paper.keys,
    "rankings": paper.rankings,
    "vocabulary": paper.vocabulary,
    "correlations": paper.correlations,
    "calibration": paper.calibration,
    "growth": paper.growth,
    "rank-frequency": paper.rank_frequency,
    "published": paper.published,
    "robustness": paper.robustness,
    "tail": paper.tail,
    "intervals": scrutiny.intervals,
    "diversity": scrutiny.diversity,
    "distinctive": scrutiny.distinctive,
    "distances": scrutiny.distances,
    "transitions": scrutiny.transitions,
    "quality": scrutiny.quality,
    "duplicates": scrutiny.duplicates,
    "composers": main.composers,
    "problems": main.problems,
    "settings": main.settings,
}


def build(source: Source, sections: dict[str, Section]) -> dict[str, Table]:
    """Two at a time, because planning a query keeps only one core busy."""
    pool = ThreadPoolExecutor(2 if source.corpus._has_room_for_two_queries() else 1)
    try:
        return dict(zip(sections, pool.map(lambda section: section(source), sections.values()), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
