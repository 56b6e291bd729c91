"""From files on disk to notes, bars, headers and composers. Private: use `chromadb_music.corpus`."""

from chromadb_music.ingest.kept_files import KeptFile, user_cache
from chromadb_music.ingest.limits import (
    MAX_BEATS,
    MAX_NOTE_BEATS,
    MAX_NOTES_TIMES_BEAT_CHANGES,
    OLD_MUSESCORE,
    OverLimitError,
    RefusedError,
    TryAgainError,
)
from chromadb_music.ingest.wording import counted

__all__ = [
    "MAX_BEATS",
    "MAX_NOTES_TIMES_BEAT_CHANGES",
    "MAX_NOTE_BEATS",
    "OLD_MUSESCORE",
    "KeptFile",
    "OverLimitError",
    "RefusedError",
    "TryAgainError",
    "counted",
    "user_cache",
]
