"""A table ready to show, in any format."""

import re
from dataclasses import dataclass, field

from chromadb_music.report.tables.source import Row


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    number_format: str | None = None

    def text(self, row: Row) -> str:
        value = row[self.key]
        if value is None:
            return "–" if self.number_format else ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str) or not self.number_format:
            return printable(str(value))
        return format(value, self.number_format)


@dataclass
class Table:
    """`excerpt` holds the rows for a screen, if not all. Machine formats get every row and every key."""

    title: str
    columns: list[Column]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)
    excerpt: list[Row] | None = None
    queries: list[str] = field(default_factory=list)


def columns(*specs: str) -> list[Column]:
    """From `key|heading|number format`; the heading defaults to the key, and no format means text."""
    parts = [[*spec.split("|"), "", ""] for spec in specs]
    return [Column(key, heading or key.replace("_", " "), form or None) for key, heading, form, *_ in parts]


def printable(text: str) -> str:
    """Control characters in a file name must not reach a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda match: match[0].encode("unicode_escape").decode(), text)
