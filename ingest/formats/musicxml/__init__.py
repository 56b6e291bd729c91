"""MusicXML: partwise, timewise and compressed."""

from chromadb_music.ingest.formats.musicxml.reader import read_score

__all__ = ["read_score"]
