"""Parses, orders, assembles, versions and transpiles the SQL files."""

from chromadb_music.corpus.views.chain import CORPUS_DIGEST, WHOLE_CORPUS, Chain, cache_table, setting_text
from chromadb_music.corpus.views.dialects import Origin, script, trace, transpile
from chromadb_music.corpus.views.sql_files import all_views, in_order, parsed_dependencies, public_views, versions
from chromadb_music.corpus.views.sql_text import every_source
from chromadb_music.corpus.views.tables import SCHEMA_FOLDER, migrations, table_columns
from chromadb_music.corpus.views.versioning import view_definitions

__all__ = [
    "CORPUS_DIGEST",
    "SCHEMA_FOLDER",
    "WHOLE_CORPUS",
    "Chain",
    "Origin",
    "all_views",
    "cache_table",
    "every_source",
    "in_order",
    "migrations",
    "parsed_dependencies",
    "public_views",
    "script",
    "setting_text",
    "table_columns",
    "trace",
    "transpile",
    "versions",
    "view_definitions",
]
