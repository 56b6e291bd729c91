"""A table of results, where its rows come from, and its forms as text."""

from chromadb_music.report.tables.source import Row, Source
from chromadb_music.report.tables.table import Column, Table, columns, counted, printable
from chromadb_music.report.tables.text_formats import escaped, to_markdown, write_csv, write_json

__all__ = [
    "Column",
    "Row",
    "Source",
    "Table",
    "columns",
    "counted",
    "escaped",
    "printable",
    "to_markdown",
    "write_csv",
    "write_json",
]
