"""Deals with stored pieces whose files are no longer where they were: moved, replaced or vanished."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from chromadb_music.corpus.database import Connection, insert, literal, one_of, scalar
from chromadb_music.corpus.loading.file_list import LISTED
from chromadb_music.corpus.loading.forgetting import forget
from chromadb_music.ingest.files import enclosing, is_within, to_bytes
from chromadb_music.ingest.reading import FILE_TYPES

_MOVES_AT_ONCE = 50_000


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

    @property
    def below_root(self) -> str:
        return self.location[len(self.root) :]


def _pieces(connection: Connection, condition: str) -> Iterator[_Piece]:
    """Use the connection for nothing else until the last has come."""
    rows = connection.execute(
        "select piece_id, location, root, content_hash, format, file, is_new, "
        "coalesce(_piece_files.stamp <> _finished_files.stamp, false) as passed_over "
        "from pieces inner join _piece_files using (piece_id) left join _finished_files using (file) "
        f"where {condition} order by location"
    )
    while some := rows.fetchmany(1000):
        yield from (_Piece(*row) for row in some)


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
    suspects = scalar(
        connection,
        f"select count(*) from pieces inner join _piece_files using (piece_id) where not is_new and {related}",
    )
    moved = []
    destinations: Counter[tuple[str, str]] = Counter()
    parts = math.ceil(suspects / _MOVES_AT_ONCE)
    for part in range(parts):
        for old, new in _moves(connection, f"{related} and hash(content_hash) % {parts} = {part}"):
            moved.append(old.piece_id)
            if new.location.endswith(old.below_root):
                destinations[old.root, new.location.removesuffix(old.below_root)] += 1
    forget(connection, moved)
    for (old_root, new_root), count in destinations.items():
        left_behind = scalar(connection, f"select count(*) from pieces where root = {literal(old_root)}")
        if count >= left_behind and _is_gone(old_root):
            _move_root(connection, old_root, new_root)
    connection.execute("update _piece_files set is_new = false where is_new")
    return len(moved)


def _moves(connection: Connection, among: str) -> Iterator[tuple[_Piece, _Piece]]:
    gone = [old for old in _pieces(connection, f"not is_new and {among}") if old.passed_over or _is_gone(old.file)]
    arrivals = defaultdict(list)
    for piece in _pieces(connection, f"is_new and {among}") if gone else []:
        arrivals[piece.identity].append(piece)
    for old in gone:
        if candidates := arrivals[old.identity]:
            new = next((piece for piece in candidates if piece.location.endswith(old.below_root)), candidates[0])
            candidates.remove(new)
            yield old, new


def _move_root(connection: Connection, old: str, new: str) -> None:
    """Most of a collection has moved, so the rest was changed or deleted on the way, and its options follow."""
    rest = f"(select piece_id from pieces where root = {literal(old)})"
    changed = connection.execute(
        f"select piece_id from pieces where root = {literal(old)} "
        f"and {literal(new)} || substring(location, {len(old) + 1}) in (select location from pieces)"
    ).fetchall()
    forget(connection, [piece_id for (piece_id,) in changed])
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


def settle_vanished(connection: Connection, roots: set[str], prune: bool) -> int:
    """Count the pieces under the roots that are gone, and with `prune` delete them."""
    problems = connection.execute(f"select location from {LISTED} where problem is not null").fetchall()
    out_of_reach = {location for (location,) in problems}
    unlisted = {
        file
        for (file,) in connection.execute(
            f"select file from _piece_files union select file from _finished_files except select location from {LISTED}"
        ).fetchall()
        if roots.intersection(enclosing(file)) and not out_of_reach.intersection(enclosing(file))
    }
    is_passed_over = "_piece_files.stamp <> _finished_files.stamp"
    suspected = f"file in {one_of(unlisted)} or {is_passed_over}"
    # What lies behind the damage in an archive has not vanished.
    damaged = {piece.location for piece in _pieces(connection, "refusal is not null") if not piece.passed_over}
    damaged_files = {
        piece.file
        for piece in _pieces(connection, "refusal = 'unreadable' and content_hash is null")
        if not piece.passed_over
    }
    tunes = {piece.location for piece in _pieces(connection, "ends_with(location, '#1')")}
    obsolete: list[int] = []
    vanished: list[int] = []
    passed_over_in_listed = f"{is_passed_over} and file in (select location from {LISTED})"
    listed = {piece.file for piece in _pieces(connection, passed_over_in_listed)}
    for piece in _pieces(connection, suspected):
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
    if scalar(connection, "select over_parquet from chromadb_format"):  # Spark lists no files, so all would seem empty
        return
    empty = {
        root
        for (root,) in connection.execute("from _roots select root except select file from _piece_files").fetchall()
    }
    folders = connection.execute("select distinct regexp_replace(file, '/[^/]*$', '') from _piece_files")
    while some := folders.fetchmany(1000):
        empty.difference_update(*(enclosing(folder) for (folder,) in some))
    connection.execute(f"delete from _roots where root in {one_of(empty)}")
