"""What Spark's executors run: the ordinary reader, giving one row a piece with its notes in lists."""

import json
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from chromadb_music.ingest.files import DiskFile, Entry, unpack
from chromadb_music.ingest.reading import FILE_TYPES, BatchBuilder, content_hash, piece_facts, read_entries

SCHEMA = (
    "location string, facts string, "
    "notes array<struct<track: int, channel: smallint, pitch: smallint, velocity: smallint, "
    "start_tick: bigint, duration_ticks: bigint>>, "
    "time_signatures array<struct<ordinal: int, tick: bigint, numerator: int, denominator: int>>, "
    "bars array<struct<ordinal: int, number: string, start_tick: bigint, downbeat_tick: bigint>>, "
    "piece_headers array<struct<ordinal: int, name: string, value: string>>"
)
_BATCH_BYTES = 2 * 2**20


def read_files(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Each input row is a DiskFile as JSON, which can carry a path that is not UTF-8."""
    entries, size = [], 0
    for batch in batches:
        for described in batch.column(0).to_pylist():
            for entry, _ in unpack(DiskFile(**json.loads(described)), FILE_TYPES):
                if entry.format != "other":
                    entries.append(entry)
                    size += len(entry.data or b"")
                if size >= _BATCH_BYTES:
                    yield _rows(entries)
                    entries, size = [], 0
    if entries:
        yield _rows(entries)


def _rows(entries: list[Entry]) -> pa.RecordBatch:
    outcomes = read_entries(entries, "fast")
    facts = [
        json.dumps(piece_facts(entry, content_hash(entry), outcome))
        for entry, outcome in zip(entries, outcomes, strict=True)
    ]
    builder = BatchBuilder()
    for number, outcome in enumerate(outcomes):
        builder.add(number, outcome)
    batch = builder.build()
    contents = {name: _lists(table, len(entries)) for name, table in vars(batch).items()}
    return pa.record_batch({"location": [entry.location for entry in entries], "facts": facts} | contents)


def _lists(table: pa.Table, pieces: int) -> pa.Array:
    """One list for each piece, from rows that are numbered by piece."""
    names = table.column_names[1:]
    items = pa.StructArray.from_arrays([table[name].combine_chunks() for name in names], names)
    starts = np.searchsorted(table["piece_id"].to_numpy(), np.arange(pieces + 1))
    return pa.ListArray.from_arrays(starts.astype(np.int32), items)
