"""The composers that are known by name: the built-in ones, and those of the user's tables."""

from __future__ import annotations

import csv
import json
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from chromadb_music.corpus.database import REFERENCE, Connection, dicts

if TYPE_CHECKING:  # a report needs no names, and starts sooner without them
    from chromadb_music.ingest.catalogue import Composer, Directory


@cache
def built_in_composers() -> tuple[Composer, ...]:
    from chromadb_music.ingest.catalogue import Composer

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
    from chromadb_music.ingest.catalogue import Composer

    given = [
        Composer(
            row["name"],
            row["birth"],
            row["death"],
            "user" if row["birth"] or row["death"] else None,
            tuple(row["aliases"]),
            tags=stored_tags(row),
        )
        for row in dicts(connection, "from _given_composers order by ordinal")
    ]
    return _directory(tuple(given))


@lru_cache(maxsize=1)
def _directory(given: tuple[Composer, ...]) -> Directory:
    from chromadb_music.ingest.catalogue import Directory

    return Directory(built_in_composers(), given)


def stored_tags(row: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    return tuple((tag, value) for tag, value in json.loads(row.get("tags", "[]")))  # format 1 has none
