"""Whose piece it is, and what is known of it."""

from chromadb_music.ingest.catalogue.attribution import Attribution, Attributor, Root
from chromadb_music.ingest.catalogue.count_files import read_counts
from chromadb_music.ingest.catalogue.headers import DOUBTFUL, HEADER_PATTERN, Stated, stated_in
from chromadb_music.ingest.catalogue.metadata_matching import Matches, apply_metadata, match_metadata
from chromadb_music.ingest.catalogue.names import Composer, Directory, name_key
from chromadb_music.ingest.catalogue.table_files import TableError, is_parquet
from chromadb_music.ingest.catalogue.typed_tables import place_of, read_table
from chromadb_music.ingest.catalogue.user_tables import MetadataRow, read_composers, read_metadata

__all__ = [
    "DOUBTFUL",
    "HEADER_PATTERN",
    "Attribution",
    "Attributor",
    "Composer",
    "Directory",
    "Matches",
    "MetadataRow",
    "Root",
    "Stated",
    "TableError",
    "apply_metadata",
    "is_parquet",
    "match_metadata",
    "name_key",
    "place_of",
    "read_composers",
    "read_counts",
    "read_metadata",
    "read_table",
    "stated_in",
]
