"""Writes tables, views and MIDI, and never over a file that matters."""

from chromadb_music.corpus.exporting.database_file import relations_for_database
from chromadb_music.corpus.exporting.folder import export
from chromadb_music.corpus.exporting.midi import is_earlier_output, write_codewords
from chromadb_music.corpus.exporting.outputs import protect, protect_at, replacing
from chromadb_music.corpus.exporting.tables import FORMULA_START, chosen_relations, runs_chord_model

__all__ = [
    "FORMULA_START",
    "chosen_relations",
    "export",
    "is_earlier_output",
    "protect",
    "protect_at",
    "relations_for_database",
    "replacing",
    "runs_chord_model",
    "write_codewords",
]
