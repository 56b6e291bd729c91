"""The files that an ingest has found. The list is a temporary table, since it may have millions of rows."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import fields

from chromadb_music.corpus.database import Connection, insert, pages, scalar
from chromadb_music.corpus.outcomes import IngestSummary
from chromadb_music.ingest.files import DiskFile, describe_file, to_bytes, walk
from chromadb_music.ingest.formats import FORMATS, unread_format
from chromadb_music.ingest.reading import FILE_TYPES, reader_version

# The files under the paths given, and those of them, or from elsewhere, that have to be opened.
LISTED, TO_OPEN = "_listed_files", "_files_to_open"

_FIELDS = [field.name for field in fields(DiskFile)]
_OUTDATED = " or ".join(
    f"(format is not distinct from '{name}' and reader_version < {reader_version(name)})" for name in FORMATS
)


def list_files(
    connection: Connection,
    roots: dict[str, str],
    own_files: Collection[tuple[int, int]],
    summary: IngestSummary,
    texts: list[str] | None = None,
) -> Counter[str | None]:
    """Fill LISTED. Returns how many files of each format without a reader were passed over.

    The paths of the files that may be analyses go to `texts`.
    """
    others: Counter[str | None] = Counter()

    def found() -> Iterator[DiskFile]:
        for root, path in sorted(roots.items()):
            file = None
            for file in walk(path, FILE_TYPES, others, own_files, texts):
                yield file
            if not (file or os.path.isdir(path)):
                summary.notices.append(f"{root} belongs to the database itself, and was not read.")

    _store(connection, LISTED, found())
    unread: Counter[str | None] = Counter()
    for extension, count in others.items():
        unread[unread_format(extension)] += count
    return unread


def _store(connection: Connection, table: str, files: Iterable[DiskFile]) -> None:
    connection.execute(
        f"create temp table {table} (location varchar, size bigint, stamp varchar, problem varchar, named_by_user bool)"
    )
    insert(connection, table, ({name: getattr(file, name) for name in _FIELDS} for file in files))


def choose_files(
    connection: Connection, own_files: Collection[tuple[int, int]], reread: bool, also: str = "false"
) -> int:
    """Fill TO_OPEN, in order of location. Returns the pieces in the listed files that need not be opened.

    Files that an older reader read are taken from outside the list too, and so are the pieces that meet `also`.
    """
    elsewhere = connection.execute(
        "select distinct file, file = root from _piece_files inner join pieces using (piece_id) "
        f"where ({also} or {_OUTDATED}) and file not in (select location from {LISTED})"
    ).fetchall()
    described = (describe_file(os.fsdecode(to_bytes(file)), FILE_TYPES, own_files, named) for file, named in elsewhere)
    _store(connection, "_files_elsewhere", (file for file in described if file and not file.problem))
    connection.execute(f"""
        create temp table _judged_files as
        with stored as (
            select file, bool_or(file <> location) as has_members,
                bool_or(_piece_files.stamp is null or location is null or {_OUTDATED}) as is_outdated,
                count(location) filter (_piece_files.stamp = _finished_files.stamp) as pieces
            from _piece_files left join pieces using (piece_id) left join _finished_files using (file)
            group by file
        ),
        files as (
            select location, min(size) as size, min(stamp) as stamp, min(problem) as problem,
                bool_or(named_by_user) as named_by_user
            from (from {LISTED} union all from _files_elsewhere)
            group by location
        )
        select files.*, coalesce(has_members, false) as has_members, coalesce(pieces, 0) as stored_pieces,
            not {reread} and (files.stamp = _finished_files.stamp) is true and is_outdated is not true
            and (stored_pieces > 0 or not named_by_user) as is_unchanged
        from files
        left join _finished_files on files.location = _finished_files.file
        left join stored on files.location = stored.file;

        create or replace temp table {TO_OPEN} as
        select row_number() over (order by location) as place, * from _judged_files where not is_unchanged order by 1
    """)
    unchanged = scalar(connection, "select coalesce(sum(stored_pieces), 0) from _judged_files where is_unchanged")
    connection.execute("drop table _judged_files; drop table _files_elsewhere")
    return int(unchanged)


def bytes_to_open(connection: Connection) -> int | None:
    """None if there is no file to open."""
    total: int | None = scalar(connection, f"select sum(size) from {TO_OPEN}")
    return total


def files_to_open(connection: Connection) -> Iterator[tuple[DiskFile, bool]]:
    """Each with whether it is an archive or book of which pieces are stored."""
    for page in pages(connection, TO_OPEN, "place"):
        query = f"select has_members, {', '.join(_FIELDS)} from {TO_OPEN} where {page} order by place"
        for has_members, *values in connection.execute(query).fetchall():
            yield DiskFile(*values), has_members
