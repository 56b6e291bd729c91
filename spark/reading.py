"""Has the executors read the files, and names the pieces on the driver with the code that a local ingest uses."""

import json
import shutil
from collections.abc import Iterable
from dataclasses import asdict
from itertools import accumulate, groupby
from pathlib import Path
from typing import Any

from chromadb_music.corpus.database import Connection, as_pattern, insert, large_tables, literal, transaction
from chromadb_music.corpus.loading import attribute_all, files_to_open
from chromadb_music.ingest.catalogue import Matches
from chromadb_music.ingest.files import DiskFile
from chromadb_music.ingest.reading import CONTENT_TABLES
from chromadb_music.spark.executors import FACTS, LISTING, read_files, write_tables
from chromadb_music.spark.session import BYTES_PER_TASK


def read_music(
    context: Any, connection: Connection, music_bytes: int, staging: Path, tables: Path
) -> tuple[int, Matches]:
    """Returns the number of pieces and what the metadata rows found."""
    share = min(BYTES_PER_TASK, music_bytes // context.defaultParallelism + 1)
    folders = _write_listings((file for file, _ in files_to_open(connection)), share, staging)
    counts = context.parallelize(folders, len(folders)).map(read_files).collect()
    tasks = list(zip(folders, accumulate(counts, initial=1), strict=False))
    schemas = {table: connection.sql(f"from {table} limit 0").to_arrow_table().schema for table in CONTENT_TABLES}
    for table in CONTENT_TABLES:
        (tables / table).mkdir(parents=True)
    context.parallelize(tasks, len(tasks)).foreach(lambda task: write_tables(task[0], task[1], schemas, tables))

    unnamed = dict.fromkeys(("root", "path", "title", "named_as", "composer"), "")
    with transaction(connection):
        for folder, first_id in tasks:
            with (folder / FACTS).open(encoding="utf-8") as lines:
                numbered = enumerate(map(json.loads, lines), first_id)
                insert(connection, "pieces", (unnamed | facts | {"piece_id": number} for number, facts in numbered))
        for table in (table for table in CONTENT_TABLES if table not in large_tables()):
            files = ", ".join(literal(as_pattern(file)) for file in sorted((tables / table).glob("*.parquet")))
            connection.execute(f"insert into {table} from read_parquet([{files}], hive_partitioning = false)")
            if table.startswith("_"):  # Spark takes a folder of such a name for hidden
                shutil.rmtree(tables / table)
        connection.execute("update _roots set finished = true")
        return sum(counts), attribute_all(connection)


def _write_listings(files: Iterable[DiskFile], share: int, staging: Path) -> list[Path]:
    """A folder for each task, with a list of about `share` bytes of files. There is always one."""
    listed = 0

    def task_of(file: DiskFile) -> int:
        nonlocal listed
        listed += file.size
        return (listed - file.size) // share

    folders: list[Path] = []
    for _, some in groupby(files, task_of):
        folders.append(_write_listing(some, staging / f"{len(folders):06}"))
    return folders or [_write_listing([], staging / "000000")]


def _write_listing(files: Iterable[DiskFile], folder: Path) -> Path:
    folder.mkdir(parents=True)
    (folder / LISTING).write_text("".join(json.dumps(asdict(file)) + "\n" for file in files), encoding="utf-8")
    return folder
