"""Keeps the rows of the user's tables."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chromadb_music.corpus.database import Connection, dicts, insert, literal, scalar, transaction
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.corpus.known_composers import stored_tags
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.ingest.catalogue import Composer, MetadataRow, TableError, read_composers, read_metadata
from chromadb_music.ingest.files import to_text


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
            first = scalar(connection, f"select coalesce(max(ordinal), 0) + 1 from {table}")
            numbered = enumerate(given, first)
            insert(
                connection,
                table,
                (vars(row) | {"source": source, "ordinal": n, "tags": json.dumps(row.tags)} for n, row in numbered),
            )
    return notices
