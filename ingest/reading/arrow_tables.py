"""Turns what was read into a row of `pieces` and Arrow tables for what it holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats import CHANNEL, END, PERCUSSION_CHANNEL, START, Integers, Music
from chromadb_music.ingest.reading.analysis_files import analysis_row, label_rows
from chromadb_music.ingest.reading.readers import Outcome, reader_version

if TYPE_CHECKING:
    import pyarrow as pa

_NOTE_COLUMNS = {
    "piece_id": np.int32,
    "track": np.int32,
    "channel": np.int16,
    "pitch": np.int16,
    "velocity": np.int16,
    "start_tick": np.int64,
    "duration_ticks": np.int64,
}


# Beside the notes: each table that a reader fills, and a piece's rows for it, without the piece_id.
_ROWS: dict[str, Callable[[Music], Iterable[tuple[int | str, ...]]]] = {
    "time_signatures": lambda music: _numbered(music.signatures.T.tolist()),
    "bars": lambda music: _numbered(music.bars),
    "piece_headers": lambda music: _numbered(music.headers),
    "_piece_instruments": lambda music: zip(music.instruments),
    "_analyses": lambda music: map(analysis_row, music.analyses),
    "_labels": lambda music: (row for analysis in music.analyses for row in label_rows(analysis)),
}
CONTENT_TABLES = ("notes", "_written_notes", *_ROWS)


def _numbered(rows: Iterable[Sequence[int | str]]) -> Iterator[tuple[int | str, ...]]:
    return ((ordinal, *row) for ordinal, row in enumerate(rows))


def piece_facts(entry: Entry, content_hash: str | None, outcome: Outcome) -> dict[str, Any]:
    """The columns of `pieces` that come from a file's content."""
    music = outcome if isinstance(outcome, Music) else None
    drums = int(np.count_nonzero(music.notes[CHANNEL] == PERCUSSION_CHANNEL)) if music else 0
    movement, movements = entry.movement or (None, len(music.movements if music else []) or 1)
    return {
        "movement": movement,
        "movements": movements,
        "location": entry.location,
        "content_hash": content_hash,
        "format": entry.format,
        "reader_version": reader_version(entry.format),
        "ppq": music.ppq if music else None,
        "has_time_signature": bool(music and music.signatures.size),
        "pitched_notes": music.notes.shape[1] - drums if music else 0,
        "percussion_notes": drums,
        "length_ticks": music.length_ticks if music else 0,
        "last_barline_tick": music.last_barline_tick if music else None,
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


class BatchBuilder:
    """Copies each piece's notes into the columns at once, while the processor still holds them."""

    def __init__(self, expected_notes: int = 0) -> None:
        self._columns = [np.empty(expected_notes, dtype) for dtype in _NOTE_COLUMNS.values()]
        self.restart()

    def restart(self) -> None:
        """The next batch is written over the last, since touching new memory costs more than filling it."""
        self._note_count = 0
        self._written: list[Integers] = []
        self._rows: dict[str, list[tuple[int | str, ...]]] = {table: [] for table in _ROWS}

    def add(self, piece_id: int, outcome: Outcome) -> None:
        if not isinstance(outcome, Music):
            return
        notes, first = outcome.notes, self._note_count
        self._note_count = last = first + notes.shape[1]
        if last > len(self._columns[0]):
            self._columns = [np.resize(column[:first], 2 * last) for column in self._columns]
        for column, values in zip(self._columns, (piece_id, *notes[:END], notes[END] - notes[START]), strict=True):
            column[first:last] = values
        if outcome.written is not None:
            stored = [column[first:last] for column in self._columns]
            self._written.append(np.vstack([*stored, outcome.written]))
        for table, rows_of in _ROWS.items():
            self._rows[table] += [(piece_id, *row) for row in rows_of(outcome)]

    @property
    def note_count(self) -> int:
        return self._note_count

    def take_notes(self) -> pa.Table:
        """The notes so far, which are good until the next piece is added."""
        count, self._note_count = self._note_count, 0
        return _table({name: column[:count] for name, column in zip(_NOTE_COLUMNS, self._columns, strict=True)})

    def build(self) -> dict[str, pa.Table]:
        """The tables that have rows, with their columns in the order of the database's."""
        tables = {"notes": self.take_notes()} | {table: table_of(rows) for table, rows in self._rows.items()}
        if self._written:
            tables["_written_notes"] = _table({f"column_{n}": row for n, row in enumerate(np.hstack(self._written))})
        return {table: rows for table, rows in tables.items() if len(rows)}


def table_of(rows: Iterable[tuple[int | str, ...]]) -> pa.Table:
    columns = (
        list(cells) if isinstance(cells[0], str) else np.array(cells, np.int64) for cells in zip(*rows, strict=True)
    )
    return _table({f"column_{place}": cells for place, cells in enumerate(columns)})


def _table(columns: dict[str, Any]) -> pa.Table:
    """From arrays and lists of text. pa.array() would first spend half a second importing pandas, if installed."""
    import pyarrow as pa

    arrays = {}
    for name, values in columns.items():
        if isinstance(values, list):
            texts = [text.encode("utf-8", "replace") for text in values]
            kind, buffers = pa.string(), [np.cumsum([0, *map(len, texts)], dtype=np.int32), b"".join(texts)]
        else:
            kind, buffers = pa.from_numpy_dtype(values.dtype), [np.ascontiguousarray(values)]
        arrays[name] = pa.Array.from_buffers(kind, len(values), [None, *map(pa.py_buffer, buffers)])
    return pa.table(arrays)
