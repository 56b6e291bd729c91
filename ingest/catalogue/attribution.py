"""Works out each piece's path and composer from where it lies and what it says. The order of ingests plays no part."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from chromadb_music.ingest.catalogue.headers import Stated
from chromadb_music.ingest.catalogue.names import Composer, Directory, name_key
from chromadb_music.ingest.catalogue.people import people_in
from chromadb_music.ingest.files import FileTypes, enclosing, file_of

NOTHING_STATED = Stated()

_FILE_NAME = "(file name)"
# Where a corpus keeps its scores, so that the folder above names the corpus.
_FORMAT_FOLDERS = ("kern", "krn", "ms3", "scores", "corpus")
# Folder names that say how files are kept, not whose they are.
_MERE_WORDS = frozenset(
    """abc archive collection corpora corpus data dataset datasets download downloads files humdrum kern krn library
    main master midi misc ms3 ms4 mscx mscz musescore music musicxml mxl pieces score scores sheetmusic songs
    source sources src tunes various works xml""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Root:
    """A path given to ingest."""

    name: str
    composer: str | None = None
    composer_from: str | None = None


@dataclass(slots=True)
class Attribution:
    root: str
    path: str
    title: str
    named_as: str
    composer: Composer
    composer_from: str
    collection: str = ""
    stated: Stated = NOTHING_STATED
    # From the metadata.
    year: int | None = None
    tonic: int | None = None
    mode: str | None = None
    tags: tuple[tuple[str, str], ...] = ()


class Attributor:
    def __init__(self, roots: Mapping[str, Root], directory: Directory, types: FileTypes) -> None:
        self._types = types
        self._roots = roots
        self._directory = directory
        self._find = cache(directory.find)
        self._find_at_start = cache(directory.find_at_start)
        self._stem = cache(types.stem)
        self._composer = cache(directory.composer)
        self._roots_of_folder = cache(self._roots_of)

    def attribute(self, locations: Iterable[str], scores: Mapping[str, Stated] | None = None) -> dict[str, Attribution]:
        """`scores` has what the header of each score states."""
        placed = {location: self._place(location) for location in locations}
        wrappers = self._wrappers(placed.values())
        pieces = {}
        for location, (root, folder, parts, option) in placed.items():
            named_as, composer = self._named(option) if option else self._name(root, folder, parts, wrappers)
            path = location[len(root) :].lstrip("/") if location.startswith(root.rstrip("/") + "/") else parts[-1]
            origin = "option" if option else "path" if named_as == _FILE_NAME else "folder"
            stated = (scores or {}).get(location, NOTHING_STATED)
            pieces[location] = Attribution(
                root, path, self._types.stem(parts[-1]), named_as, composer, origin, "", stated
            )
        self._name_scores(
            {
                location: pieces[location]
                for location in scores or ()
                if self._may_use_header(location, pieces[location])
            }
        )
        for location, piece in pieces.items():
            piece.collection = self._collection(piece, *placed[location][1:3])
        return pieces

    def _may_use_header(self, location: str, piece: Attribution) -> bool:
        rules = (self._roots[root].composer_from for root in self._roots_holding(location))
        is_settled = piece.composer_from == "option" or (
            piece.composer_from == "folder" and self._find(piece.composer.name)
        )
        return not is_settled and next(filter(None, rules), "auto") == "auto"

    def _name_scores(self, scores: dict[str, Attribution]) -> None:
        people = people_in((piece.stated for piece in scores.values()), self._directory)
        stated = {
            location: people[piece.stated.composer, piece.stated.birth, piece.stated.death]
            for location, piece in scores.items()
            if piece.stated.composer
        }
        in_folder: dict[tuple[str, str], set[str]] = defaultdict(set)
        for location, (person, _) in stated.items():
            in_folder[scores[location].root, scores[location].named_as].add(person.name)
        for location, piece in scores.items():
            person, is_known = stated.get(location, (piece.composer, False))
            if not is_known and (found := self._known_in_path(location, piece)):
                (piece.named_as, piece.composer), piece.composer_from = found, "path"
            elif not piece.stated.composer:
                continue
            elif is_known or _is_mere_word(piece.named_as) or len(in_folder[piece.root, piece.named_as]) > 1:
                piece.named_as, piece.composer, piece.composer_from = piece.stated.composer, person, "header"
            elif not self._find(piece.composer.name):
                piece.composer = replace(person, name=piece.composer.name)  # the folder's name, with the header's dates

    def _known_in_path(self, location: str, piece: Attribution) -> tuple[str, Composer] | None:
        _, folder, parts, _ = self._place(location)
        *folders, file = [folder, *map(self._types.stem, parts)]
        # Deep folders are often titles, such as "Berg und Tal", so against a header only the top ones count loosely.
        loose = [*folders[:2], file] if piece.stated.composer else [*folders, file]
        for names, find in ((folders, self._find), (loose, self._find_at_start)):
            for name in names:
                if composer := find(name):
                    return _FILE_NAME if name is file else name, composer
        return None

    def _collection(self, piece: Attribution, folder: str, parts: list[str]) -> str:
        below = [self._stem(part) for part in parts[:-1][:3]]
        top = next((name for name in below if _key(name) != _key(folder)), None)
        is_composer = top and ((top == piece.named_as and piece.composer_from == "folder") or self._find(top))
        is_corpus = len(below) > 1 and _key(below[-1]) in _FORMAT_FOLDERS  # as in joplin/kern
        if top and not ((is_composer and not is_corpus) or _is_mere_word(top) or self._find(folder)):
            return top
        parent = piece.root.rpartition("/")[0].rpartition("/")[2]
        return parent if parent and _key(folder) in _FORMAT_FOLDERS else folder

    def _roots_holding(self, location: str) -> list[str]:
        file = file_of(location)
        return [file] * (file in self._roots) + self._roots_of_folder(location.rpartition("/")[0])

    def _roots_of(self, location: str) -> list[str]:
        return [outer for outer in enclosing(location) if outer in self._roots]

    def _place(self, location: str) -> tuple[str, str, list[str], str | None]:
        """The outermost root, the name of the folder to start from, the way down, and the nearest --composer."""
        file = file_of(location)
        roots = self._roots_holding(location)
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
            return (_FILE_NAME, composer) if composer else self._named(folder)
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


_key = lru_cache(maxsize=10_000)(name_key)


def _is_mere_word(folder: str) -> bool:
    return _key(folder) in _MERE_WORDS
