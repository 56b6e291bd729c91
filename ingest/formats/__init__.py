"""Bytes to notes, bars and headers. `table.py` lists the formats."""

from chromadb_music.ingest.formats.music import CHANNEL, PERCUSSION_CHANNEL, Integers, Music, check_limits

__all__ = ["CHANNEL", "PERCUSSION_CHANNEL", "Integers", "Music", "check_limits"]
