"""Walks folders, opens archives and spells paths."""

from chromadb_music.ingest.files.entries import Entry, unpack
from chromadb_music.ingest.files.file_types import FileTypes, extension_of
from chromadb_music.ingest.files.listing import DiskFile, describe_file, walk
from chromadb_music.ingest.files.paths import (
    enclosing,
    file_of,
    is_absolute,
    is_gone,
    is_within,
    to_bytes,
    to_root,
    to_text,
)

__all__ = [
    "DiskFile",
    "Entry",
    "FileTypes",
    "describe_file",
    "enclosing",
    "extension_of",
    "file_of",
    "is_absolute",
    "is_gone",
    "is_within",
    "to_bytes",
    "to_root",
    "to_text",
    "unpack",
    "walk",
]
