"""Walks folders, opens archives and spells paths."""

from chromadb_music.ingest.files.paths import enclosing, file_of, format_by_name, is_within, stem, to_bytes, to_text
from chromadb_music.ingest.files.unpack import Entry, unpack
from chromadb_music.ingest.files.walk import DiskFile, walk

__all__ = [
    "DiskFile",
    "Entry",
    "enclosing",
    "file_of",
    "format_by_name",
    "is_within",
    "stem",
    "to_bytes",
    "to_text",
    "unpack",
    "walk",
]
