"""The sections of the report. Each turns views into one table."""

from chromadb_music.report.sections.advice import (
    SOLID_LENGTH,
    corpus_warnings,
    effect_of_settings,
    old_reader_warning,
    status_advice,
    what_is_counted,
    why_no_richness,
)
from chromadb_music.report.sections.codeword_kinds import kind_of, with_kinds
from chromadb_music.report.sections.counts import counts_tables
from chromadb_music.report.sections.fifths import SPELLINGS, fifths_are_quick, fifths_rows
from chromadb_music.report.sections.groups import (
    background_table,
    comparison_tables,
    group_table,
    neighbour_table,
    why_no_piece_trend,
)
from chromadb_music.report.sections.labels import label_notes, unknown_analyst, whose_chords
from chromadb_music.report.sections.methods import comparison_methods, methods_table, origin_note
from chromadb_music.report.sections.movement_hints import movement_hint
from chromadb_music.report.sections.paper import METRICS, correlation_rows, stored_result
from chromadb_music.report.sections.piece_frames import changes_of, frames_of
from chromadb_music.report.sections.piece_harmony import harmony_facts, labelled_key
from chromadb_music.report.sections.progressions import (
    caching_advice,
    commonest_progressions,
    has_chords,
    rate_table,
    search_tables,
    typical_progressions,
)
from chromadb_music.report.sections.reference import (
    backdrop,
    needs_backdrop,
    place_among_pieces,
    places_of,
    reference_note,
    reference_pieces,
)
from chromadb_music.report.sections.registry import EVERYTHING, SECTIONS, build, default_sections
from chromadb_music.report.sections.scrutiny import FEWEST_FOR_AN_INTERVAL, has_local_keys, neighbours_view
from chromadb_music.report.sections.sentences import findings, trend_sentence

__all__ = [
    "EVERYTHING",
    "FEWEST_FOR_AN_INTERVAL",
    "METRICS",
    "SECTIONS",
    "SOLID_LENGTH",
    "SPELLINGS",
    "backdrop",
    "background_table",
    "build",
    "caching_advice",
    "changes_of",
    "commonest_progressions",
    "comparison_methods",
    "comparison_tables",
    "corpus_warnings",
    "correlation_rows",
    "counts_tables",
    "default_sections",
    "effect_of_settings",
    "fifths_are_quick",
    "fifths_rows",
    "findings",
    "frames_of",
    "group_table",
    "harmony_facts",
    "has_chords",
    "has_local_keys",
    "kind_of",
    "label_notes",
    "labelled_key",
    "methods_table",
    "movement_hint",
    "needs_backdrop",
    "neighbour_table",
    "neighbours_view",
    "old_reader_warning",
    "origin_note",
    "place_among_pieces",
    "places_of",
    "rate_table",
    "reference_note",
    "reference_pieces",
    "search_tables",
    "status_advice",
    "stored_result",
    "trend_sentence",
    "typical_progressions",
    "unknown_analyst",
    "what_is_counted",
    "whose_chords",
    "why_no_piece_trend",
    "why_no_richness",
    "with_kinds",
]
