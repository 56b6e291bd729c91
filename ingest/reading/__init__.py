"""Hands files to the readers of their formats, and gives what they read as Arrow tables."""

from chromadb_music.ingest.reading.analysis_files import (
    ROMANTEXT_VERSION,
    analysis_of,
    analysis_row,
    label_rows,
    romantext_at,
    romantext_in,
)
from chromadb_music.ingest.reading.arrow_tables import CONTENT_TABLES, BatchBuilder, piece_facts, table_of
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
    "ROMANTEXT_VERSION",
    "BatchBuilder",
    "Outcome",
    "Readers",
    "analysis_of",
    "analysis_row",
    "content_hash",
    "label_rows",
    "movements_of",
    "piece_facts",
    "read_entries",
    "reader_version",
    "romantext_at",
    "romantext_in",
    "table_of",
]
