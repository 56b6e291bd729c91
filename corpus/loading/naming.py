"""Keeps the user's two tables, and writes each piece's path, title and composer from them and from the roots."""

import csv
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from chromadb_music.corpus.database import REFERENCE, Connection, dicts, insert, literal, scalar, transaction
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.ingest.catalogue import (
    Attribution,
    Attributor,
    Composer,
    Directory,
    MetadataRow,
    Root,
    TableError,
    apply_metadata,
    read_composers,
    read_metadata,
)
from chromadb_music.ingest.files import to_text
from chromadb_music.ingest.reading import FILE_TYPES

_ATTRIBUTED = ("root", "path", "title", "named_as", "composer", "year", "given_tonic", "given_mode")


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
        Composer(name, birth, death, "user" if birth or death else None, tuple(aliases))
        for name, birth, death, aliases in connection.execute(
            "select name, birth, death, aliases from _given_composers order by ordinal"
        ).fetchall()
    ]
    return _directory(tuple(given))


@lru_cache(maxsize=1)
def _directory(given: tuple[Composer, ...]) -> Directory:
    return Directory(built_in_composers(), given)


def attributor(connection: Connection, names: Directory) -> Attributor:
    roots = connection.execute("select root, name, composer from _roots").fetchall()
    return Attributor({root: Root(name, composer) for root, name, composer in roots}, names, FILE_TYPES)


def source_of(file: Path) -> str:
    return to_text(str(file.resolve()))


def store_tables(connection: Connection, composers: Path | None, metadata: Path | None) -> list[str]:
    """Each file replaces the rows that it gave before. Both are read in full before anything is stored."""
    tables: list[tuple[str, Path, list[Any]]] = []
    notices = []
    try:
        if composers:
            people, remarks = read_composers(composers)
            tables.append(("_given_composers", composers, people))
            notices += remarks
        if metadata:
            entries, remarks = read_metadata(metadata, source_of(metadata))
            tables.append(("_given_metadata", metadata, entries))
            notices += remarks
    except TableError as error:
        raise CorpusError(str(error)) from None
    with transaction(connection):
        for table, file, rows in tables:
            source = source_of(file)
            connection.execute(f"delete from {table} where source = {literal(source)}")
            first = scalar(connection, f"select coalesce(max(ordinal), 0) + 1 from {table}")
            insert(
                connection,
                table,
                (asdict(row) | {"source": source, "ordinal": n} for n, row in enumerate(rows, first)),
            )
    return notices


def attributed_columns(piece: Attribution) -> dict[str, object]:
    values = (
        piece.root,
        piece.path,
        piece.title,
        piece.named_as,
        piece.composer.name,
        piece.year,
        piece.tonic,
        piece.mode,
    )
    return dict(zip(_ATTRIBUTED, values, strict=True))


def attribute_all(connection: Connection) -> list[tuple[MetadataRow, str]]:
    """Returns the metadata rows that found no piece. Call it inside a transaction."""
    names = directory(connection)
    stored = connection.execute(f"select piece_id, location, {', '.join(_ATTRIBUTED)} from pieces").fetchall()
    pieces = attributor(connection, names).attribute(row[1] for row in stored)
    rows = dicts(connection, "select * exclude (ordinal) from _given_metadata order by ordinal")
    misses = apply_metadata([MetadataRow(**row) for row in rows], pieces, names) if rows else []

    changes = [
        columns | {"piece_id": piece_id}
        for piece_id, location, *before in stored
        if list((columns := attributed_columns(pieces[location])).values()) != before
    ]
    if changes:
        connection.execute(
            f"create temp table changes as select piece_id, {', '.join(_ATTRIBUTED)} from pieces limit 0"
        )
        insert(connection, "changes", changes)
        assignments = ", ".join(f"{column} = changes.{column}" for column in _ATTRIBUTED)
        connection.execute(f"update pieces set {assignments} from changes where pieces.piece_id = changes.piece_id")
        connection.execute("drop table changes")

    people = {piece.composer.name: piece.composer for piece in pieces.values()}
    connection.execute("delete from composers")
    insert(connection, "composers", (asdict(people[name]) | {"composer": name} for name in sorted(people)))
    return misses


def unused_composers(connection: Connection, file: Path) -> list[str]:
    rows = connection.execute(
        f"select name from _given_composers where source = {literal(source_of(file))} "
        "and name not in (select composer from composers) order by ordinal"
    )
    return [name for (name,) in rows.fetchall()]


def lone_wrapper(connection: Connection, root: str) -> str | None:
    """The root's only folder, if it became an unknown composer although known ones lie just below it."""
    folders = connection.execute(
        "select split_part(path, '/', 1) as top, bool_and(top = composer), list(distinct split_part(path, '/', 2)) "
        f"from pieces where root = {literal(root)} group by top limit 2"
    ).fetchall()
    if len(folders) != 1 or not folders[0][1]:
        return None
    top, _, below = folders[0]
    names = directory(connection)
    return top if not names.find(top) and sum(bool(names.find(name)) for name in below) > 1 else None
