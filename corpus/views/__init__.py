"""Parses, orders, assembles, versions and transpiles the SQL files."""

from chromadb_music.corpus.views.assembly import CHOICE_VARIABLE
from chromadb_music.corpus.views.chain import Chain, cache_table, setting_text
from chromadb_music.corpus.views.coverage import WHOLE_CORPUS, corpus_digest, covered, digest_of, incomplete, uncovered
from chromadb_music.corpus.views.dialects import Origin, script, trace, transpile
from chromadb_music.corpus.views.sql_files import SqlFile, View, files_of, sql_digest, versions
from chromadb_music.corpus.views.tables import SCHEMA_FOLDER, migrations, piece_tables, result_tables, table_columns
from chromadb_music.corpus.views.versioning import view_definitions

__all__ = [
    "CHOICE_VARIABLE",
    "SCHEMA_FOLDER",
    "WHOLE_CORPUS",
    "Chain",
    "Origin",
    "SqlFile",
    "View",
    "cache_table",
    "corpus_digest",
    "covered",
    "digest_of",
    "files_of",
    "incomplete",
    "migrations",
    "piece_tables",
    "result_tables",
    "script",
    "setting_text",
    "sql_digest",
    "table_columns",
    "trace",
    "transpile",
    "uncovered",
    "versions",
    "view_definitions",
]
