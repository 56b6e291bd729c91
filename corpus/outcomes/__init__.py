"""What a call gives back: rows, the summary of an ingest, or an error."""

from chromadb_music.corpus.outcomes.errors import (
    CorpusError,
    CorpusWarning,
    OutdatedError,
    UsageError,
    explained,
    is_disk_full,
)
from chromadb_music.corpus.outcomes.result import Comparison, Result, result_of
from chromadb_music.corpus.outcomes.summary import IngestSummary, Progress, no_progress

__all__ = [
    "Comparison",
    "CorpusError",
    "CorpusWarning",
    "IngestSummary",
    "OutdatedError",
    "Progress",
    "Result",
    "UsageError",
    "explained",
    "is_disk_full",
    "no_progress",
    "result_of",
]
