"""What Spark's executors run: the ordinary reader. Task n works in the folder n of the staging folder.

A task may be tried twice, even at once, so each file gets its name only when it is whole.
"""

import json
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet

from chromadb_music.ingest.files import DiskFile, Entry, unpack
from chromadb_music.ingest.reading import FILE_TYPES, BatchBuilder, content_hash, piece_facts, read_entries

LISTING, FACTS = "files.jsonl", "pieces.jsonl"
_BATCH_BYTES = 4 * 2**20


def read_files(folder: Path) -> int:
    """Stage the contents of the listed files, with their pieces numbered from 0. Returns how many there are."""
    pieces = 0
    with _whole(folder / FACTS) as draft, draft.open("w", encoding="utf-8") as facts:
        for number, entries in enumerate(_batches(folder / LISTING)):
            batch = BatchBuilder()
            for entry, outcome in zip(entries, read_entries(entries, "fast"), strict=True):
                print(json.dumps(piece_facts(entry, content_hash(entry), outcome)), file=facts)
                batch.add(pieces, outcome)
                pieces += 1
            for table, rows in batch.build().items():
                with _whole(folder / f"{table}-{number:06}.parquet") as file:
                    pyarrow.parquet.write_table(rows, file, use_dictionary=False)
    return pieces


def _batches(listing: Path) -> Iterator[list[Entry]]:
    """At least one. A line is a DiskFile as JSON, which can carry a path that is not UTF-8."""
    entries, size = [], 0
    for line in listing.read_text(encoding="utf-8").splitlines():
        for entry, _ in unpack(DiskFile(**json.loads(line)), FILE_TYPES):
            if entry.format != "other":
                entries.append(entry)
                size += len(entry.data or b"")
            if size >= _BATCH_BYTES:
                yield entries
                entries, size = [], 0
    yield entries


def write_tables(folder: Path, first_id: int, schemas: Mapping[str, pa.Schema], target: Path) -> None:
    """Write what was staged under the pieces' final numbers, with the columns that the database has."""
    for table, schema in schemas.items():
        with (
            _whole(target / table / f"part-{folder.name}.parquet") as file,
            pyarrow.parquet.ParquetWriter(file, schema) as writer,
        ):
            for part in sorted(folder.glob(f"{table}-*.parquet")):
                piece_ids, *columns = (rows := pyarrow.parquet.ParquetFile(part).read()).columns
                if table == "notes":
                    columns.append(pyarrow.compute.add(rows["start_tick"], rows["duration_ticks"]))
                writer.write_table(
                    pa.table([pyarrow.compute.add(piece_ids, first_id), *columns], schema.names).cast(schema)
                )


@contextmanager
def _whole(file: Path) -> Iterator[Path]:
    draft = file.with_name(f".{uuid.uuid4().hex}")
    yield draft
    draft.replace(file)
