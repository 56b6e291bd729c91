"""Walks folders, opens archives and spells paths."""

from chromadb_music.ingest.files.entries import Entry, unpack
from chromadb_music.ingest.files.file_types import ANALYSES, FileTypes, extension_of
from chromadb_music.ingest.files.listing import DiskFile, describe_file, texts_beside, walk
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
    "ANALYSES",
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
    "texts_beside",
    "to_bytes",
    "to_root",
    "to_text",
    "unpack",
    "walk",
]
