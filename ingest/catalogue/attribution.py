"""Works out each piece's path and composer from where it lies and what it says. The order of ingests plays no part."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from chromadb_music.ingest.catalogue.headers import Stated
from chromadb_music.ingest.catalogue.names import Composer, Directory, is_full_name, is_part_of, name_key, nameless
from chromadb_music.ingest.catalogue.people import Signature, people_in
from chromadb_music.ingest.files import FileTypes, enclosing, file_of

NOTHING_STATED = Stated()

_REMEMBERED_NAMES = 10_000
_FILE_NAME = "(file name)"
# Surname,_Name/set/piece/score.mxl, where the set may be a bare _. Those files' own titles are often wrong.
_WHEN_IN_ROME = re.compile(r"/[^/]+,_[^/]+/([^/]+)/([^/]*[^/_])/score\.[^/]+$")
# Where a corpus keeps its scores, so that the folder above names the corpus.
_FORMAT_FOLDERS = ("kern", "krn", "mei", "ms3", "scores", "corpus")
# Folder names that say how files are kept, not whose they are.
_MERE_WORDS = frozenset(
    """abc archive collection corpora corpus data dataset datasets download downloads files humdrum kern krn library
    main master mei midi misc ms3 ms4 mscx mscz musescore music musicxml mxl pieces score scores sheetmusic songs
    source sources src tunes various works xml""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Root:
    """A path given to ingest."""

    name: str
    composer: str | None = None
    composer_from: str | None = None
    split_movements: bool | None = None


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
    title_from: str | None = None
    # From the metadata.
    year: int | None = None
    tonic: int | None = None
    mode: str | None = None
    tags: tuple[tuple[str, str], ...] = ()


