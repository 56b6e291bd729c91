"""The sections of the report, by name. Each is one table."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from chromadb_music.corpus import OutdatedError
from chromadb_music.report.sections import groups, labels, overview
from chromadb_music.report.sections import paper as paper
from chromadb_music.report.sections import scrutiny as scrutiny
from chromadb_music.report.sections.corpus_cautions import cautions
from chromadb_music.report.sections.counts import frequencies
from chromadb_music.report.sections.fifths import fifths
from chromadb_music.report.sections.methods import methods_table
from chromadb_music.report.sections.progressions import progressions
from chromadb_music.report.tables import Source, Table

Section = Callable[[Source], Table]

SECTIONS: dict[str, Section] = {
    "cautions": cautions,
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
    "frequencies": frequencies,
    "intervals": scrutiny.intervals,
    "diversity": scrutiny.diversity,
    "distinctive": scrutiny.distinctive,
    "distances": scrutiny.distances,
    "transitions": scrutiny.transitions,
    "modulation": scrutiny.modulation,
    "pieces": groups.pieces,
    "piece-trends": groups.piece_trends,
    "tags": groups.tags,
    "quality": scrutiny.quality,
    "duplicates": scrutiny.duplicates,
    "composers": overview.composers,
    "problems": overview.problems,
    "settings": overview.settings,
}
EVERYTHING = SECTIONS | {"modulation": scrutiny.modulation_if_quick}
# These are shown only when named.
SECTIONS |= {"progressions": progressions, "methods": methods_table, "fifths": fifths}
SECTIONS |= {"analyses": labels.analyses, "agreement": labels.agreement, "cadences": labels.cadences}


def default_sections(source: Source, *, for_people: bool) -> dict[str, Section]:
    """With too few composers to compare, their pieces take the place of the trends."""
    names = ["cautions", "summary", "fits", "richness", "trends"]
    if 0 < source.summary()["composers"] < 3 and source.snapshot.is_current:
        names = [*names[: -1 if for_people else None], "pieces", "piece-trends"]
    brief = {"richness": overview.richness_in_brief, "codewords": overview.codewords_in_brief}
    return {name: SECTIONS[name] for name in names} | brief


def build(source: Source, sections: dict[str, Section]) -> dict[str, Table]:
    """Two at a time, because planning a query keeps only one core busy."""

    def table(name: str) -> Table:
        try:
            with source.recording() as queries:
                return replace(sections[name](source), queries=list(dict.fromkeys(queries)))
        except OutdatedError as error:
            if len(sections) == 1:
                raise
            return Table(name.capitalize(), [], [], [str(error)])

    pool = ThreadPoolExecutor(2 if source.database.has_room_for_two_queries() else 1)
    try:
        return dict(zip(sections, pool.map(table, sections), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
