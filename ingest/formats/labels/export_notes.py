"""The line by which an exported RomanText file finds its piece again, and shows whether it has been edited."""

import hashlib
import re
from typing import NamedTuple

from chromadb_music.ingest.formats.labels.lines import Document, document_of

_NOTE = re.compile(r"Exported by chromadb\b.* checksums (\w{8}(?: \w{8}){4})")


class ExportNote(NamedTuple):
    """A checksum of each."""

    file: str
    path: str
    score: str
    analyst: str
    chords: str


def short_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def chords_digest(document: Document) -> str:
    bars = [(line.bar, line.words, line.meter) for line in document.lines]
    return short_digest(repr((bars, len(document.unread), document.first("globaltonic"))))


def export_note_in(text: str) -> ExportNote | None:
    return ExportNote(*found[1].split()) if (found := _NOTE.search(text)) else None


def with_export_note(text: str, release: str, file: str, path: str, score: str) -> str:
    """`file` is its path in the export; `path` and `score` are its piece's."""
    document = document_of(text)
    digests = [*map(short_digest, (file, path, score, document.first("analyst"))), chords_digest(document)]
    header, _, bars = text.partition("\n\n")
    return (
        f"{header.rstrip()}\nNote: Exported by chromadb {release}. Keep these checksums {' '.join(digests)}\n\n{bars}"
    )
