"""Bytes to notes, bars and headers. `table.py` lists the formats."""

from chromadb_music.ingest.formats.music import CHANNEL, PERCUSSION_CHANNEL, Integers, Music, check_limits, counted
from chromadb_music.ingest.formats.table import FORMATS, how_to_convert, identify, unread_format

__all__ = [
    "CHANNEL",
    "FORMATS",
    "PERCUSSION_CHANNEL",
    "Integers",
    "Music",
    "check_limits",
    "counted",
    "how_to_convert",
    "identify",
    "unread_format",
]
