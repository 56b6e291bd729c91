"""Turns what was read into Arrow tables for `pieces`, `notes` and `time_signatures`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats import CHANNEL, PERCUSSION_CHANNEL, Integers, Music
from chromadb_music.ingest.reading.readers import Outcome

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


def piece_facts(entry: Entry, content_hash: str | None, outcome: Outcome) -> dict[str, Any]:
    """The columns of `pieces` that come from a file's content."""
    music = outcome if isinstance(outcome, Music) else None
    drums = int(np.count_nonzero(music.notes[CHANNEL] == PERCUSSION_CHANNEL)) if music else 0
    return {
        "location": entry.location,
        "content_hash": content_hash,
        "format": entry.format,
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
        "read_detail": ("; ".join(music.repairs) or None) if music else _valid(str(outcome)),
    }


def _valid(message: str) -> str:
    """A library's message may quote much of a file, in any encoding."""
    return message[:500].encode("utf-8", "backslashreplace").decode()


def to_batch(piece_ids: Sequence[int], outcomes: Sequence[Outcome]) -> Batch:
    read = {piece_id: music for piece_id, music in zip(piece_ids, outcomes, strict=True) if isinstance(music, Music)}
    numbered = [np.vstack([music.signatures, np.arange(music.signatures.shape[1])]) for music in read.values()]
    return Batch(
        _table(list(read), [music.notes for music in read.values()], _NOTE_COLUMNS),
        _table(list(read), numbered, _SIGNATURE_COLUMNS),
    )


def _table(piece_ids: list[int], arrays: list[Integers], columns: dict[str, Any]) -> pa.Table:
    sizes = np.array([array.shape[1] for array in arrays], dtype=np.int64)
    table = {"piece_id": np.repeat(np.array(piece_ids, dtype=np.int32), sizes)}
    for row, (name, dtype) in enumerate(columns.items()):
        table[name] = np.concatenate([array[row] for array in arrays] or [[]], dtype=dtype, casting="unsafe")
    # pa.array() would first spend half a second importing pandas, where that is installed.
    return pa.table(
        {
            name: pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)])
            for name, values in table.items()
        }
    )
