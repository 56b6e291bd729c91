"""MusicXML: partwise, timewise and compressed."""

from chromadb_music.ingest.formats.musicxml.reader import read_musicxml

__all__ = ["read_musicxml"]
