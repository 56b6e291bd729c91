"""The figures by name, with their captions."""

from collections.abc import Callable

from matplotlib.layout_engine import ConstrainedLayoutEngine

from chromadb_music.report.figures import corpus_plots as corpus
from chromadb_music.report.figures import richness_plots as richness
from chromadb_music.report.figures.fifths_plot import fifths
from chromadb_music.report.figures.frequency_plot import frequency_laws
from chromadb_music.report.figures.group_plots import groups_figure, piece_trend
from chromadb_music.report.figures.style import Plot, as_text, styled, thin_ticks
from chromadb_music.report.tables import Source

GALLERY: dict[str, tuple[Callable[[Source], Plot], str]] = {
    "richness_trend": (
        richness.richness_trend,
        "Richness against the middle of each composer's working life.",
    ),
    "heaps_composers": (
        richness.heaps_composers,
        "Vocabulary against length. Richness is the height above the line.",
    ),
    "heaps_pieces": (richness.heaps_pieces, "Vocabulary against length for single pieces."),
    "piece_trend": (piece_trend, "Each piece's richness against its year of composition."),
    "growth": (corpus.growth, "The five longest composers, their pieces read in the order of their paths."),
    "chromagram": (
        corpus.chromagram,
        "The opening of one piece as the analysis hears it. Each column is a codeword.",
    ),
    "keys": (corpus.keys, "Pieces per key, before transposition."),
    "distributions": (corpus.distributions, "Length and vocabulary size, in logarithmic bins."),
    "robustness": (richness.robustness, "The composer fit at other frame lengths and thresholds."),
    "rank_frequency": (corpus.rank_frequency, "The whole corpus and its five longest composers."),
    "frequency_laws": (frequency_laws, "One composer's codeword counts under the laws that fit them."),
    "correlations": (richness.correlations, "Each pair uses the composers that have both measures."),
    "scatter_matrix": (richness.scatter_matrix, "One point is one composer."),
}


def draw(source: Source, name: str, by: str = "mode", composer: str | None = None) -> Plot:
    """`by` is the tag for the figure of groups, and `composer` chooses whose frequencies are drawn."""
    with styled():
        if name == "groups":
            plot = groups_figure(source, by)
        elif name == "fifths":
            plot = fifths(source)
        else:
            plot = frequency_laws(source, composer) if name == "frequency_laws" else GALLERY[name][0](source)
        for note in source.filter_notes[:1]:
            if isinstance(engine := plot.figure.get_layout_engine(), ConstrainedLayoutEngine):
                engine.set(rect=(0, 0.03, 1, 0.97))
            plot.figure.text(0.998, 0.002, as_text(note, 110), fontsize=6, ha="right", va="bottom")
        thin_ticks(plot.figure)
        return plot
