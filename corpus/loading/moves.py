"""Finds the stored pieces whose files have moved."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from chromadb_music.corpus.database import Connection, literal, one_of, scalar
from chromadb_music.corpus.loading.forgetting import forget
from chromadb_music.corpus.loading.stored_pieces import StoredPiece, stored_pieces
from chromadb_music.ingest.files import file_of, is_gone

_MOVES_AT_ONCE = 50_000


class Move(NamedTuple):
    old: str
    new: str
    # The files on disk that hold them, which for a member of an archive is the archive.
    old_file: str
    new_file: str

    @property
    def folders(self) -> tuple[str, str]:
        """What is left of both locations without the end that they share."""
        old, new = self.old_file.split("/"), self.new_file.split("/")
        while len(old) > 1 and len(new) > 1 and old[-1] == new[-1]:
            del old[-1], new[-1]
        return "/".join(old), "/".join(new)


def follow_moves(connection: Connection) -> tuple[list[Move], int]:
    """Drop each piece whose file is gone and has turned up, with its name and bytes, somewhere new.

    Returns the moves, and how many of them were found that way; the others only went along with their folder.
    """
    related = "content_hash in (select content_hash from pieces inner join _piece_files using (piece_id) where is_new)"
    suspects = scalar(
        connection,
        f"select count(*) from pieces inner join _piece_files using (piece_id) where not is_new and {related}",
    )
    moves, moved = [], []
    destinations: Counter[tuple[str, str]] = Counter()
    parts = math.ceil(suspects / _MOVES_AT_ONCE)
    for part in range(parts):
        for old, new in _pairs(connection, f"{related} and hash(content_hash) % {parts} = {part}"):
            moved.append(old.piece_id)
            moves.append(Move(old.location, new.location, old.file, new.file))
            if (whole := file_of(new.location)).endswith(below := file_of(old.location)[len(old.root) :]):
                destinations[old.root, whole.removesuffix(below)] += 1
    forget(connection, moved)
    for (old_root, new_root), count in destinations.most_common():
        left_behind = scalar(
            connection,
            f"select count(*) from pieces where root = {literal(old_root)} and piece_id not in (select piece_id "
            "from _piece_files where is_new)",
        )
        if count >= left_behind > 0 and is_gone(old_root):
            moves += _move_the_rest(connection, old_root, new_root)
    # Forget that old/a.mid was read, or it would be skipped as already stored if it were moved back.
    connection.execute(
        f"delete from _finished_files where file in {one_of({move.old_file for move in moves})} "
        "and file not in (select file from _piece_files)"
    )
    return moves, len(moved)


def _identity(piece: StoredPiece) -> tuple[str | None, str]:
    """The movements of a file have its identity, since it may be split in one place and whole in the other."""
    return piece.content_hash, (file_of(piece.location) if piece.movement else piece.location).rpartition("/")[2]


def _pairs(connection: Connection, among: str) -> Iterator[tuple[StoredPiece, StoredPiece]]:
    gone = [old for old in stored_pieces(connection, f"not is_new and {among}") if old.passed_over or is_gone(old.file)]
    arrivals = defaultdict(list)
    for piece in stored_pieces(connection, f"is_new and {among}") if gone else []:
        arrivals[_identity(piece)].append(piece)
    by_movement = {(file_of(new.location), new.movement): new for some in arrivals.values() for new in some}
    went_to: dict[str, StoredPiece] = {}
    for old in gone:
        whole = file_of(old.location) if old.movement else old.location
        if whole not in went_to and (
            candidates := [new for new in arrivals[_identity(old)] if (new.movement or 1) == 1]
        ):
            below = file_of(whole)[len(old.root) :]
            went_to[whole] = next((new for new in candidates if file_of(new.location).endswith(below)), candidates[0])
            arrivals[_identity(old)].remove(went_to[whole])
        if new := went_to.get(whole):
            yield old, by_movement.get((file_of(new.location), old.movement), new) if old.movement else new


def _move_the_rest(connection: Connection, old: str, new: str) -> list[Move]:
    """Most of a folder has moved, so the rest was changed or deleted on the way."""
    rest = list(stored_pieces(connection, f"root = {literal(old)} and not is_new and starts_with(location, root)"))
    moves = {
        piece.piece_id: Move(piece.location, new + piece.location[len(old) :], piece.file, new + piece.file[len(old) :])
        for piece in rest
    }
    there = {
        piece.file: piece.is_new
        for piece in stored_pieces(connection, f"file in {one_of(move.new_file for move in moves.values())}")
    }
    # If new/a.mid was stored before this run, it is a piece of its own, and old/a.mid has not moved there. If this run
    # has just read it, it is old/a.mid after an edit, and replaces that. If it does not exist, old/a.mid was deleted,
    # and takes the new location so that --prune on the new folder finds it.
    moves = {piece_id: move for piece_id, move in moves.items() if there.get(move.new_file, True)}
    forget(connection, [piece_id for piece_id, move in moves.items() if move.new_file in there])
    for table, column in (("pieces", "location"), ("_piece_files", "file")):
        connection.execute(
            f"update {table} set {column} = {literal(new)} || substring({column}, {len(old) + 1}) "
            f"where piece_id in {one_of(moves)}"
        )
    return list(moves.values())
