"""Deals with stored pieces whose files are no longer where they were: moved, replaced or vanished."""

import os
from collections import Counter, defaultdict
from dataclasses import dataclass

from chromadb_music.corpus.database import Connection, insert, literal, one_of
from chromadb_music.corpus.loading.caches import forget
from chromadb_music.ingest.files import DiskFile, enclosing, is_within, to_bytes
from chromadb_music.ingest.reading import FILE_TYPES


@dataclass(frozen=True, slots=True)
class _Piece:
    piece_id: int
    location: str
    root: str
    content_hash: str | None
    format: str | None
    file: str
    is_new: bool
    # Its file was read to the end since, and the piece was not in it.
    passed_over: bool

    @property
    def identity(self) -> tuple[str | None, str]:
        return self.content_hash, self.location.rpartition("/")[2]


def _pieces(connection: Connection, condition: str = "true") -> list[_Piece]:
    rows = connection.execute(
        "select piece_id, location, root, content_hash, format, file, is_new, "
        "coalesce(_piece_files.stamp <> _finished_files.stamp, false) as passed_over "
        "from pieces inner join _piece_files using (piece_id) left join _finished_files using (file) "
        f"where {condition} order by location"
    )
    return [_Piece(*row) for row in rows.fetchall()]


def _is_gone(location: str) -> bool:
    try:
        os.lstat(to_bytes(location))
    except (FileNotFoundError, NotADirectoryError):
        return True
    except OSError:
        pass  # out of reach is not gone
    return False


def follow_moves(connection: Connection) -> int:
    """Drop each piece whose file is gone and has turned up, with its name and bytes, somewhere new."""
    related = "content_hash in (select content_hash from pieces inner join _piece_files using (piece_id) where is_new)"
    gone = [old for old in _pieces(connection, f"not is_new and {related}") if old.passed_over or _is_gone(old.file)]
    arrivals = defaultdict(list)
    for piece in _pieces(connection, "is_new") if gone else []:
        arrivals[piece.identity].append(piece)

    moved = []
    destinations: Counter[tuple[str, str]] = Counter()
    for old in gone:
        if candidates := arrivals[old.identity]:
            below_root = old.location[len(old.root) :]
            new = next((piece for piece in candidates if piece.location.endswith(below_root)), candidates[0])
            candidates.remove(new)
            moved.append(old.piece_id)
            if new.location.endswith(below_root):
                destinations[old.root, new.location.removesuffix(below_root)] += 1
    forget(connection, moved)
    for (old_root, new_root), count in destinations.items():
        left_behind = _pieces(connection, f"root = {literal(old_root)}")
        if count >= len(left_behind) and _is_gone(old_root):
            _move_root(connection, old_root, new_root, left_behind)
    connection.execute("update _piece_files set is_new = false where is_new")
    return len(moved)


def _move_root(connection: Connection, old: str, new: str, left_behind: list[_Piece]) -> None:
    """Most of a collection has moved, so the rest was changed or deleted on the way, and its options follow."""
    taken = {location for (location,) in connection.execute("select location from pieces").fetchall()}
    forget(connection, [piece.piece_id for piece in left_behind if new + piece.location[len(old) :] in taken])
    rest = one_of(piece.piece_id for piece in left_behind)
    for table, column in (("pieces", "location"), ("_piece_files", "file")):
        connection.execute(
            f"update {table} set {column} = {literal(new)} || substring({column}, {len(old) + 1}) "
            f"where piece_id in {rest}"
        )
    for root, name, *options in connection.execute("select root, name, composer, composer_from from _roots").fetchall():
        if any(options) and is_within(root, old):
            there = new + root[len(old) :]
            if not connection.execute("from _roots where root = ?", [there]).fetchall():
                insert(connection, "_roots", [{"root": there, "name": name, "finished": True}])
            connection.execute(
                "update _roots set composer = coalesce(composer, ?), composer_from = coalesce(composer_from, "
                "?) where root = ?",
                [*options, there],
            )


def settle_vanished(connection: Connection, roots: set[str], files: list[DiskFile], prune: bool) -> int:
    """Count the pieces under the roots that are gone, and with `prune` delete them."""
    listed = {file.location for file in files}
    out_of_reach = {file.location for file in files if file.problem}
    unlisted = [
        file
        for (file,) in connection.execute(
            "select file from _piece_files union select file from _finished_files"
        ).fetchall()
        if file not in listed and roots.intersection(enclosing(file)) and not out_of_reach.intersection(enclosing(file))
    ]
    suspects = _pieces(connection, f"file in {one_of(unlisted)} or _piece_files.stamp <> _finished_files.stamp")
    # What lies behind the damage in an archive has not vanished.
    refused = [piece for piece in _pieces(connection, "refusal is not null") if not piece.passed_over]
    damaged = {piece.location for piece in refused}
    damaged_files = {
        piece.file
        for piece in _pieces(connection, "refusal = 'unreadable' and content_hash is null")
        if not piece.passed_over
    }
    tunes = {piece.location for piece in _pieces(connection, "ends_with(location, '#1')")}
    obsolete: list[int] = []
    vanished: list[int] = []
    for piece in suspects:
        if not roots.intersection(enclosing(piece.file)):
            # A book that was read again from outside the roots may have been cut into other tunes.
            obsolete += [piece.piece_id] * (FILE_TYPES.format_by_name(piece.file) == "abc")
        elif piece.file not in listed:
            # A folder that could not be listed last time has a row, but is no file.
            recovered = piece.format is None and not _is_gone(piece.file)
            (obsolete if recovered else vanished).append(piece.piece_id)
        elif piece.content_hash is None or FILE_TYPES.format_by_name(piece.file) == "abc":
            obsolete.append(piece.piece_id)  # a complaint about an archive since mended, or a tune since edited out
        elif piece.file in damaged_files or damaged.intersection(enclosing(piece.location)):
            continue
        elif piece.format == "abc" and f"{piece.location}#1" in tunes:
            obsolete.append(piece.piece_id)  # a book in an archive, once read as one tune
        else:
            vanished.append(piece.piece_id)
    forget(connection, obsolete + vanished if prune else obsolete)
    connection.execute(f"delete from _finished_files where file in {one_of(unlisted)}")
    return len(vanished)


def drop_empty_roots(connection: Connection) -> None:
    files = {file for (file,) in connection.execute("select distinct file from _piece_files").fetchall()}
    in_use = files.union(*(enclosing(folder) for folder in {file.rpartition("/")[0] for file in files}))
    empty = [root for (root,) in connection.execute("select root from _roots").fetchall() if root not in in_use]
    connection.execute(f"delete from _roots where root in {one_of(empty)}")
