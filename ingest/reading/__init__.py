"""Hands files to the readers of their formats, and gives what they read as Arrow tables."""

from chromadb_music.ingest.reading.arrow_tables import CONTENT_TABLES, BatchBuilder, piece_facts
from chromadb_music.ingest.reading.processes import Readers
from chromadb_music.ingest.reading.readers import (
    FILE_TYPES,
    Outcome,
    content_hash,
    movements_of,
    read_entries,
    reader_version,
)

__all__ = [
    "CONTENT_TABLES",
    "FILE_TYPES",
    "BatchBuilder",
    "Outcome",
    "Readers",
    "content_hash",
    "movements_of",
    "piece_facts",
    "read_entries",
    "reader_version",
]
