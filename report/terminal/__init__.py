"""What the commands print."""

from chromadb_music.report.terminal.demo_output import print_demo
from chromadb_music.report.terminal.ingest_summary import print_ingest_summary
from chromadb_music.report.terminal.printing import print_note
from chromadb_music.report.terminal.profiles import print_composer, print_piece
from chromadb_music.report.terminal.query_answers import hidden_results, write_answer
from chromadb_music.report.terminal.report_output import (
    check_sections,
    print_answer,
    print_origin,
    print_report,
    print_tables,
)
from chromadb_music.report.terminal.view_reference import dialect_script, print_lineage, print_relation, print_views

__all__ = [
    "check_sections",
    "dialect_script",
    "hidden_results",
    "print_answer",
    "print_composer",
    "print_demo",
    "print_ingest_summary",
    "print_lineage",
    "print_note",
    "print_origin",
    "print_piece",
    "print_relation",
    "print_report",
    "print_tables",
    "print_views",
    "write_answer",
]
