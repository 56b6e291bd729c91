"""MuseScore 3 and 4."""

from chromadb_music.ingest.formats.musescore.reader import read_musescore

__all__ = ["read_musescore"]
