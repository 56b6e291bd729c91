"""From files on disk to notes, bars, headers and composers. Private: use `chromadb_music.corpus`."""

from chromadb_music.ingest.limits import OverLimitError, RefusedError, TryAgainError

__all__ = ["OverLimitError", "RefusedError", "TryAgainError"]
