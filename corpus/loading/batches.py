"""Reads files into the tables in batches. A batch is one transaction, so only whole pieces are ever stored."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field

from chromadb_music.corpus.database import Connection, insert, one_of, run_batches, scalar, transaction
from chromadb_music.corpus.loading.caches import forget
from chromadb_music.corpus.loading.naming import attributed_columns, attributor, directory
from chromadb_music.corpus.summary import IngestSummary, Progress
from chromadb_music.ingest import OverLimitError, TryAgainError
from chromadb_music.ingest.files import DiskFile, Entry, unpack
from chromadb_music.ingest.reading import Readers, content_hash, piece_facts, to_batch

_BATCH_BYTES = 10 * 2**20
_BATCH_ENTRIES = 2_000
_BATCH_SCORES = 8  # a score takes a thousand times as long as a MIDI file


@dataclass(frozen=True, slots=True)
class _Stored:
    piece_id: int
    content_hash: str | None
    readable: bool
    to_retry: bool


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
    def __init__(self, connection: Connection, reader: str, jobs: int, summary: IngestSummary) -> None:
        self._connection = connection
        self._jobs = jobs
        self._summary = summary
        self._readers = Readers(reader, jobs)
        self._attributor = attributor(connection, directory(connection))
        rows = connection.execute(
            "select location, piece_id, content_hash, refusal is null, stamp is null "
            "from pieces inner join _piece_files using (piece_id)"
        ).fetchall()
        self._stored = {location: _Stored(*rest) for location, *rest in rows}
        self._next_id = 1 + scalar(
            connection,
            "select greatest(0, (select max(piece_id) from pieces), (select max(piece_id) from notes), "
            "(select max(piece_id) from _cache_stamps))",
        )
        self._failed_files: set[str] = set()

    def load(self, files: list[DiskFile], progress: Progress) -> Counter[str]:
        """Returns how many pieces were added, changed and unchanged."""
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
            for entry, position in unpack(file):
                if entry.format == "other":
                    self._summary.other_files += 1
                elif not self._keeps_stored(entry, file):
                    task.items.append(_Item(self._next_id, entry, file))
                    self._next_id += 1
                    least = 1 / (_BATCH_ENTRIES if entry.format in ("midi", None) else _BATCH_SCORES)
                    weight += max(len(entry.data or b"") / _BATCH_BYTES, least)
                if weight >= 1:
                    task.bytes_read = bytes_before + position
                    yield task
                    task, weight = _Task(), 0.0
            task.finished.append(file)
            bytes_before += file.size
        task.bytes_read = bytes_before
        yield task

    def _keeps_stored(self, entry: Entry, file: DiskFile) -> bool:
        """A failure to get at the bytes must not cost the notes that are already stored."""
        if entry.refusal is None or isinstance(entry.refusal, OverLimitError):
            return False
        stored = self._stored.get(entry.location)
        keeps = bool(stored and stored.readable)
        if keeps or isinstance(entry.refusal, TryAgainError):
            self._failed_files.add(file.location)
        if keeps:
            self._summary.notices.append(f"{entry.location}: {entry.refusal}. Kept the notes stored earlier.")
        return keeps

    def _store(self, connection: Connection, task: _Task) -> Counter[str]:
        counts: Counter[str] = Counter()
        fresh, hashes, replaced, sightings = [], [], [], []
        for item in task.items:
            digest, stored = content_hash(item.entry), self._stored.get(item.entry.location)
            same = stored is not None and stored.content_hash == digest
            counts["unchanged" if same else "changed" if stored else "added"] += 1
            if stored and same and digest and not stored.to_retry:
                sightings.append(_sighting(stored.piece_id, item.file, item.file.stamp, is_new=False))
                continue
            fresh.append(item)
            hashes.append(digest)
            replaced += [stored.piece_id] if stored else []

        seen_again = [sighting["piece_id"] for sighting in sightings]
        outcomes = self._readers.read([item.entry for item in fresh])
        names = self._attributor.attribute(item.entry.location for item in fresh)
        pieces = []
        for item, digest, outcome in zip(fresh, hashes, outcomes, strict=True):
            location = item.entry.location
            facts = piece_facts(item.entry, digest, outcome)
            pieces.append({"piece_id": item.piece_id} | facts | attributed_columns(names[location]))
            stamp = None if isinstance(outcome, TryAgainError) else item.file.stamp
            sightings.append(_sighting(item.piece_id, item.file, stamp, is_new=location not in self._stored))
        batch = to_batch([item.piece_id for item in fresh], outcomes)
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
            connection.from_arrow(batch.notes).select(
                "piece_id, track, channel, pitch, velocity, start_tick, end_tick - start_tick"
            ).insert_into("notes")
            connection.from_arrow(batch.time_signatures).select(
                "piece_id, ordinal, tick, numerator, denominator"
            ).insert_into("time_signatures")
        return counts

    def _mark_finished(self, files: list[DiskFile]) -> None:
        with transaction(self._connection):
            self._connection.execute(f"delete from _finished_files where file in {one_of(f.location for f in files)}")
            insert(self._connection, "_finished_files", ({"file": f.location, "stamp": f.stamp} for f in files))


def _sighting(piece_id: int, file: DiskFile, stamp: str | None, *, is_new: bool) -> dict[str, object]:
    return {"piece_id": piece_id, "file": file.location, "stamp": stamp, "is_new": is_new}
