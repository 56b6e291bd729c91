"""Bytes to notes, bars and headers. `table.py` lists the formats."""

from chromadb_music.ingest.formats.movements import NOT_SPLIT, split_movements, with_movements_at
from chromadb_music.ingest.formats.music import (
    CHANNEL,
    END,
    PERCUSSION_CHANNEL,
    START,
    Integers,
    Music,
    check_limits,
)
from chromadb_music.ingest.formats.table import FORMATS, how_to_convert, identify, unread_format

__all__ = [
    "CHANNEL",
    "END",
    "FORMATS",
    "NOT_SPLIT",
    "PERCUSSION_CHANNEL",
    "START",
    "Integers",
    "Music",
    "check_limits",
    "how_to_convert",
    "identify",
    "split_movements",
    "unread_format",
    "with_movements_at",
]
