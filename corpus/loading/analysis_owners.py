"""Finds the piece that a RomanText file belongs to."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from chromadb_music.ingest.files import enclosing, is_gone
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


class Owners:
    """One piece may be there in several formats, so an answer is a list."""

    def __init__(self, pieces: Iterable[Owner], roots: Collection[str]) -> None:
        """`roots` are the paths of this ingest."""
        self._by_name: dict[str, list[Owner]] = defaultdict(list)
        self._by_folder: dict[str, list[Owner]] = defaultdict(list)
        self._by_score: dict[str | None, list[Owner]] = defaultdict(list)
        self._new: list[Owner] = []
        for piece in pieces:
            folder, _, name = piece.location.rpartition("/")
            for one in {name, FILE_TYPES.stem(name)}:
                self._by_name[one].append(piece)
            self._by_folder[folder].append(piece)
            self._by_score[piece.score].append(piece)
            if not roots or any(place in roots for place in enclosing(piece.location)):
                self._new.append(piece)

    def of(self, location: str, file: str, source: str | None, score: str | None) -> list[Owner]:
        """`source` is the --analyses that holds it, and `score` that of its owner until now."""
        bare = location.rpartition(".")[0] or location
        folder, _, name = bare.rpartition("/")
        namesakes = self._by_name.get(name, [])
        beside = [piece for piece in namesakes if bare in (piece.location, FILE_TYPES.stem(piece.location))]
        if source is None:
            return beside or _if_one(self._by_folder.get(folder, [])) or self._by_score.get(score, []) * is_gone(file)
        path = name if source == location else bare[len(source) :].lstrip("/")
        paths = {
            piece: f"/{piece.path if piece.path.endswith(name) else FILE_TYPES.stem(piece.path)}" for piece in namesakes
        }
        return (
            [piece for piece, own in paths.items() if own == f"/{path}"]
            or beside
            # The folder may mirror one above or below the path that was ingested.
            or _if_one([piece for piece, own in paths.items() if own.endswith(f"/{path}") or bare.endswith(own)])
            or self._by_score.get(score, [])
            or _if_one(self._new if source == location else self._mirrored(folder, path))
        )

    def _mirrored(self, folder: str, path: str) -> list[Owner]:
        """The pieces of the same folder, or of the one that it mirrors."""
        inner = "/" + path.rpartition("/")[0]
        mirrored = (pieces for own, pieces in self._by_folder.items() if own.endswith(inner))
        return self._by_folder.get(folder) or [piece for pieces in mirrored for piece in pieces]


def _if_one(pieces: list[Owner]) -> list[Owner]:
    first = FILE_TYPES.stem(pieces[0].location) if pieces else None
    return pieces if all(FILE_TYPES.stem(piece.location) == first for piece in pieces) else []
