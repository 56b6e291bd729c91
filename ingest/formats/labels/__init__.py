"""The chords that a file states: DCML labels, RomanText, **harm and chord symbols."""

from chromadb_music.ingest.formats.labels.analysis import QUALITIES, Analysis, Chord, Key, Label
from chromadb_music.ingest.formats.labels.in_scores import ENDING, HARM, NUMERAL, SYMBOL, TEXT, Mark, analyses_in
from chromadb_music.ingest.formats.labels.measures import Measure, measures_of
from chromadb_music.ingest.formats.labels.romantext import is_romantext, read_romantext
from chromadb_music.ingest.formats.labels.symbols import symbol_text
from chromadb_music.ingest.formats.labels.writing import numeral_of, romantext_of

__all__ = [
    "ENDING",
    "HARM",
    "NUMERAL",
    "QUALITIES",
    "SYMBOL",
    "TEXT",
    "Analysis",
    "Chord",
    "Key",
    "Label",
    "Mark",
    "Measure",
    "analyses_in",
    "is_romantext",
    "measures_of",
    "numeral_of",
    "read_romantext",
    "romantext_of",
    "symbol_text",
]
