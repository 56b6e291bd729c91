"""The labels that a file states, at their places: those inside a score, and RomanText files."""

from chromadb_music.ingest.formats.labels.analysis import Analysis, Label
from chromadb_music.ingest.formats.labels.export_notes import ExportNote, export_note_in, short_digest, with_export_note
from chromadb_music.ingest.formats.labels.in_scores import ENDING, HARM, NUMERAL, QUOTED, SYMBOL, Mark, analyses_in
from chromadb_music.ingest.formats.labels.lines import is_romantext
from chromadb_music.ingest.formats.labels.measures import Measure, measures_of
from chromadb_music.ingest.formats.labels.romantext import read_romantext
from chromadb_music.ingest.formats.labels.writing import romantext_of

__all__ = [
    "ENDING",
    "HARM",
    "NUMERAL",
    "QUOTED",
    "SYMBOL",
    "Analysis",
    "ExportNote",
    "Label",
    "Mark",
    "Measure",
    "analyses_in",
    "export_note_in",
    "is_romantext",
    "measures_of",
    "read_romantext",
    "romantext_of",
    "short_digest",
    "with_export_note",
]
