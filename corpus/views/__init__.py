"""Parses, orders, narrows, assembles, versions and transpiles the SQL files."""

from chromadb_music.corpus.views.chain import (
    ALWAYS_READ,
    Chain,
    cache_table,
    from_caches,
    setting_text,
    tables_by_piece,
)
from chromadb_music.corpus.views.coverage import WHOLE_CORPUS, corpus_digest, digest_of, held, incomplete
from chromadb_music.corpus.views.dialects import script, transpile
from chromadb_music.corpus.views.narrowing import CHOICE_VARIABLE, among, narrowed, numbered
from chromadb_music.corpus.views.sql_files import SqlFile, View, files_of, in_order, sql_digest, versions
from chromadb_music.corpus.views.tables import SCHEMA_FOLDER, migrations, piece_tables, result_tables, table_columns
from chromadb_music.corpus.views.versioning import QUICK_VARIABLE, assembly_of, places_of

__all__ = [
    "ALWAYS_READ",
    "CHOICE_VARIABLE",
    "QUICK_VARIABLE",
    "SCHEMA_FOLDER",
    "WHOLE_CORPUS",
    "Chain",
    "SqlFile",
    "View",
    "among",
    "assembly_of",
    "cache_table",
    "corpus_digest",
    "digest_of",
    "files_of",
    "from_caches",
    "held",
    "in_order",
    "incomplete",
    "migrations",
    "narrowed",
    "numbered",
    "piece_tables",
    "places_of",
    "result_tables",
    "script",
    "setting_text",
    "sql_digest",
    "table_columns",
    "tables_by_piece",
    "transpile",
    "versions",
]
