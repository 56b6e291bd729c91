"""Opens, locks and migrates a database, and runs statements and batches of work on it."""

from chromadb_music.corpus.database.handle import Database, Parameters, relation
from chromadb_music.corpus.database.install import REFERENCE, create_caches, is_view, release
from chromadb_music.corpus.database.opening import create, is_current, require
from chromadb_music.corpus.database.parquet import as_pattern, large_tables, stand_over
from chromadb_music.corpus.database.parts import Part
from chromadb_music.corpus.database.ranges import PieceRange, check_frames, piece_ranges
from chromadb_music.corpus.database.settings import (
    PRESETS,
    change_settings,
    current_settings,
    settings_after,
    settings_query,
    with_preset,
)
from chromadb_music.corpus.database.shortcuts import go_quick, shortcuts
from chromadb_music.corpus.database.snapshot import Snapshot
from chromadb_music.corpus.database.statements import (
    CATALOG,
    Connection,
    dicts,
    identifier,
    insert,
    interrupt_all,
    literal,
    one_of,
    pages,
    scalar,
    transaction,
    write_comments,
)
from chromadb_music.corpus.database.workers import Resources, batch_mode, run_batches

__all__ = [
    "CATALOG",
    "PRESETS",
    "REFERENCE",
    "Connection",
    "Database",
    "Parameters",
    "Part",
    "PieceRange",
    "Resources",
    "Snapshot",
    "as_pattern",
    "batch_mode",
    "change_settings",
    "check_frames",
    "create",
    "create_caches",
    "current_settings",
    "dicts",
    "go_quick",
    "identifier",
    "insert",
    "interrupt_all",
    "is_current",
    "is_view",
    "large_tables",
    "literal",
    "one_of",
    "pages",
    "piece_ranges",
    "relation",
    "release",
    "require",
    "run_batches",
    "scalar",
    "settings_after",
    "settings_query",
    "shortcuts",
    "stand_over",
    "transaction",
    "with_preset",
    "write_comments",
]
