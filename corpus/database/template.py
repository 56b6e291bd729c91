"""Installing the views takes seconds, so an empty database is built once, kept, and copied."""

import duckdb

from chromadb_music.corpus.database.install import checksum
from chromadb_music.corpus.views import SCHEMA_FOLDER
from chromadb_music.ingest import KeptFile


def template() -> KeptFile:
    """It serves only with the same DuckDB and the same views."""
    return KeptFile(SCHEMA_FOLDER, "empty", f"{duckdb.__version__}-{checksum()[:16]}")
