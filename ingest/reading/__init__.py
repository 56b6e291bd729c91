"""Hands files to the readers of their formats, and gives what they read as Arrow tables."""

from chromadb_music.ingest.reading.arrow_tables import Batch, BatchBuilder, piece_facts
from chromadb_music.ingest.reading.processes import Readers
from chromadb_music.ingest.reading.readers import FILE_TYPES, content_hash, read_entries, reader_version

__all__ = [
    "FILE_TYPES",
    "Batch",
    "BatchBuilder",
    "Readers",
    "content_hash",
    "piece_facts",
    "read_entries",
    "reader_version",
]
