"""Turns what was read into a row of `pieces` and Arrow tables for what it holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats import CHANNEL, PERCUSSION_CHANNEL, Integers, Music
from chromadb_music.ingest.reading.readers import Outcome, reader_version

if TYPE_CHECKING:
    import pyarrow as pa

_NOTE_COLUMNS = {
    "track": np.int32,
    "channel": np.int16,
    "pitch": np.int16,
    "velocity": np.int16,
    "start_tick": np.int64,
    "end_tick": np.int64,
}
_SIGNATURE_COLUMNS = {"tick": np.int64, "numerator": np.int32, "denominator": np.int32, "ordinal": np.int32}


@dataclass(frozen=True)
class Batch:
    notes: pa.Table
    time_signatures: pa.Table
    bars: pa.Table
    piece_headers: pa.Table


def piece_facts(entry: Entry, content_hash: str | None, outcome: Outcome) -> dict[str, Any]:
    """The columns of `pieces` that come from a file's content."""
    music = outcome if isinstance(outcome, Music) else None
    drums = int(np.count_nonzero(music.notes[CHANNEL] == PERCUSSION_CHANNEL)) if music else 0
    return {
        "location": entry.location,
        "content_hash": content_hash,
        "format": entry.format,
        "reader_version": reader_version(entry.format),
        "ppq": music.ppq if music else None,
        "has_time_signature": bool(music and music.signatures.size),
        "pitched_notes": music.notes.shape[1] - drums if music else 0,
        "percussion_notes": drums,
        "length_ticks": music.length_ticks if music else 0,
        "held_ticks": music.held_ticks if music else 0,
        "unclosed_notes": music.unclosed_notes if music else 0,
        "stray_note_offs": music.stray_note_offs if music else 0,
        "out_of_range_notes": music.out_of_range_notes if music else 0,
        "refusal": None if isinstance(outcome, Music) else outcome.status,
        "read_detail": _valid("; ".join(music.repairs) if music else str(outcome)[:500]) or None,
    }


def _valid(message: str) -> str:
    """A library's message may quote much of a file, in any encoding."""
    return message.encode("utf-8", "backslashreplace").decode()


def to_batch(piece_ids: Sequence[int], outcomes: Sequence[Outcome]) -> Batch:
    read = {piece_id: music for piece_id, music in zip(piece_ids, outcomes, strict=True) if isinstance(music, Music)}
    numbered = [np.vstack([music.signatures, np.arange(music.signatures.shape[1])]) for music in read.values()]
    bars = [bar for music in read.values() for bar in music.bars]
    headers = [header for music in read.values() for header in music.headers]
    ids = list(read)
    return Batch(
        _table(_stacked(ids, [music.notes for music in read.values()], _NOTE_COLUMNS)),
        _table(_stacked(ids, numbered, _SIGNATURE_COLUMNS)),
        _table(
            _counted(ids, [len(music.bars) for music in read.values()])
            | {"number": [bar[0] for bar in bars]}
            | {"start_tick": np.array([bar[1] for bar in bars], np.int64)}
            | {"downbeat_tick": np.array([bar[2] for bar in bars], np.int64)}
        ),
        _table(
            _counted(ids, [len(music.headers) for music in read.values()])
            | {"name": [name for name, _ in headers], "value": [value for _, value in headers]}
        ),
    )


def _counted(piece_ids: list[int], sizes: list[int]) -> dict[str, Any]:
    ordinals = np.concatenate([np.arange(size, dtype=np.int32) for size in [0, *filter(None, sizes)]])
    return {"piece_id": np.repeat(np.array(piece_ids, np.int32), np.array(sizes, np.int64)), "ordinal": ordinals}


def _stacked(piece_ids: list[int], arrays: list[Integers], columns: dict[str, Any]) -> dict[str, Any]:
    sizes = np.array([array.shape[1] for array in arrays], dtype=np.int64)
    table = {"piece_id": np.repeat(np.array(piece_ids, dtype=np.int32), sizes)}
    for row, (name, dtype) in enumerate(columns.items()):
        table[name] = np.concatenate([array[row] for array in arrays] or [[]], dtype=dtype, casting="unsafe")
    return table


def _table(columns: dict[str, Any]) -> pa.Table:
    """From arrays and lists of text. pa.array() would first spend half a second importing pandas, if installed."""
    import pyarrow as pa

    arrays = {}
    for name, values in columns.items():
        if isinstance(values, list):
            texts = [text.encode("utf-8", "replace") for text in values]
            kind, buffers = pa.string(), [np.cumsum([0, *map(len, texts)], dtype=np.int32), b"".join(texts)]
        else:
            kind, buffers = pa.from_numpy_dtype(values.dtype), [values]
        arrays[name] = pa.Array.from_buffers(kind, len(values), [None, *map(pa.py_buffer, buffers)])
    return pa.table(arrays)
