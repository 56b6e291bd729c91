"""Applies the rows of metadata files to the pieces that they name."""

import math
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from chromadb_music.ingest.catalogue.attribution import Attribution
from chromadb_music.ingest.catalogue.names import Directory
from chromadb_music.ingest.catalogue.user_tables import MetadataRow
from chromadb_music.ingest.files import enclosing, file_of, is_absolute

# A path that fits more files than this is ambiguous. Looking at each, for every row, would take quadratic time.
_MANY = 50
_MOVEMENT = re.compile(r"#\d+$")

# A piece's location, its root, and whether this ingest brought it.
Placed = tuple[str, str, bool]


@dataclass
class _Target:
    """What a path may name: a file, a file without its extension, or a folder, archive or book."""

    name: str
    below_root: str
    # A narrower target's row wins over a wider one's.
    narrowness: float
    locations: list[str] = field(default_factory=list)
    is_new: bool = True


@dataclass
class Matches:
    # For each location, the rows to apply, in order.
    given: dict[str, tuple[MetadataRow, ...]] = field(default_factory=dict)
    # For each row, in order: what it names, or an empty text.
    targets: list[str] = field(default_factory=list)
    misses: list[tuple[MetadataRow, str]] = field(default_factory=list)
    found_by_id: list[MetadataRow] = field(default_factory=list)


def match_metadata(rows: Sequence[MetadataRow], pieces: Callable[[], Iterable[Placed]]) -> Matches:
    """A row keeps to what it has named. If that is gone, it may name only what is new, as a moved file is, so that no
    piece gains or loses a row because another of its name comes or goes.
    """
    paths = [posixpath.normpath(re.sub(r"\\(?!x[89a-f][0-9a-f])", "/", row.path)) for row in rows]
    index = _Index(pieces(), {_last(name) for path in paths for name in (path, _MOVEMENT.sub("", path))})
    found = [index.find(path, row) for row, path in zip(rows, paths, strict=True)]
    matches = Matches()
    for place, target in _by_id(rows, found, pieces).items():
        found[place] = [target]
        matches.found_by_id.append(rows[place])
    fitting = []
    for row, targets in zip(rows, found, strict=True):
        matches.targets.append(targets[0].name if len(targets) == 1 else "")
        if len(targets) == 1 and not targets[0].locations:
            matches.misses.append((row, "names a movement, and will apply after --split-movements"))
        elif len(targets) == 1:
            fitting.append((row, targets[0]))
        else:
            why = f"fits {len(targets)} files; give more of its path" if targets else "matches no file"
            matches.misses.append((row, why))
    for row, target in sorted(fitting, key=lambda match: match[1].narrowness):
        for location in target.locations:
            matches.given[location] = (*matches.given.get(location, ()), row)
    return matches


def _open_to(row: MetadataRow, targets: list[_Target]) -> list[_Target]:
    if row.target is None or len(targets) > _MANY:
        return targets
    return [target for target in targets if target.name == row.target] or [t for t in targets if t.is_new]


def _by_id(
    rows: Sequence[MetadataRow], found: list[list[_Target]], pieces: Callable[[], Iterable[Placed]]
) -> dict[int, _Target]:
    """Publishers rename folders and forget their tables, but a row's id may still stand in the name of one file."""
    ids = {place: dict(row.tags).get("id", "") for place, row in enumerate(rows) if not found[place]}
    files: dict[str, dict[str, _Target]] = {number: {} for number in ids.values() if number.isdecimal()}
    if not files:
        return {}
    taken = {
        (row.source, location)
        for row, targets in zip(rows, found, strict=True)
        if len(targets) == 1
        for location in targets[0].locations
    }
    for location, _, is_new in pieces():
        stem = posixpath.splitext(file_of(location))[0]  # a score and its export are one
        for number in files.keys() & re.findall(r"\d+", stem.rpartition("/")[2]):
            target = files[number].setdefault(stem, _Target(stem, "", math.inf))
            target.locations.append(location)
            target.is_new &= is_new
    fits = {place: _open_to(rows[place], [*files.get(number, {}).values()]) for place, number in ids.items()}
    return {
        place: targets[0]
        for place, targets in fits.items()
        if len(targets) == 1 and (rows[place].source, targets[0].locations[0]) not in taken
    }


