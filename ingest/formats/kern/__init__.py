"""Humdrum **kern."""

from chromadb_music.ingest.formats.kern.reader import read_kern

__all__ = ["read_kern"]