class Attributor:
    """Names one piece at a time. Where other pieces have a say, the two surveys must have seen them all, in order."""

    def __init__(self, roots: Mapping[str, Root], directory: Directory, types: FileTypes) -> None:
        self._types = types
        self._roots = roots
        self._directory = directory
        remembered = lru_cache(maxsize=_REMEMBERED_NAMES)
        self._find = remembered(directory.find)
        self._find_at_start = remembered(directory.find_at_start)
        self._stem = remembered(types.stem)
        self._composer = remembered(directory.composer)
        self._roots_of_folder = remembered(self._roots_of)
        self._usual_in = remembered(self._usual_in_folder)
        self._is_archive = remembered(self._is_named_as_archive)
        self._wrappers: set[tuple[str, str]] = set()
        self._people: dict[Signature, tuple[Composer, bool]] = {}
        self._people_in_folder: dict[tuple[str, str], set[str]] = defaultdict(set)

    def survey_archives(self, locations: Iterable[str]) -> None:
        """Find the archives whose one top folder merely wraps a collection."""
        tops: dict[tuple[str, str], str | None] = {}
        wrapping = set()
        for root, _, (archive, *path), _ in map(self._place, locations):
            if not (path and self._is_archive(archive)):
                continue
            if tops.setdefault((root, archive), path[0]) != path[0] or len(path) == 1:
                tops[root, archive] = None
            elif (root, archive) not in wrapping and (
                _key(path[0]) == _key(self._stem(archive)) or self._find(path[1]) or self._find_at_start(path[1])
            ):
                wrapping.add((root, archive))
        self._wrappers = {archive for archive in wrapping if tops[archive] is not None}

    def survey_scores(self, scores: Iterable[tuple[str, Stated]]) -> None:
        """Find whom the names in the headers mean, and who shares a folder."""
        files: Counter[Signature] = Counter()
        in_folders = set()
        for location, stated in scores:
            if stated.composer and self._may_use_header(location, piece := self._by_place(location)[0]):
                files[signature := (stated.composer, stated.birth, stated.death)] += 1
                in_folders.add((piece.root, piece.named_as, signature))
        self._people = people_in(files, self._directory)
        for root, folder, signature in in_folders:
            self._people_in_folder[root, folder].add(self._people[signature][0].name)

    def attribute(self, location: str, stated: Stated | None = None) -> Attribution:
        """`stated` is what the header of a score says."""
        folder, _, name = location.rpartition("/")
        if not stated and file_of(location) not in self._roots and (usual := self._usual_in(folder)):
            return Attribution(
                usual.root,
                usual.path + name,
                self._types.stem(name),
                usual.named_as,
                usual.composer,
                usual.composer_from,
                usual.collection,
            )
        return self._attribute(location, stated)

    def in_table(self, root: str, path: str, name: str) -> Attribution:
        """For a piece of a table of notes, which names its composer itself."""
        collection = root.rpartition("/")[2].partition(".")[0]
        return Attribution(root, path, path.removeprefix(f"{name}/"), name, self._composer(name), "table", collection)

    def _usual_in_folder(self, folder: str) -> Attribution | None:
        """What all files of a folder share, unless their own names have a say."""
        _, _, (*way, _), _ = self._place(f"{folder}/")
        return None if not way or any(map(self._is_archive, way)) else self._attribute(f"{folder}/", None)

    def _attribute(self, location: str, stated: Stated | None) -> Attribution:
        piece, folder, parts = self._by_place(location)
        if stated:
            piece.stated = stated
            if folders := _WHEN_IN_ROME.search(location):
                names = (name.replace("_", " ").strip() for name in folders.groups())
                piece.title, piece.title_from = (
                    ": ".join(filter(None, names)) + location[len(file_of(location)) :],
                    "folder",
                )
            if self._may_use_header(location, piece):
                self._name_score(location, piece)
        piece.collection = self._collection(piece, folder, parts)
        return piece

    def root_of(self, location: str) -> str:
        return self._roots_holding(location)[-1]

    def splits_movements(self, location: str, default: bool = False) -> bool:
        """By the nearest root that says. A movement can be named only after a score's extension."""
        options = (self._roots[root].split_movements for root in self._roots_holding(location))
        is_wanted = next((option for option in options if option is not None), default)
        return is_wanted and file_of(f"{file_of(location)}#1") == file_of(location)

    def _by_place(self, location: str) -> tuple[Attribution, str, list[str]]:
        root, folder, parts, option = self._place(location)
        named_as, composer = self._named(option) if option else self._name(root, folder, parts, self._wrappers)
        path = location[len(root) :].lstrip("/") if location.startswith(root.rstrip("/") + "/") else parts[-1]
        origin = "option" if option else "path" if named_as == _FILE_NAME else "folder"
        return Attribution(root, path, self._types.stem(parts[-1]), named_as, composer, origin), folder, parts

    def _may_use_header(self, location: str, piece: Attribution) -> bool:
        rules = (self._roots[root].composer_from for root in self._roots_holding(location))
        is_settled = piece.composer_from == "option" or (
            piece.composer_from == "folder" and self._find(piece.composer.name)
        )
        return not is_settled and next(filter(None, rules), "auto") == "auto"

    def _name_score(self, location: str, piece: Attribution) -> None:
        name, birth, death = piece.stated.composer, piece.stated.birth, piece.stated.death
        person, is_known = self._people[name, birth, death] if name else (piece.composer, False)
        is_shared = len(self._people_in_folder.get((piece.root, piece.named_as), ())) > 1
        if not is_known and (found := self._known_in_path(location, piece)):
            (piece.named_as, piece.composer), piece.composer_from = found, "path"
        elif name and (is_known or is_shared or _gives_way(piece.named_as, name)):
            piece.named_as, piece.composer, piece.composer_from = name, person, "header"
        elif name and not (self._find(piece.composer.name) or nameless(name)):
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

    def _is_named_as_archive(self, name: str) -> bool:
        """For a part of a path that has more below it. Zip files named .mid are common."""
        return self._types.format_by_name(name) in ("archive", "midi")


_key = lru_cache(maxsize=_REMEMBERED_NAMES)(name_key)


def _gives_way(folder: str, header: str) -> bool:
    """Whether a folder that is no known composer's, such as a library's siglum, yields to the name in a header."""
    if _is_mere_word(folder) or nameless(folder):
        return True
    return (is_full_name(header) or bool(nameless(header))) and not is_part_of(folder, header)


def _is_mere_word(folder: str) -> bool:
    return _key(folder) in _MERE_WORDS
