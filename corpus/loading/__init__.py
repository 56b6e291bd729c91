"""Stores what ingest reads, follows moves, prunes, and fills the caches."""

from chromadb_music.corpus.loading.configuring import configure
from chromadb_music.corpus.loading.file_list import bytes_to_open, choose_files, files_to_open, list_files
from chromadb_music.corpus.loading.given_tables import store_tables
from chromadb_music.corpus.loading.ingest_run import count_statuses, run_ingest
from chromadb_music.corpus.loading.measures import measures_by_piece
from chromadb_music.corpus.loading.naming import attribute_all
from chromadb_music.corpus.loading.notices import table_notices, unread_notices
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.corpus.loading.roots import register_roots
from chromadb_music.corpus.loading.stamps import stamp, stamp_whole

__all__ = [
    "IngestRequest",
    "attribute_all",
    "bytes_to_open",
    "choose_files",
    "configure",
    "count_statuses",
    "files_to_open",
    "list_files",
    "measures_by_piece",
    "register_roots",
    "run_ingest",
    "stamp",
    "stamp_whole",
    "store_tables",
    "table_notices",
    "unread_notices",
]
