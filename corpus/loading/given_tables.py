"""Keeps the rows of the user's tables, and gives the composers that are known with them."""

import csv
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from chromadb_music.corpus.database import REFERENCE, Connection, dicts, insert, literal, scalar, transaction
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.ingest.catalogue import Composer, Directory, MetadataRow, TableError, read_composers, read_metadata
from chromadb_music.ingest.files import to_text


@cache
def built_in_composers() -> tuple[Composer, ...]:
    with (REFERENCE / "known_composers.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(
            Composer(
                name=row["name"],
                birth=int(row["birth"]) if row["birth"] else None,
                death=int(row["death"]) if row["death"] else None,
                dates_from=row["dates_from"] or None,
                aliases=tuple(filter(None, row["aliases"].split(";"))),
                surname=row["surname"],
                surname_alone=row["surname_alone"],
            )
            for row in csv.DictReader(stream)
        )


def directory(connection: Connection) -> Directory:
    given = [
        Composer(
            row["name"],
            row["birth"],
            row["death"],
            "user" if row["birth"] or row["death"] else None,
            tuple(row["aliases"]),
            tags=_tags(row),
        )
        for row in dicts(connection, "from _given_composers order by ordinal")
    ]
    return _directory(tuple(given))


@lru_cache(maxsize=1)
def _directory(given: tuple[Composer, ...]) -> Directory:
    return Directory(built_in_composers(), given)


def metadata_rows(connection: Connection) -> list[MetadataRow]:
    rows = dicts(connection, "select * exclude (ordinal) from _given_metadata order by ordinal")
    return [replace(MetadataRow(**row), tags=_tags(row)) for row in rows]


def _tags(row: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    return tuple((tag, value) for tag, value in json.loads(row.get("tags", "[]")))  # format 1 has none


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
            first = scalar(connection, f"select coalesce(max(ordinal), 0) + 1 from {table}")
            numbered = enumerate(given, first)
            insert(
                connection,
                table,
                (vars(row) | {"source": source, "ordinal": n, "tags": json.dumps(row.tags)} for n, row in numbered),
            )
    return notices
