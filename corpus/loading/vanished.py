"""Counts or removes the stored pieces whose files are gone, and the roots that hold no more music."""

from chromadb_music.corpus.database import Connection, one_of, scalar
from chromadb_music.corpus.loading.file_list import LISTED
from chromadb_music.corpus.loading.forgetting import forget
from chromadb_music.corpus.loading.stored_pieces import stored_pieces
from chromadb_music.ingest.files import enclosing, is_gone
from chromadb_music.ingest.reading import FILE_TYPES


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
    damaged = {piece.location for piece in stored_pieces(connection, "refusal is not null") if not piece.passed_over}
    damaged_files = {
        piece.file
        for piece in stored_pieces(connection, "refusal = 'unreadable' and content_hash is null")
        if not piece.passed_over
    }
    tunes = {piece.location for piece in stored_pieces(connection, "ends_with(location, '#1')")}
    obsolete: list[int] = []
    vanished: list[int] = []
    passed_over_in_listed = f"{is_passed_over} and file in (select location from {LISTED})"
    listed = {piece.file for piece in stored_pieces(connection, passed_over_in_listed)}
    for piece in stored_pieces(connection, suspected):
        if not roots.intersection(enclosing(piece.file)):
            # A book that was read again from outside the roots may have been cut into other tunes.
            obsolete += [piece.piece_id] * (FILE_TYPES.format_by_name(piece.file) == "abc")
        elif piece.file not in listed:
            # A folder that could not be listed last time has a row, but is no file.
            recovered = piece.format is None and not is_gone(piece.file)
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
