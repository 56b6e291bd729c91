"""Stores what ingest reads, follows moves, prunes, and fills the caches."""

from chromadb_music.corpus.loading.caches import configure
from chromadb_music.corpus.loading.ingest_run import (
    IngestRequest,
    check_paths,
    count_statuses,
    list_files,
    register_roots,
    run_ingest,
    table_notices,
)
from chromadb_music.corpus.loading.naming import attribute_all, directory, store_tables

__all__ = [
    "IngestRequest",
    "attribute_all",
    "check_paths",
    "configure",
    "count_statuses",
    "directory",
    "list_files",
    "register_roots",
    "run_ingest",
    "store_tables",
    "table_notices",
]
