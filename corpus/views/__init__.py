"""Parses, orders, assembles, versions and transpiles the SQL files."""

from chromadb_music.corpus.views.assembly import assemble
from chromadb_music.corpus.views.chain import STAMPED_SETTINGS, Chain, cache_table
from chromadb_music.corpus.views.dialects import Origin, script, trace, transpile
from chromadb_music.corpus.views.sql_files import VERSION, all_views, in_order, parsed_dependencies, public_views
from chromadb_music.corpus.views.tables import SCHEMA_FOLDER, migrations, table_columns

__all__ = [
    "SCHEMA_FOLDER",
    "STAMPED_SETTINGS",
    "VERSION",
    "Chain",
    "Origin",
    "all_views",
    "assemble",
    "cache_table",
    "in_order",
    "migrations",
    "parsed_dependencies",
    "public_views",
    "script",
    "table_columns",
    "trace",
    "transpile",
]
