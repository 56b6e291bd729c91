"""What Spark's executors run: the ordinary reader, giving one row a piece with its notes in lists."""

import json
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from chromadb_music.ingest.files import DiskFile, Entry, unpack
from chromadb_music.ingest.formats import Music
from chromadb_music.ingest.reading import content_hash, piece_facts, read_entry, to_batch

SCHEMA = (
    "location string, facts string, "
    "notes array<struct<track: int, channel: smallint, pitch: smallint, velocity: smallint, "
    "start_tick: bigint, end_tick: bigint>>, "
    "time_signatures array<struct<tick: bigint, numerator: int, denominator: int, ordinal: int>>"
)
_BATCH_BYTES = 2 * 2**20


def read_files(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Each input row is a DiskFile as JSON, which can carry a path that is not UTF-8."""
    entries, size = [], 0
    for batch in batches:
        for described in batch.column(0).to_pylist():
            for entry, _ in unpack(DiskFile(**json.loads(described))):
                if entry.format != "other":
                    entries.append(entry)
                    size += len(entry.data or b"")
                if size >= _BATCH_BYTES:
                    yield _rows(entries)
                    entries, size = [], 0
    if entries:
        yield _rows(entries)


def _rows(entries: list[Entry]) -> pa.RecordBatch:
    outcomes = [read_entry(entry, "fast") for entry in entries]
    facts = [
        json.dumps(piece_facts(entry, content_hash(entry), outcome))
        for entry, outcome in zip(entries, outcomes, strict=True)
    ]
    batch = to_batch(range(len(entries)), outcomes)
    music = [outcome if isinstance(outcome, Music) else None for outcome in outcomes]
    return pa.record_batch(
        {
            "location": [entry.location for entry in entries],
            "facts": facts,
            "notes": _lists(batch.notes, [piece.notes.shape[1] if piece else 0 for piece in music]),
            "time_signatures": _lists(
                batch.time_signatures, [piece.signatures.shape[1] if piece else 0 for piece in music]
            ),
        }
    )


def _lists(table: pa.Table, sizes: list[int]) -> pa.Array:
    names = table.column_names[1:]
    items = pa.StructArray.from_arrays([table[name].combine_chunks() for name in names], names)
    return pa.ListArray.from_arrays(np.cumsum([0, *sizes], dtype=np.int32), items)
