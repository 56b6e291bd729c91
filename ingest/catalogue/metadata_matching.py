"""Applies the rows of metadata files to the pieces that they name."""

import itertools
import math
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from chromadb_music.ingest.catalogue.attribution import Attribution
from chromadb_music.ingest.catalogue.names import Directory
from chromadb_music.ingest.catalogue.user_tables import MetadataRow
from chromadb_music.ingest.files import enclosing, is_absolute

# The root that some pieces lie under, and their locations.
_Pieces = tuple[str, list[str]]


def match_metadata(
    rows: Sequence[MetadataRow], pieces: Iterable[tuple[str, str]]
) -> tuple[dict[str, tuple[MetadataRow, ...]], list[tuple[MetadataRow, str]]]:
    """From each piece's location and root: the rows to apply to it, in order, and each row that fits none, with why."""
    paths = [posixpath.normpath(re.sub(r"\\(?!x[89a-f][0-9a-f])", "/", row.path)) for row in rows]
    index = _Index(pieces, set(map(_last, paths)))
    matches, misses = [], []
    for row, path in zip(rows, paths, strict=True):
        found = index.find(path, row.source)
        if len(found) == 1:
            matches.append((row, *found[0]))
        else:
            misses.append((row, f"fits {len(found)} files; give more of its path" if found else "matches no file"))
    # A file's own row wins over its folder's, and that over an outer folder's.
    applied: dict[str, tuple[MetadataRow, ...]] = {}
    for row, _, locations in sorted(matches, key=lambda match: match[1]):
        for location in locations:
            applied[location] = (*applied.get(location, ()), row)
    return applied, misses


def apply_metadata(row: MetadataRow, piece: Attribution, directory: Directory) -> None:
    if row.composer:
        piece.named_as, piece.composer, piece.composer_from = row.composer, directory.composer(row.composer), "metadata"
    if row.mode:
        piece.tonic, piece.mode = row.tonic, row.mode
    piece.title, piece.year = row.title or piece.title, row.year or piece.year
    piece.tags = (*(tag for tag in piece.tags if tag[0] not in dict(row.tags)), *row.tags)


class _Index:
    """What a row's path may name: a file, a file without its extension, or a folder, archive or book."""

    def __init__(self, pieces: Iterable[tuple[str, str]], wanted: Collection[str]) -> None:
        """Only what has a `wanted` last part is kept."""
        self._files: dict[str, dict[str, _Pieces]] = defaultdict(dict)
        self._stems: dict[str, dict[str, _Pieces]] = defaultdict(dict)
        self._folders: dict[str, dict[str, _Pieces]] = defaultdict(dict)
        for location, root in pieces:
            folders = (folder for folder in enclosing(location) if len(folder) >= len(root) and folder != location)
            stem = posixpath.splitext(location)[0]
            for group, names in ((self._files, [location]), (self._stems, [stem]), (self._folders, folders)):
                for name in names:
                    if (last := _last(name)) in wanted:
                        group[last].setdefault(name, (root, []))[1].append(location)

    def find(self, path: str, source: str) -> list[tuple[float, list[str]]]:
        """For each thing that fits: how narrowly it names pieces, and those pieces."""
        name = _last(path)
        if found := self._fitting(path, source, self._files.get(name, {})):
            return [(math.inf, [location]) for location in found]
        stems, folders = self._stems.get(name, {}), self._folders.get(name, {})
        if found := self._fitting(path, source, stems):
            return [(math.inf, stems[stem][1]) for stem in found]
        if found := self._fitting(path, source, folders):
            return [(len(folder), folders[folder][1]) for folder in found]
        # The DCML's tables are named for their corpus, whose folder may hold the scores without the MS3 between.
        corpus = _last(source).removesuffix(".metadata.tsv")
        named = [location for stem in stems if _last(posixpath.dirname(stem)) == corpus for location in stems[stem][1]]
        return [(math.inf, named)] if named else []

    def _fitting(self, path: str, source: str, candidates: Mapping[str, _Pieces]) -> list[str]:
        """By the strictest reading of the path that any candidate fits."""
        beside_the_table = (
            path if is_absolute(path) else posixpath.normpath(posixpath.join(posixpath.dirname(source), path))
        )
        below_root = {
            name: name[len(root) :].lstrip("/") or name.rpartition("/")[2] for name, (root, _) in candidates.items()
        }
        for spelled in (_composed, _folded):
            wanted = spelled(path)
            readings = (
                [name for name in candidates if spelled(name) == spelled(beside_the_table)],
                [name for name in candidates if spelled(below_root[name]) == wanted],
                [name for name in candidates if spelled(name).endswith("/" + wanted.lstrip("/"))],
            )
            if found := next(filter(None, readings), None):
                return found
        if not (is_absolute(path) or path.startswith(("~", "../"))):
            return []
        # From another machine: only the end can agree, and it must take in a folder or all that lies below the root.
        shared = {name: _shared_parts(name, path) for name in candidates}
        most = max(shared.values(), default=0)
        return [name for name in candidates if shared[name] == most and (most > 1 or "/" not in below_root[name])]


def _shared_parts(one: str, other: str) -> int:
    pairs = zip(reversed(_folded(one).split("/")), reversed(_folded(other).split("/")), strict=False)
    return sum(1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], pairs))


def _last(path: str) -> str:
    return _folded(path.rpartition("/")[2])


def _composed(path: str) -> str:
    return unicodedata.normalize("NFC", path).replace("\u00a0", " ")


def _folded(path: str) -> str:
    return _composed(path).casefold()
