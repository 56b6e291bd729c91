"""MuseScore 3 and 4."""

from chromadb_music.ingest.formats.musescore.reader import OLD_MUSESCORE, read_musescore

__all__ = ["OLD_MUSESCORE", "read_musescore"]
