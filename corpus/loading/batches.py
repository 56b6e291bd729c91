"""Reads files into the tables in batches. A batch is one transaction, so only whole pieces are ever stored."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from chromadb_music.corpus.choosing import directory
from chromadb_music.corpus.database import (
    Connection,
    insert,
    one_of,
    run_batches,
    transaction,
)
from chromadb_music.corpus.loading.analysis_texts import member_row, store_members
from chromadb_music.corpus.loading.file_list import TO_OPEN, bytes_to_open, files_to_open
from chromadb_music.corpus.loading.filling import Caches
from chromadb_music.corpus.loading.forgetting import forget, free_piece_id
from chromadb_music.corpus.loading.naming import attributed_columns, attributor
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.corpus.loading.splitting import WHOLE_SCORE, Splitter
from chromadb_music.corpus.outcomes import IngestSummary, Progress
from chromadb_music.ingest import OverLimitError, RefusedError, TryAgainError
from chromadb_music.ingest.files import DiskFile, Entry, extension_of, unpack
from chromadb_music.ingest.formats import unread_format
from chromadb_music.ingest.reading import (
    FILE_TYPES,
    BatchBuilder,
    Readers,
    content_hash,
    piece_facts,
    reader_version,
)

_BATCH_BYTES = 32 * 2**20
# The first batch and the last few have this share of the size, so that the workers start early and finish together.
_SMALLEST_SHARE = 0.2
_BATCH_ENTRIES = 10_000
# Notes are handed over in parts that the processor's cache can hold.
_NOTES_AT_ONCE = 250_000
# Against MIDI, a byte of a score takes this much longer to read, and a zipped one holds this many more.
_SCORE_WEIGHT, _ZIP_WEIGHT = 4, 8


@dataclass(frozen=True, slots=True)
class _Stored:
    piece_id: int
    location: str
    content_hash: str | None
    readable: bool
    to_retry: bool
    reader_version: int | None


@dataclass(frozen=True, slots=True)
class _Item:
    entry: Entry
    file: DiskFile


@dataclass
class _Task:
    items: list[_Item] = field(default_factory=list)
    # One for each item. They are a run of their own, so that the caches can be filled for it.
    piece_ids: range = range(0)
    bytes_read: int = 0


@dataclass
class _Outcome:
    # How many pieces were added, changed, unchanged and read again.
    counts: Counter[str] = field(default_factory=Counter)
    notices: list[str] = field(default_factory=list)
    failed_files: set[str] = field(default_factory=set)

    def keeps_stored(self, item: _Item, refusal: RefusedError | None, stored: list[_Stored]) -> bool:
        """A failure to get at the notes must not cost those that are already stored."""
        if refusal is None or isinstance(refusal, OverLimitError):
            return False
        keeps = any(piece.readable for piece in stored)
        if keeps or isinstance(refusal, TryAgainError):
            self.failed_files.add(item.file.location)
        if keeps:
            self.notices.append(f"{item.entry.location}: {refusal}. Kept the notes stored earlier.")
        elif str(refusal).startswith("damaged archive"):
            self.notices.append(f"{item.entry.location}: {refusal}. Nothing stored from it was removed.")
        return keeps


def load_files(
    connection: Connection,
    request: IngestRequest,
    caches: Caches,
    jobs: int,
    summary: IngestSummary,
    progress: Progress,
) -> Counter[str | None]:
    """Read the files that are to be opened. Returns those of other formats that were met on the way."""
    if (total := bytes_to_open(connection)) is None:
        return Counter()
    loader = _Loader(connection, request, caches, jobs)
    counts: Counter[str] = Counter()
    failed: set[str] = set()
    progress("Reading", 0, total)
    batches = run_batches(
        connection, jobs, loader.store, loader.tasks(files_to_open(connection), total), loader.readers.close
    )
    with closing(loader.readers), closing(batches):
        for task, outcome in batches:
            counts += outcome.counts
            failed |= outcome.failed_files
            summary.notices += outcome.notices
            progress("Reading", task.bytes_read, total)
    finished = f"from {TO_OPEN} where location not in {one_of(failed)} and stamp is not null"
    with transaction(connection):
        connection.execute(f"delete from _finished_files where file in (select location {finished})")
        connection.execute(f"insert into _finished_files select location, stamp {finished}")
        store_members(connection, f"select location {finished}", loader.analyses)
    summary.added, summary.changed, summary.reread = counts["added"], counts["changed"], counts["reread"]
    summary.unchanged += counts["unchanged"]
    return loader.unread_formats


class _Loader:
    def __init__(self, connection: Connection, request: IngestRequest, caches: Caches, jobs: int) -> None:
        self.readers = Readers(request.reader, jobs)
        self.unread_formats: Counter[str | None] = Counter()
        # The rows of _analysis_files for members of archives.
        self.analyses: list[dict[str, str | None]] = []
        self._jobs = jobs
        self._reread = request.reread
        # One for each worker.
        self._builders: dict[int, BatchBuilder] = defaultdict(lambda: BatchBuilder(2 * _NOTES_AT_ONCE))
        self._caches = caches
        self._attributor = attributor(connection, directory(connection))
        self._splitter = Splitter(connection)
        self._first_id = free_piece_id(connection)
        self._next_id, self._numbering = self._first_id, threading.Lock()

    def _new_ids(self, count: int) -> range:
        with self._numbering:
            self._next_id += count
            return range(self._next_id - count, self._next_id)

    def tasks(self, files: Iterable[tuple[DiskFile, bool]], total_bytes: int) -> Iterator[_Task]:
        task, weight, bytes_before, task_start = _Task(), 0.0, 0, 0
        for file, has_members in files:
            for entry, position in unpack(file, FILE_TYPES, check_first=has_members):
                if entry.format == "other" and (text := member_row(entry, file)):
                    self.analyses.append(text)
                    self.unread_formats[None] += not text["content"]
                elif entry.format == "other":
                    self.unread_formats[unread_format(extension_of(entry.location))] += 1
                else:
                    task.items.append(_Item(entry, file))
                    weight += _weight(entry)
                has_its_share = (bytes_before + position - task_start) * (self._jobs + 1) >= total_bytes - task_start
                if weight >= (_SMALLEST_SHARE if has_its_share or not task_start else 1):
                    task.bytes_read = task_start = bytes_before + position
                    yield replace(task, piece_ids=self._new_ids(len(task.items)))
                    task, weight = _Task(), 0.0
            bytes_before += file.size
        yield replace(task, piece_ids=self._new_ids(len(task.items)), bytes_read=bytes_before)

    def store(self, connection: Connection, task: _Task) -> _Outcome:
        outcome = _Outcome()
        if task.items:
            self._store(connection, task, outcome)
            # Framing needs no Python, so it leaves the interpreter to the workers that are reading.
            self._caches.fill_new(connection, task.piece_ids)
        return outcome

    def _stored_before(self, connection: Connection, items: list[_Item]) -> dict[str, list[_Stored]]:
        """For each entry's location, its piece or its movements."""
        found: dict[str, list[_Stored]] = defaultdict(list)
        if self._first_id > 1:  # else the database was empty
            locations = [item.entry.location for item in items]
            for whole, *rest in connection.execute(
                f"select {WHOLE_SCORE} as whole, "
                "piece_id, location, content_hash, refusal is null, stamp is null, reader_version "
                f"from pieces inner join _piece_files using (piece_id) where piece_id < {self._first_id} "
                f"and location >= ? and whole <= ? and whole in {one_of(locations)}",
                [min(locations), max(locations)],
            ).fetchall():
                found[whole].append(_Stored(*rest))
        return found

    def _needs_reading(self, item: _Item, digest: str | None, stored: list[_Stored]) -> bool:
        return not (stored and digest) or any(
            piece.content_hash != digest
            or piece.to_retry
            or self._reread
            or piece.reader_version != reader_version(item.entry.format)
            for piece in stored
        )

    def _sighting(self, piece_id: int, item: _Item, stamp: str | None, *, is_new: bool) -> dict[str, object]:
        bars = self._splitter.bars.get(item.entry.location)
        return {
            "piece_id": piece_id,
            "file": item.file.location,
            "stamp": stamp,
            "is_new": is_new,
            "movement_bars": bars,
        }

    def _store(self, connection: Connection, task: _Task, outcome: _Outcome) -> None:
        before = self._stored_before(connection, task.items)
        to_read, sightings = [], []
        for item, piece_id in zip(task.items, task.piece_ids, strict=True):
            digest, stored = content_hash(item.entry), before[item.entry.location]
            if outcome.keeps_stored(item, item.entry.refusal, stored):
                continue
            if self._needs_reading(item, digest, stored):
                to_read.append((item, piece_id, digest, stored))
            else:
                outcome.counts["unchanged"] += len(stored)
                sightings += [self._sighting(piece.piece_id, item, item.file.stamp, is_new=False) for piece in stored]

        seen_again = [sighting["piece_id"] for sighting in sightings]
        pieces, replaced = [], []
        batch = self._builders[threading.get_ident()]
        batch.restart()
        outcomes = self.readers.read([item.entry for item, *_ in to_read])
        with transaction(connection):
            for (item, new_id, digest, stored), whole in zip(to_read, outcomes, strict=True):
                if digest and isinstance(whole, TryAgainError) and outcome.keeps_stored(item, whole, stored):
                    continue
                replaced += [piece.piece_id for piece in stored]
                # A piece that is only read again keeps its number, since users' own tables may refer to it.
                kept = {piece.location: piece.piece_id for piece in stored if piece.content_hash == digest}
                stamp = None if isinstance(whole, TryAgainError) else item.file.stamp
                for place, (entry, music) in enumerate(self._splitter.pieces_in(item.entry, whole)):
                    is_same = entry.location in kept
                    piece_id = (digest and kept.get(entry.location)) or (self._new_ids(1)[0] if place else new_id)
                    outcome.counts["unchanged" if is_same else "changed" if stored else "added"] += 1
                    outcome.counts["reread"] += bool(is_same and digest)
                    names = attributed_columns(self._attributor.attribute(entry.location))
                    pieces.append({"piece_id": piece_id} | piece_facts(entry, digest, music) | names)
                    sightings.append(self._sighting(piece_id, item, stamp, is_new=not stored))
                    batch.add(piece_id, music)
                if batch.note_count >= _NOTES_AT_ONCE:
                    forget(connection, replaced)
                    replaced.clear()
                    connection.from_arrow(batch.take_notes()).insert_into("notes")
            forget(connection, replaced)
            if seen_again:
                # An interrupted run may not have checked these for a move yet.
                unchecked = f"select piece_id from _piece_files where is_new and piece_id in {one_of(seen_again)}"
                still_new = {piece_id for (piece_id,) in connection.execute(unchecked).fetchall()}
                sightings = [row | {"is_new": True} if row["piece_id"] in still_new else row for row in sightings]
                connection.execute(f"delete from _piece_files where piece_id in {one_of(seen_again)}")
            insert(connection, "pieces", pieces)
            insert(connection, "_piece_files", sightings)
            for table, rows in batch.build().items():
                connection.from_arrow(rows).insert_into(table)


def _weight(entry: Entry) -> float:
    """The entry's share of a batch."""
    data = entry.data or b""
    cost = 1 if entry.format == "midi" else _SCORE_WEIGHT * (_ZIP_WEIGHT if data.startswith(b"PK") else 1)
    return max(cost * len(data) / _BATCH_BYTES, min(cost, _SCORE_WEIGHT) ** 2 / _BATCH_ENTRIES)
