"""ABC 2.1."""

from chromadb_music.ingest.formats.abc.book import split_book
from chromadb_music.ingest.formats.abc.tune import read_abc

__all__ = ["read_abc", "split_book"]
