"""The sections of the report, by name. Each is one table."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from chromadb_music.corpus import OutdatedError
from chromadb_music.report.sections import groups, overview
from chromadb_music.report.sections import paper as paper
from chromadb_music.report.sections import scrutiny as scrutiny
from chromadb_music.report.tables import Source, Table

Section = Callable[[Source], Table]

DEFAULT: dict[str, Section] = {
    "summary": overview.summary,
    "fits": overview.fits,
    "richness": overview.richness_in_brief,
    "trends": overview.trends,
    "codewords": overview.codewords_in_brief,
}

SECTIONS: dict[str, Section] = {
    "summary": overview.summary,
    "fits": overview.fits,
    "richness": overview.richness,
    "trends": overview.trends,
    "codewords": overview.codewords,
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
    "pieces": groups.pieces,
    "piece-trends": groups.piece_trends,
    "tags": groups.tags,
    "quality": scrutiny.quality,
    "duplicates": scrutiny.duplicates,
    "composers": overview.composers,
    "problems": overview.problems,
    "settings": overview.settings,
}


def build(source: Source, sections: dict[str, Section]) -> dict[str, Table]:
    """Two at a time, because planning a query keeps only one core busy."""

    def table(name: str) -> Table:
        try:
            return sections[name](source)
        except OutdatedError as error:
            if len(sections) == 1:
                raise
            return Table(name.capitalize(), [], [], [str(error)])

    pool = ThreadPoolExecutor(2 if source.database.has_room_for_two_queries() else 1)
    try:
        return dict(zip(sections, pool.map(table, sections), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
