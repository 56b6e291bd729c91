"""Questions that take an argument, and so cannot be views."""

from chromadb_music.corpus.searches.cadences import CADENCES, estimated_kinds, needs_cadence_model
from chromadb_music.corpus.searches.chords import CHORD_FIELDS
from chromadb_music.corpus.searches.hits import hits_query
from chromadb_music.corpus.searches.neighbours import nearest_pieces
from chromadb_music.corpus.searches.patterns import NAMED_SEARCHES, Pattern, pattern_of
from chromadb_music.corpus.searches.progressions import find_progression, progression_rates, searched_pieces
from chromadb_music.corpus.searches.spellings import spelling_table

__all__ = [
    "CADENCES",
    "CHORD_FIELDS",
    "NAMED_SEARCHES",
    "Pattern",
    "estimated_kinds",
    "find_progression",
    "hits_query",
    "nearest_pieces",
    "needs_cadence_model",
    "pattern_of",
    "progression_rates",
    "searched_pieces",
    "spelling_table",
]
