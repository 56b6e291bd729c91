"""The sections of the report. Each turns views into one table."""

from chromadb_music.report.sections.advice import (
    SOLID_LENGTH,
    corpus_warnings,
    old_reader_warning,
    status_advice,
    why_no_richness,
)
from chromadb_music.report.sections.counts import counts_tables
from chromadb_music.report.sections.groups import comparison_tables, group_table
from chromadb_music.report.sections.paper import METRICS, correlation_rows, stored_result
from chromadb_music.report.sections.piece_frames import PITCH_CLASSES, changes_of, frames_of
from chromadb_music.report.sections.registry import EVERYTHING, SECTIONS, build, default_sections
from chromadb_music.report.sections.scrutiny import QUICK_LOCAL_FRAMES, has_local_keys, neighbours_view
from chromadb_music.report.sections.sentences import findings

__all__ = [
    "EVERYTHING",
    "METRICS",
    "PITCH_CLASSES",
    "QUICK_LOCAL_FRAMES",
    "SECTIONS",
    "SOLID_LENGTH",
    "build",
    "changes_of",
    "comparison_tables",
    "corpus_warnings",
    "correlation_rows",
    "counts_tables",
    "default_sections",
    "findings",
    "frames_of",
    "group_table",
    "has_local_keys",
    "neighbours_view",
    "old_reader_warning",
    "status_advice",
    "stored_result",
    "why_no_richness",
]
