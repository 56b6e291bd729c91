"""Keeps the text of each RomanText file that lies among the music or was given with --analyses."""

import os
from collections import Counter
from collections.abc import Collection, Iterable

from chromadb_music.corpus.database import Connection, dicts, insert, one_of, scalar, transaction
from chromadb_music.ingest import RefusedError
from chromadb_music.ingest.files import (
    ANALYSES,
    DiskFile,
    Entry,
    describe_file,
    enclosing,
    extension_of,
    is_gone,
    to_bytes,
    walk,
)
from chromadb_music.ingest.reading import FILE_TYPES, romantext_at, romantext_in

NO_ROMANTEXT = "no RomanText: no line such as `m1 C: I` has a bar and a key"


def given_sources(connection: Connection) -> list[str]:
    """The latest first."""
    rows = connection.execute("select source from _given_analyses order by ordinal desc").fetchall()
    return [source for (source,) in rows]


def store_texts(
    connection: Connection, given: list[str], paths: list[str], own_files: Collection[tuple[int, int]]
) -> list[str]:
    """Read those of the paths, and of the given files, that are new or changed. Returns notices."""
    paths, notices = list(paths), []
    for source in dict.fromkeys(given + given_sources(connection)):
        if os.path.isdir(path := os.fsdecode(to_bytes(source))):
            count = len(paths)
            sum(1 for _ in walk(path, FILE_TYPES, Counter(), own_files, paths))
            notices += [f"{source} holds no .rntxt or .txt file."] * (source in given and count == len(paths))
        elif not is_gone(source):
            paths.append(path)
    stamps = dict(connection.execute("select location, stamp from _analysis_files").fetchall())
    used = {one for (one,) in connection.execute("select location from _analysis_files where content <> ''").fetchall()}
    rows = []
    for file in filter(None, (describe_file(path, FILE_TYPES, own_files) for path in dict.fromkeys(paths))):
        if file.location in given or not file.stamp or file.stamp != stamps.get(file.location):
            try:
                text = romantext_at(file)
                if not text and (
                    file.location in given or file.location in used or extension_of(file.location) == "rntxt"
                ):
                    raise RefusedError(NO_ROMANTEXT)
                rows.append({"location": file.location, "file": file.location, "stamp": file.stamp, "content": text})
            except RefusedError as refusal:
                notices.append(
                    f"{file.location}: {refusal}." + " Kept the labels stored earlier." * (file.location in used)
                )
    with transaction(connection):
        latest = scalar(connection, "select coalesce(max(ordinal), 0) from _given_analyses")
        connection.execute(f"delete from _given_analyses where source in {one_of(given)}")
        numbered = enumerate(dict.fromkeys(given), latest + 1)
        sources = ({"source": source, "ordinal": place, "finished": False} for place, source in numbered)
        insert(connection, "_given_analyses", sources)
        _replace(connection, rows)
    return notices


def member_row(entry: Entry, archive: DiskFile) -> dict[str, str | None] | None:
    """For a member of an archive that may be an analysis."""
    if not (entry.data and extension_of(entry.location) in ANALYSES):
        return None
    text = romantext_in(entry.data)
    return {"location": entry.location, "file": archive.location, "stamp": archive.stamp, "content": text}


def store_members(connection: Connection, archives: str, rows: Iterable[dict[str, str | None]]) -> None:
    """`archives` is a query for the files that were read to their end. Call it inside a transaction."""
    _replace(connection, list(rows), f"file <> location and file in ({archives})")


def _replace(connection: Connection, rows: list[dict[str, str | None]], also: str = "false") -> None:
    """A file keeps its piece. `also` is a condition for further rows to delete."""
    these = f"from _analysis_files where location in {one_of(row['location'] for row in rows)} or ({also})"
    former = {one["location"]: one for one in dicts(connection, f"select location, owner, score {these}")}
    connection.execute(f"delete {these}")
    blank = {"owner": None, "score": None}
    insert(connection, "_analysis_files", (row | former.get(row["location"], blank) for row in rows))


def is_under(location: str | None, folders: Collection[str]) -> bool:
    return bool(location) and any(place in folders for place in enclosing(location or ""))


def drop_vanished(connection: Connection, paths: Collection[str], prune: bool) -> int:
    """Forget the files that are gone, if they have moved or with `prune`. Returns how many analyses are kept.

    Only those count that lie under the paths, or whose pieces do. With no paths, all that were given count.
    """
    covered = set(paths or given_sources(connection))
    rows = connection.execute("select location, file, owner, md5(content) from _analysis_files").fetchall()
    gone = {file for file in {file for _, file, *_ in rows} if is_gone(file)}
    # A file that has just turned up has no piece yet.
    present = {(digest, owner) for _, file, owner, digest in rows if file not in gone}
    dropped, missing = list[str](), list[str]()
    for location, file, owner, digest in rows:
        if file in gone and (not digest or (digest, None) in present or (digest, owner) in present):
            dropped.append(location)
        elif file in gone and (is_under(location, covered) or is_under(owner, covered)):
            (dropped if prune else missing).append(location)
    if dropped:
        connection.execute(f"delete from _analysis_files where location in {one_of(dropped)}")
    if prune:
        in_use = {place for location in {row[0] for row in rows}.difference(dropped) for place in enclosing(location)}
        empty = (source for source in given_sources(connection) if source not in in_use and is_gone(source))
        connection.execute(f"delete from _given_analyses where source in {one_of(empty)}")
    return len(missing)
