"""Keeps the rows of the user's tables."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from chromadb_music.corpus.choosing import stored_tags
from chromadb_music.corpus.database import Connection, dicts, insert, literal, one_of, scalar, transaction
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.corpus.outcomes import CorpusError
from chromadb_music.ingest.catalogue import Composer, MetadataRow, TableError, read_composers, read_metadata
from chromadb_music.ingest.files import is_gone, is_within, to_text


def metadata_rows(connection: Connection) -> list[MetadataRow]:
    rows = dicts(connection, "select * exclude (ordinal) from _given_metadata order by ordinal")
    return [replace(MetadataRow(**row), tags=stored_tags(row)) for row in rows]


def source_of(file: Path) -> str:
    return to_text(str(file.resolve()))


def store_tables(connection: Connection, request: IngestRequest) -> list[str]:
    """Each file replaces the rows that it gave before. All are read in full before anything is stored."""
    tables: list[tuple[str, Path, Sequence[Composer | MetadataRow]]] = []
    notices, faults = [], []
    for table, files in (("_given_composers", request.composers), ("_given_metadata", request.metadata)):
        for file in files:
            try:
                rows, remarks = (
                    read_composers(file) if table == "_given_composers" else read_metadata(file, source_of(file))
                )
            except TableError as error:
                faults.append(str(error))
            else:
                tables.append((table, file, rows))
                notices += remarks
    if faults:
        raise CorpusError("\n".join(faults))
    with transaction(connection):
        for table, file, given in tables:
            source = source_of(file)
            connection.execute(f"delete from {table} where source = {literal(source)}")
            _drop_replaced(
                connection, table, source, [row.name if isinstance(row, Composer) else row.path for row in given]
            )
            first = scalar(connection, f"select coalesce(max(ordinal), 0) + 1 from {table}")
            numbered = enumerate(given, first)
            insert(
                connection,
                table,
                (vars(row) | {"source": source, "ordinal": n, "tags": json.dumps(row.tags)} for n, row in numbered),
            )
    return notices


def _drop_replaced(connection: Connection, table: str, source: str, keys: Collection[str]) -> None:
    """A table that was renamed or moved by itself, and is given again, replaces the rows of its old place."""
    key = "name" if table == "_given_composers" else "path"
    for other, shared in connection.execute(
        f"select source, avg(({key} in {one_of(keys)})::int) from {table} where source <> ? group by 1", [source]
    ).fetchall():
        folder, _, name = other.rpartition("/")
        # If its folder is gone too, it may only be out of reach. `follow_tables` sees to one that moved with its music.
        if is_gone(other) and not is_gone(folder or "/") and (shared > 0.5 or source.endswith(f"/{name}")):
            connection.execute(f"delete from {table} where source = ?", [other])


def follow_tables(connection: Connection, moved_folders: Collection[tuple[str, str]]) -> None:
    """Give the rows of a table that has moved with its music their new source, unless that has been given already."""
    for table in ("_given_composers", "_given_metadata"):
        sources = {source for (source,) in connection.execute(f"select distinct source from {table}").fetchall()}
        for source in sorted(filter(is_gone, sources)):
            places = (new + source[len(old) :] for old, new in moved_folders if is_within(source, old))
            if there := next((place for place in places if not is_gone(place)), None):
                change = f"delete from {table}" if there in sources else f"update {table} set source = {literal(there)}"
                # A row stays with its piece if that is still stored in the old place.
                left = " and coalesce(target, '') not in (select location from pieces)" * (table == "_given_metadata")
                connection.execute(f"{change} where source = {literal(source)}{left * (there in sources)}")


def remember_targets(connection: Connection, targets: list[str]) -> None:
    """One for each metadata row, in order."""
    stored = connection.execute("select ordinal, target from _given_metadata order by ordinal").fetchall()
    changes = [
        {"ordinal": ordinal, "target": new} for (ordinal, old), new in zip(stored, targets, strict=True) if new != old
    ]
    connection.execute("create temp table found (ordinal integer, target varchar)")
    insert(connection, "found", changes)
    connection.execute(
        "update _given_metadata set target = found.target from found where _given_metadata.ordinal = found.ordinal;"
        "drop table found"
    )
