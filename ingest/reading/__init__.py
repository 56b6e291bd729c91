"""Hands files to the readers of their formats, and gives what they read as Arrow tables."""

from chromadb_music.ingest.reading.arrow_tables import piece_facts, to_batch
from chromadb_music.ingest.reading.readers import Readers, content_hash, read_entry

__all__ = ["Readers", "content_hash", "piece_facts", "read_entry", "to_batch"]
