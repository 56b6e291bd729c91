"""Finds the pieces that a RomanText file belongs to."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from chromadb_music.ingest.files import enclosing, extension_of, file_of, is_gone
from chromadb_music.ingest.formats.labels import ExportNote, short_digest
from chromadb_music.ingest.reading import FILE_TYPES


@dataclass(frozen=True, slots=True)
class Owner:
    piece_id: int
    location: str
    path: str
    # Its checksum and movement.
    score: str
    ppq: int
    is_midi: bool
    # The piece that is analysed in its place, if it is a duplicate; otherwise its own.
    first_piece_id: int

    @property
    def extension(self) -> str | None:
        return extension_of(file_of(self.location))


@dataclass(frozen=True, slots=True)
class TextFile:
    location: str
    # On the disk: itself, or its archive.
    file: str
    # The --analyses that holds it.
    source: str | None
    # The location and the score of the piece that it has belonged to until now.
    owner: str | None
    score: str | None
    # None if it is no RomanText.
    checksum: str | None
    note: ExportNote | None

    @property
    def bare(self) -> str:
        return self.location.rpartition(".")[0] or self.location

    @property
    def origin(self) -> str:
        return "beside" if self.source is None else "file" if self.source == self.location else "folder"


class Owners:
    """One piece may be there in several formats or copies, so an answer is a list."""

    def __init__(self, pieces: Iterable[Owner], roots: Collection[str], given: Collection[str]) -> None:
        """`roots` are the paths of this ingest, and `given` its --analyses."""
        self._has_roots, self._given = bool(roots), given
        self._by_id = {piece.piece_id: piece for piece in pieces}
        self._by: dict[tuple[str, str | None], list[Owner]] = defaultdict(list)
        self._new: dict[int, Owner] = {}
        for piece in self._by_id.values():
            folder, _, name = piece.location.rpartition("/")
            keys = {("name", name), ("name", FILE_TYPES.stem(name)), ("folder", folder), ("score", piece.score)}
            keys |= {("place", piece.location), ("place", FILE_TYPES.stem(piece.location))}
            keys |= {("exported score", short_digest(piece.score)), ("exported path", short_digest(piece.path))}
            for key in keys:
                self._by[key].append(piece)
            if not roots or any(place in roots for place in enclosing(piece.location)):
                self._new[piece.piece_id] = piece
        self._folders = [str(folder) for kind, folder in self._by if kind == "folder"]

    def beside(self, text: TextFile) -> list[Owner]:
        """The scores that have its name."""
        return self._by.get(("place", text.bare), [])

    def of(self, text: TextFile) -> list[Owner]:
        """A duplicate's labels go to the piece that is analysed in its place, too."""
        found = self._of_given(text, text.source) if text.source else self._among_music(text)
        return list(dict.fromkeys([*found, *(self._by_id.get(piece.first_piece_id, piece) for piece in found)]))

    def _among_music(self, text: TextFile) -> list[Owner]:
        folder, _, name = text.bare.rpartition("/")
        # The name of a score that is gone is no claim on the next score in that folder.
        was_namesake = text.owner and text.bare in (text.owner, FILE_TYPES.stem(text.owner))
        return (
            self.beside(text)
            or self._by.get(("place", f"{folder}/score"), []) * name.lower().startswith("analysis")
            or [piece for piece in self._former(text) if piece.location.rpartition("/")[0] == folder]
            or _if_one(self._by.get(("folder", folder), [])) * (not was_namesake)
            or self._former(text) * is_gone(text.file)
            or self._exported_from(text)
        )

    def _of_given(self, text: TextFile, source: str) -> list[Owner]:
        """A file stays with the piece that it was given for, unless it is given by itself for another."""
        is_given_now, is_single = source in self._given, source == text.location
        named, exported = self._named(text, source), self._exported_from(text)
        alone = _if_one(list(self._new.values())) if is_given_now and is_single else []
        if alone and self._has_roots and (text.owner or not named):
            return alone
        if text.note and exported and text.note.file in map(short_digest, _endings(text.location)):
            return exported
        if former := self._former(text):
            extensions = {piece.extension for piece in former}
            return former + _if_unique([piece for piece in named if piece.extension not in extensions])
        if text.owner and not is_given_now:
            return []
        if named:
            return _if_unique(named) or _if_unique([piece for piece in named if piece.piece_id in self._new])
        return exported or (alone if is_single else _if_one(self._mirrored(text, source)))

    def _former(self, text: TextFile) -> list[Owner]:
        """Its piece may have been edited, converted or moved."""
        in_place = self._by.get(("place", text.owner and FILE_TYPES.stem(text.owner)), [])
        copies = self._by.get(("score", text.score), [])
        name = (text.owner or "").rpartition("/")[2]
        return in_place or [piece for piece in copies if piece.location.endswith(f"/{name}")] or copies

    def _exported_from(self, text: TextFile) -> list[Owner]:
        if not text.note:
            return []
        copies = self._by.get(("exported score", text.note.score), [])
        namesakes = self._by.get(("exported path", text.note.path), [])
        edited = [piece for piece in namesakes if piece.location == text.owner] if text.owner else _if_unique(namesakes)
        return [piece for piece in copies if piece in namesakes] or copies or edited

    def _named(self, text: TextFile, source: str) -> list[Owner]:
        name = text.bare.rpartition("/")[2]
        path = name if source == text.location else text.bare[len(source) :].lstrip("/")
        paths = {
            piece: f"/{piece.path if piece.path.endswith(name) else FILE_TYPES.stem(piece.path)}"
            for piece in self._by.get(("name", name), [])
        }
        return (
            [piece for piece, own in paths.items() if own == f"/{path}"]
            or self.beside(text)
            # The folder may mirror one above or below the path that was ingested.
            or _if_one([piece for piece, own in paths.items() if own.endswith(f"/{path}") or text.bare.endswith(own)])
        )

    def _mirrored(self, text: TextFile, source: str) -> list[Owner]:
        """The pieces of the same folder, or of the one that it mirrors."""
        folder = text.bare.rpartition("/")[0]
        inner = folder[len(source) :] or "/"
        mirrored = (piece for own in self._folders if own.endswith(inner) for piece in self._by["folder", own])
        return self._by.get(("folder", folder)) or list(mirrored)


def _endings(location: str) -> list[str]:
    parts = location.split("/")
    return ["/".join(parts[first:]) for first in range(len(parts))]


def _if_one(pieces: list[Owner]) -> list[Owner]:
    """If they are formats or copies of one piece."""
    stems, firsts = {FILE_TYPES.stem(one.location) for one in pieces}, {one.first_piece_id for one in pieces}
    return pieces if len(stems) == 1 or len(firsts) == 1 else []


def _if_unique(namesakes: list[Owner]) -> list[Owner]:
    """Unless two of one format are different music."""
    scores = {(piece.extension, piece.score) for piece in namesakes}
    return namesakes if len(scores) == len(dict(scores)) else []