def apply_metadata(row: MetadataRow, piece: Attribution, directory: Directory) -> None:
    if row.composer:
        piece.named_as, piece.composer, piece.composer_from = row.composer, directory.composer(row.composer), "metadata"
    if row.mode:
        piece.tonic, piece.mode = row.tonic, row.mode
    if row.title:
        piece.title, piece.title_from = row.title, "metadata"
    piece.year = row.year or piece.year
    piece.tags = (*(tag for tag in piece.tags if tag[0] not in dict(row.tags)), *row.tags)


class _Index:
    def __init__(self, pieces: Iterable[Placed], wanted: Collection[str]) -> None:
        """Only what has a `wanted` last part is kept."""
        self._files, self._stems, self._folders = _Targets(), _Targets(), _Targets()
        for location, root, is_new in pieces:
            folders = (folder for folder in enclosing(location) if len(folder) >= len(root) and folder != location)
            stem = posixpath.splitext(location)[0]
            for group, names in ((self._files, [location]), (self._stems, [stem]), (self._folders, folders)):
                for name in names:
                    if _last(name) in wanted:
                        target = group.add(name, root, len(name) if group is self._folders else math.inf)
                        target.locations.append(location)
                        target.is_new &= is_new

    def find(self, path: str, row: MetadataRow) -> list[_Target]:
        """A row for a movement keeps to its file while that is whole, and then names no piece."""
        if (found := self._find(path, row)) or not (movement := _MOVEMENT.search(path)):
            return found
        whole = replace(row, target=row.target and _MOVEMENT.sub("", row.target))
        files = [one for one in self._find(path[: movement.start()], whole) if one.locations == [one.name]]
        return [_Target(file.name + movement[0], "", math.inf) for file in files]

    def _find(self, path: str, row: MetadataRow) -> list[_Target]:
        groups = (self._files, self._stems, self._folders)
        if named_before := [group.by_name[row.target] for group in groups if row.target in group.by_name]:
            return named_before[:1]
        for targets in (targets for group in groups for targets in group.readings(path, row.source)):
            if allowed := _open_to(row, targets):
                return allowed
        # The DCML's tables are named for their corpus, whose folder may hold the scores without the MS3 between.
        corpus = _last(row.source).removesuffix(".metadata.tsv")
        return _open_to(row, self._stems.by_ending.get(f"{corpus}/{_last(path)}", []))


class _Targets:
    def __init__(self) -> None:
        self.by_name: dict[str | None, _Target] = {}
        # Without regard to case.
        self.by_ending: dict[str, list[_Target]] = defaultdict(list)
        self._by_below_root: dict[str, list[_Target]] = defaultdict(list)

    def add(self, name: str, root: str, narrowness: float) -> _Target:
        if name not in self.by_name:
            target = self.by_name[name] = _Target(
                name, name[len(root) :].lstrip("/") or name.rpartition("/")[2], narrowness
            )
            self._by_below_root[_folded(target.below_root)].append(target)
            for ending in _endings(name):
                self.by_ending[ending].append(target)
        return self.by_name[name]

    def readings(self, path: str, source: str) -> Iterator[list[_Target]]:
        """What the path names, by ever looser readings."""
        beside = path if is_absolute(path) else posixpath.normpath(posixpath.join(posixpath.dirname(source), path))
        for spelled in (_composed, _folded):
            wanted = spelled(path)
            yield [t for t in self.by_ending.get(_folded(beside).lstrip("/"), ()) if spelled(t.name) == spelled(beside)]
            yield [t for t in self._by_below_root.get(_folded(path), ()) if spelled(t.below_root) == wanted]
            ending = self.by_ending.get(_folded(path).lstrip("/"), [])
            yield (
                ending
                if len(ending) > _MANY
                else [t for t in ending if spelled(t.name).endswith("/" + wanted.lstrip("/"))]
            )
        if is_absolute(path) or path.startswith(("~", "../")):
            # From another machine: only the end can agree. It must take in a folder, or all below the root.
            longest = next((ending for ending in _endings(path) if ending in self.by_ending), "")
            yield self.by_ending[longest] if "/" in longest else self._by_below_root.get(longest, [])


def _endings(path: str) -> Iterator[str]:
    """Longest first."""
    parts = _folded(path).lstrip("/").split("/")
    return ("/".join(parts[first:]) for first in range(len(parts)))


def _last(path: str) -> str:
    return _folded(path.rpartition("/")[2])


def _composed(path: str) -> str:
    return unicodedata.normalize("NFC", path).replace("\u00a0", " ")


def _folded(path: str) -> str:
    return _composed(path).casefold()
