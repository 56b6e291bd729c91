"""Applies the rows of metadata files to the pieces that they name."""

import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

from chromadb_music.ingest.catalogue.attribution import Attribution
from chromadb_music.ingest.catalogue.names import Directory
from chromadb_music.ingest.catalogue.user_tables import MetadataRow
from chromadb_music.ingest.files import is_absolute


def apply_metadata(
    rows: Iterable[MetadataRow], pieces: Mapping[str, Attribution], directory: Directory
) -> list[tuple[MetadataRow, str]]:
    """Change the pieces in place, later rows last. Returns each row that found no piece, with the reason."""
    by_name = defaultdict(list)
    for location in pieces:
        by_name[_folded(location).rpartition("/")[2]].append(location)
    misses = []
    for row in rows:
        path = posixpath.normpath(re.sub(r"\\(?!x[89a-f][0-9a-f])", "/", row.path))
        found = _match(path, row.source, by_name.get(_folded(path).rpartition("/")[2], []), pieces)
        if len(found) != 1:
            misses.append((row, f"fits {len(found)} files; give more of its path" if found else "matches no file"))
            continue
        piece = pieces[found[0]]
        if row.composer:
            piece.named_as, piece.composer = row.composer, directory.composer(row.composer)
        if row.mode:
            piece.tonic, piece.mode = row.tonic, row.mode
        piece.title, piece.year = row.title or piece.title, row.year or piece.year
    return misses


def _match(path: str, source: str, candidates: list[str], pieces: Mapping[str, Attribution]) -> list[str]:
    """The pieces that fit the strictest reading of the path that any piece fits."""
    beside_the_table = (
        path if is_absolute(path) else posixpath.normpath(posixpath.join(posixpath.dirname(source), path))
    )
    for spelled in (_composed, _folded):
        wanted = spelled(path)
        readings = (
            [location for location in candidates if spelled(location) == spelled(beside_the_table)],
            [location for location in candidates if spelled(pieces[location].path) == wanted],
            [location for location in candidates if spelled(location).endswith("/" + wanted.lstrip("/"))],
        )
        if found := next(filter(None, readings), None):
            return found
    return []


def _composed(path: str) -> str:
    return unicodedata.normalize("NFC", path).replace("\u00a0", " ")


def _folded(path: str) -> str:
    return _composed(path).casefold()
