"""A table of results, where its rows come from, and its forms as text."""

from chromadb_music.corpus import counted
from chromadb_music.report.tables.source import Row, Source
from chromadb_music.report.tables.table import Column, Table, columns, printable
from chromadb_music.report.tables.text_formats import distinct_names, escaped, to_markdown, write_csv, write_json
from chromadb_music.report.tables.workbook import write_workbook

__all__ = [
    "Column",
    "Row",
    "Source",
    "Table",
    "columns",
    "counted",
    "distinct_names",
    "escaped",
    "printable",
    "to_markdown",
    "write_csv",
    "write_json",
    "write_workbook",
]
