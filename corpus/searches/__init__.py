"""Questions that take an argument, and so cannot be views."""

from chromadb_music.corpus.searches.neighbours import nearest_pieces
from chromadb_music.corpus.searches.numerals import pattern_of
from chromadb_music.corpus.searches.progressions import find_progression, hits_query

__all__ = ["find_progression", "hits_query", "nearest_pieces", "pattern_of"]
