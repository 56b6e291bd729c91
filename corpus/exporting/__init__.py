"""Writes tables and views to a folder."""

from chromadb_music.corpus.exporting.folder import export
from chromadb_music.corpus.exporting.tables import FORMULA_START

__all__ = ["FORMULA_START", "export"]
