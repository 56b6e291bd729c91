"""Works out each piece's path and composer from where it lies. The order of ingests plays no part."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from chromadb_music.ingest.catalogue.names import Composer, Directory, name_key
from chromadb_music.ingest.files import FileTypes, enclosing, file_of


@dataclass(frozen=True)
class Root:
    """A path given to ingest."""

    name: str
    composer: str | None = None


@dataclass(slots=True)
class Attribution:
    root: str
    path: str
    title: str
    named_as: str
    composer: Composer
    year: int | None = None
    tonic: int | None = None
    mode: str | None = None


class Attributor:
    def __init__(self, roots: Mapping[str, Root], directory: Directory, types: FileTypes) -> None:
        self._types = types
        self._roots = roots
        self._directory = directory
        self._find = cache(directory.find)
        self._composer = cache(directory.composer)
        self._roots_of_folder = cache(self._roots_of)

    def attribute(self, locations: Iterable[str]) -> dict[str, Attribution]:
        placed = {location: self._place(location) for location in locations}
        wrappers = self._wrappers(placed.values())
        attributions = {}
        for location, (root, folder, parts, option) in placed.items():
            named_as, composer = self._named(option) if option else self._name(root, folder, parts, wrappers)
            path = location[len(root) :].lstrip("/") if location.startswith(root.rstrip("/") + "/") else parts[-1]
            attributions[location] = Attribution(root, path, self._types.stem(parts[-1]), named_as, composer)
        return attributions

    def _roots_of(self, location: str) -> list[str]:
        return [outer for outer in enclosing(location) if outer in self._roots]

    def _place(self, location: str) -> tuple[str, str, list[str], str | None]:
        """The outermost root, the name of the folder to start from, the way down, and the nearest --composer."""
        file = file_of(location)
        roots = [file] * (file in self._roots) + self._roots_of_folder(location.rpartition("/")[0])
        option = next((self._roots[root].composer for root in roots if self._roots[root].composer), None)
        root = roots[-1]
        if root == file or self._is_archive(root):  # a file given directly lies in its folder
            parent = root.rpartition("/")[0]
            # An archive stands for a folder of its own, wherever it was downloaded to.
            folder = parent.rpartition("/")[2] if root == file else self._types.stem(root.rpartition("/")[2])
            return root, folder or "/", location[len(parent) + 1 :].split("/"), option
        return root, self._roots[root].name, location[len(root) :].lstrip("/").split("/"), option

    def _wrappers(self, placed: Iterable[tuple[str, str, list[str], str | None]]) -> set[tuple[str, str]]:
        """The archives whose one top folder merely wraps a collection."""
        members = defaultdict(list)
        for root, _, parts, _ in placed:
            if len(parts) > 1 and self._is_archive(parts[0]):
                members[root, parts[0]].append(parts[1:])
        return {
            (root, archive)
            for (root, archive), paths in members.items()
            if len({path[0] for path in paths}) == 1
            and all(len(path) > 1 for path in paths)
            and (
                name_key(paths[0][0]) == name_key(self._types.stem(archive))
                or any(self._find(path[1]) or self._directory.find_at_start(path[1]) for path in paths)
            )
        }

    def _name(self, root: str, folder: str, parts: list[str], wrappers: set[tuple[str, str]]) -> tuple[str, Composer]:
        if self._find(folder):
            return self._named(folder)
        first, *rest = parts
        if not rest:
            composer = self._directory.find_at_start(self._types.stem(first))
            return ("(file name)", composer) if composer else self._named(folder)
        if not self._is_archive(first):
            return self._named(first)
        archive = self._types.stem(first)
        if (root, first) in wrappers and not self._find(archive):
            inner = self._name(root, rest[0], rest[1:], set())
        else:
            inner = self._name(root, archive if self._types.format_by_name(first) == "archive" else folder, rest, set())
        if not self._find(inner[1].name) and (composer := self._directory.find_at_start(archive)):
            return (first, composer) if len(rest) == 1 else inner
        return inner

    def _named(self, name: str) -> tuple[str, Composer]:
        return name, self._composer(name)

    def _is_archive(self, name: str) -> bool:
        """For a part of a path that has more below it. Zip files named .mid are common."""
        return self._types.format_by_name(name) in ("archive", "midi")
