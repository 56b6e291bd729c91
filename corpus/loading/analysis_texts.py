"""Keeps the text of each RomanText file that lies among the music or was given with --analyses."""

import os
from collections import Counter
from collections.abc import Collection, Iterable

from chromadb_music.corpus.database import Connection, insert, one_of, scalar, transaction
from chromadb_music.corpus.loading.request import IngestRequest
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
    to_root,
    walk,
)
from chromadb_music.ingest.reading import FILE_TYPES, romantext_at, romantext_in

_NO_ROMANTEXT = "no RomanText: no line such as `m1 C: I` has a bar and a key"


def given_sources(connection: Connection) -> list[str]:
    """The latest first."""
    rows = connection.execute("select source from _given_analyses order by ordinal desc").fetchall()
    return [source for (source,) in rows]


def store_texts(
    connection: Connection, request: IngestRequest, paths: list[str], own_files: Collection[tuple[int, int]]
) -> list[str]:
    """Read those of the paths, and of the given files, that are new or changed. Returns notices."""
    given, paths, notices = [to_root(os.path.realpath(path)) for path in request.analyses], list(paths), []
    for source in dict.fromkeys(given + given_sources(connection)):
        if os.path.isdir(path := os.fsdecode(to_bytes(source))):
            count = len(paths)
            sum(1 for _ in walk(path, FILE_TYPES, Counter(), own_files, paths))
            notices += [f"{source} holds no .rntxt or .txt file."] * (source in given and count == len(paths))
        elif not is_gone(source):
            paths.append(path)
    stamps = dict(connection.execute("select location, stamp from _analysis_files").fetchall())
    rows = []
    for file in filter(None, (describe_file(path, FILE_TYPES, own_files) for path in dict.fromkeys(paths))):
        if file.location in given or not file.stamp or file.stamp != stamps.get(file.location):
            try:
                text = romantext_at(file)
                if not text and (file.location in given or extension_of(file.location) == "rntxt"):
                    raise RefusedError(_NO_ROMANTEXT)
                rows.append({"location": file.location, "file": file.location, "stamp": file.stamp, "content": text})
            except RefusedError as refusal:
                notices.append(
                    f"{file.location}: {refusal}." + " Kept the labels stored earlier." * (file.location in stamps)
                )
    with transaction(connection):
        latest = scalar(connection, "select coalesce(max(ordinal), 0) from _given_analyses")
        connection.execute(f"delete from _given_analyses where source in {one_of(given)}")
        numbered = enumerate(dict.fromkeys(given), latest + 1)
        insert(connection, "_given_analyses", ({"source": source, "ordinal": place} for place, source in numbered))
        _replace(connection, rows)
    return notices


def member_row(entry: Entry, archive: DiskFile) -> dict[str, str | None] | None:
    """For a member of an archive that is an analysis."""
    text = romantext_in(entry.data) if entry.data and extension_of(entry.location) in ANALYSES else None
    row = {"location": entry.location, "file": archive.location, "stamp": archive.stamp, "content": text}
    return row if text else None


def store_members(connection: Connection, archives: str, rows: Iterable[dict[str, str | None]]) -> None:
    """`archives` is a query for the files that were read to their end. Call it inside a transaction."""
    connection.execute(f"delete from _analysis_files where file <> location and file in ({archives})")
    _replace(connection, list(rows))


def _replace(connection: Connection, rows: list[dict[str, str | None]]) -> None:
    if rows:
        these = f"from _analysis_files where location in {one_of(row['location'] for row in rows)}"
        scores = dict(connection.execute(f"select location, score {these}").fetchall())
        connection.execute(f"delete {these}")
        insert(connection, "_analysis_files", (row | {"score": scores.get(row["location"])} for row in rows))


def drop_vanished(connection: Connection, roots: Collection[str], prune: bool) -> int:
    """Forget the files that are gone, if they have moved or with `prune`. Returns how many analyses are kept."""
    covered = {*roots, *given_sources(connection)}
    rows = connection.execute("select location, file, md5(content) from _analysis_files").fetchall()
    gone = {file for file in {file for _, file, _ in rows} if is_gone(file)}
    present = {None} | {digest for _, file, digest in rows if file not in gone}
    missing = [(location, digest) for location, file, digest in rows if file in gone]
    pruned = {location for location, _ in missing if prune and not covered.isdisjoint(enclosing(location))}
    dropped = pruned | {location for location, digest in missing if digest in present}
    if dropped:
        connection.execute(f"delete from _analysis_files where location in {one_of(dropped)}")
    if prune:
        connection.execute(
            f"delete from _given_analyses where source in {one_of(one for one in covered if is_gone(one))}"
        )
    return sum(location not in dropped and not covered.isdisjoint(enclosing(location)) for location, _ in missing)
