"""Writes tables, views and MIDI, and never over a file that matters."""

from chromadb_music.corpus.exporting.folder import export
from chromadb_music.corpus.exporting.midi import is_earlier_output, write_codewords
from chromadb_music.corpus.exporting.outputs import protect, protect_at, replacing
from chromadb_music.corpus.exporting.tables import FORMULA_START

__all__ = ["FORMULA_START", "export", "is_earlier_output", "protect", "protect_at", "replacing", "write_codewords"]
