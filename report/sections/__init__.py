"""The sections of the report. Each turns views into one table."""

from chromadb_music.report.sections.advice import (
    corpus_warnings,
    old_reader_warning,
    short_composer_advice,
    status_advice,
    why_no_richness,
)
from chromadb_music.report.sections.groups import comparison_tables, group_table
from chromadb_music.report.sections.paper import METRICS, correlation_rows, stored_result
from chromadb_music.report.sections.piece_frames import PITCH_CLASSES, frames_of
from chromadb_music.report.sections.registry import DEFAULT, SECTIONS, build
from chromadb_music.report.sections.sentences import findings

__all__ = [
    "DEFAULT",
    "METRICS",
    "PITCH_CLASSES",
    "SECTIONS",
    "build",
    "comparison_tables",
    "corpus_warnings",
    "correlation_rows",
    "findings",
    "frames_of",
    "group_table",
    "old_reader_warning",
    "short_composer_advice",
    "status_advice",
    "stored_result",
    "why_no_richness",
]
