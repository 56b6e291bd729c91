"""Reads files into the tables in batches. A batch is one transaction, so only whole pieces are ever stored."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from chromadb_music.corpus.database import Connection, insert, one_of, run_batches, scalar, transaction
from chromadb_music.corpus.loading.caches import forget
from chromadb_music.corpus.loading.given_tables import directory
from chromadb_music.corpus.loading.naming import attributed_columns, attributor
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.corpus.summary import IngestSummary, Progress
from chromadb_music.ingest import OverLimitError, RefusedError, TryAgainError
from chromadb_music.ingest.files import DiskFile, Entry, extension_of, unpack
from chromadb_music.ingest.formats import unread_format
from chromadb_music.ingest.reading import (
    FILE_TYPES,
    Batch,
    Readers,
    content_hash,
    piece_facts,
    reader_version,
    to_batch,
)

_BATCH_BYTES = 10 * 2**20
_BATCH_ENTRIES = 2_000
# Against MIDI, a byte of a score takes this much longer to read, and a zipped one holds this many more.
_SCORE_WEIGHT, _ZIP_WEIGHT = 2, 8


@dataclass(frozen=True, slots=True)
class _Stored:
    piece_id: int
    content_hash: str | None
    readable: bool
    to_retry: bool
    reader_version: int | None


@dataclass(frozen=True, slots=True)
class _Item:
    piece_id: int
    entry: Entry
    file: DiskFile


@dataclass
class _Task:
    items: list[_Item] = field(default_factory=list)
    finished: list[DiskFile] = field(default_factory=list)
    bytes_read: int = 0


class Loader:
    def __init__(self, connection: Connection, request: IngestRequest, jobs: int, summary: IngestSummary) -> None:
        self._connection = connection
        self._jobs = jobs
        self._reread = request.reread
        self._summary = summary
        self._readers = Readers(request.reader, jobs)
        self._attributor = attributor(connection, directory(connection))
        rows = connection.execute(
            "select location, piece_id, content_hash, refusal is null, stamp is null, reader_version "
            "from pieces inner join _piece_files using (piece_id)"
        ).fetchall()
        self._stored = {location: _Stored(*rest) for location, *rest in rows}
        self._stored_archives = {
            file
            for (file,) in connection.execute(
                "select distinct file from _piece_files inner join pieces using (piece_id) where file <> location"
            ).fetchall()
        }
        self._next_id = 1 + scalar(
            connection,
            "select greatest(0, (select max(piece_id) from pieces), (select max(piece_id) from notes), "
            "(select max(piece_id) from _cache_stamps))",
        )
        self._failed_files: set[str] = set()
        self.unread_formats: Counter[str | None] = Counter()

    def load(self, files: list[DiskFile], progress: Progress) -> Counter[str]:
        """Returns how many pieces were added, changed, unchanged and read again."""
        counts: Counter[str] = Counter()
        finished = []
        total = sum(file.size for file in files)
        progress("Reading", 0, total)
        batches = run_batches(self._connection, self._jobs, self._store, self._tasks(files), self._readers.close)
        with closing(self._readers), closing(batches):
            for task, outcome in batches:
                counts += outcome
                finished += task.finished
                progress("Reading", task.bytes_read, total)
        self._mark_finished([file for file in finished if file.location not in self._failed_files])
        return counts

    def _tasks(self, files: list[DiskFile]) -> Iterator[_Task]:
        task, weight, bytes_before = _Task(), 0.0, 0
        for file in files:
            for entry, position in unpack(file, FILE_TYPES, check_first=file.location in self._stored_archives):
                if entry.format == "other":
                    self.unread_formats[unread_format(extension_of(entry.location), entry.data or b"")] += 1
                elif not self._keeps_stored(entry.location, entry.refusal, file):
                    task.items.append(_Item(self._next_id, entry, file))
                    self._next_id += 1
                    weight += _weight(entry)
                if weight >= 1:
                    task.bytes_read = bytes_before + position
                    yield task
                    task, weight = _Task(), 0.0
            task.finished.append(file)
            bytes_before += file.size
        task.bytes_read = bytes_before
        yield task

    def _keeps_stored(self, location: str, refusal: RefusedError | None, file: DiskFile) -> bool:
        """A failure to get at the notes must not cost those that are already stored."""
        if refusal is None or isinstance(refusal, OverLimitError):
            return False
        stored = self._stored.get(location)
        keeps = bool(stored and stored.readable)
        if keeps or isinstance(refusal, TryAgainError):
            self._failed_files.add(file.location)
        if keeps:
            self._summary.notices.append(f"{location}: {refusal}. Kept the notes stored earlier.")
        elif str(refusal).startswith("damaged archive"):
            self._summary.notices.append(f"{location}: {refusal}. Nothing stored from it was removed.")
        return keeps

    def _store(self, connection: Connection, task: _Task) -> Counter[str]:
        counts: Counter[str] = Counter()
        to_read, sightings = [], []
        for item in task.items:
            digest, stored = content_hash(item.entry), self._stored.get(item.entry.location)
            same = stored is not None and stored.content_hash == digest
            counts["unchanged" if same else "changed" if stored else "added"] += 1
            if stored and same and digest:
                is_outdated = self._reread or stored.reader_version != reader_version(item.entry.format)
                if not (is_outdated or stored.to_retry):
                    sightings.append(_sighting(stored.piece_id, item.file, item.file.stamp, is_new=False))
                    continue
                counts["reread"] += 1
                item = replace(item, piece_id=stored.piece_id)  # users' own tables may refer to it
            to_read.append((item, digest))

        seen_again = [sighting["piece_id"] for sighting in sightings]
        names = self._attributor.attribute(item.entry.location for item, _ in to_read)
        pieces, replaced, outcomes = [], [], {}
        for (item, digest), outcome in zip(
            to_read, self._readers.read([item.entry for item, _ in to_read]), strict=True
        ):
            location, stored = item.entry.location, self._stored.get(item.entry.location)
            if digest and isinstance(outcome, TryAgainError) and self._keeps_stored(location, outcome, item.file):
                continue
            facts = piece_facts(item.entry, digest, outcome)
            pieces.append({"piece_id": item.piece_id} | facts | attributed_columns(names[location]))
            stamp = None if isinstance(outcome, TryAgainError) else item.file.stamp
            sightings.append(_sighting(item.piece_id, item.file, stamp, is_new=not stored))
            replaced += [stored.piece_id] if stored else []
            outcomes[item.piece_id] = outcome
        batch = to_batch(list(outcomes), list(outcomes.values()))
        del outcomes

        with transaction(connection):
            forget(connection, replaced)
            if seen_again:
                # An interrupted run may not have checked these for a move yet.
                unchecked = f"select piece_id from _piece_files where is_new and piece_id in {one_of(seen_again)}"
                still_new = {piece_id for (piece_id,) in connection.execute(unchecked).fetchall()}
                sightings = [row | {"is_new": True} if row["piece_id"] in still_new else row for row in sightings]
                connection.execute(f"delete from _piece_files where piece_id in {one_of(seen_again)}")
            insert(connection, "pieces", pieces)
            insert(connection, "_piece_files", sightings)
            _insert_contents(connection, batch)
        return counts

    def _mark_finished(self, files: list[DiskFile]) -> None:
        with transaction(self._connection):
            self._connection.execute(f"delete from _finished_files where file in {one_of(f.location for f in files)}")
            insert(self._connection, "_finished_files", ({"file": f.location, "stamp": f.stamp} for f in files))


def _weight(entry: Entry) -> float:
    """The entry's share of a batch."""
    data = entry.data or b""
    cost = 1 if entry.format == "midi" else _SCORE_WEIGHT * (_ZIP_WEIGHT if data.startswith(b"PK") else 1)
    return max(cost * len(data) / _BATCH_BYTES, min(cost, _SCORE_WEIGHT) ** 2 / _BATCH_ENTRIES)


def _insert_contents(connection: Connection, batch: Batch) -> None:
    for table, rows, columns in (
        ("notes", batch.notes, "piece_id, track, channel, pitch, velocity, start_tick, end_tick - start_tick"),
        ("time_signatures", batch.time_signatures, "piece_id, ordinal, tick, numerator, denominator"),
        ("bars", batch.bars, "*"),
        ("piece_headers", batch.piece_headers, "*"),
    ):
        if len(rows):
            connection.from_arrow(rows).select(columns).insert_into(table)


def _sighting(piece_id: int, file: DiskFile, stamp: str | None, *, is_new: bool) -> dict[str, object]:
    return {"piece_id": piece_id, "file": file.location, "stamp": stamp, "is_new": is_new}
