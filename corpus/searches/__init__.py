"""Questions that take an argument, and so cannot be views."""

from chromadb_music.corpus.searches.cadences import CADENCES, NO_CADENCES, cadences_named
from chromadb_music.corpus.searches.neighbours import nearest_pieces
from chromadb_music.corpus.searches.patterns import NAMED_SEARCHES, pattern_of
from chromadb_music.corpus.searches.progressions import find_progression, hits_query, progression_rates, understood_as

__all__ = [
    "CADENCES",
    "NAMED_SEARCHES",
    "NO_CADENCES",
    "cadences_named",
    "find_progression",
    "hits_query",
    "nearest_pieces",
    "pattern_of",
    "progression_rates",
    "understood_as",
]
