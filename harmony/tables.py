"""The reference tables, which the database holds too."""

import csv
from pathlib import Path

import chromadb_music.schema


def reference(name: str) -> list[dict[str, str]]:
    with (Path(chromadb_music.schema.__file__).parent / "reference" / f"{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))
