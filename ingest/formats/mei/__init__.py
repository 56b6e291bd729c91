"""MEI 3 to 5, common notation."""

from chromadb_music.ingest.formats.mei.reader import read_mei

__all__ = ["read_mei"]
