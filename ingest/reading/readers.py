"""Hands each entry to the reader of its format. No failure of one entry reaches the others."""

import hashlib
import importlib.util
import signal
import threading
from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any

from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats import Music, check_limits
from chromadb_music.ingest.formats.midi import quickest_reader, read_midi
from chromadb_music.ingest.limits import OverLimitError, RefusedError, TryAgainError

Outcome = Music | RefusedError


def content_hash(entry: Entry) -> str | None:
    return None if entry.data is None else hashlib.sha256(entry.data).hexdigest()


def read_entry(entry: Entry, midi_reader: str) -> Outcome:
    if entry.data is None or entry.format is None:
        return entry.refusal or RefusedError("nothing to read")
    try:
        if entry.format == "midi":
            music = read_midi(entry.data, midi_reader)
        elif not _has_score_extra():
            raise TryAgainError('scores need the music21 extra: pip install "chromadb-music[music21]"')
        else:
            from chromadb_music.ingest.formats.musicxml import read_score

            music = read_score(entry.data, entry.format)
        check_limits(music)
    except RefusedError as refusal:
        return type(refusal)(*refusal.args)  # without the traceback, which holds on to the notes
    except MemoryError:
        return OverLimitError("too large for the memory at hand")
    return music


def _has_score_extra() -> bool:
    return all(importlib.util.find_spec(package) for package in ("music21", "loky"))


def _ignore_interrupts() -> None:
    """Ctrl-C reaches the whole process group, and it is for the parent to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Readers:
    """Reads MIDI in the calling thread, which the compiled reader frees, and scores in other processes."""

    def __init__(self, midi_reader: str, jobs: int) -> None:
        self._midi_reader = midi_reader
        self._jobs = jobs
        self._lock = threading.Lock()
        self._pool: Any = None
        self._closed = False

    def read(self, entries: Sequence[Entry]) -> list[Outcome]:
        midi_bytes = sum(len(entry.data or b"") for entry in entries if entry.format == "midi")
        reader = quickest_reader(self._midi_reader, midi_bytes)
        scores = {
            index: self._submit(entry)
            for index, entry in enumerate(entries)
            if entry.data and entry.format != "midi" and _has_score_extra()
        }
        return [
            self._collect(scores[index], entry) if index in scores else read_entry(entry, reader)
            for index, entry in enumerate(entries)
        ]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._pool:
                self._pool.shutdown(kill_workers=True)

    def _submit(self, entry: Entry) -> Future[Outcome]:
        # Unlike multiprocessing, loky does not run the caller's script again in each worker.
        import loky

        with self._lock:
            if self._closed:
                raise InterruptedError
            self._pool = loky.get_reusable_executor(max_workers=self._jobs, initializer=_ignore_interrupts)
            future: Future[Outcome] = self._pool.submit(read_entry, entry, self._midi_reader)
        return future

    def _collect(self, future: Future[Outcome], entry: Entry) -> Outcome:
        import loky

        try:
            return future.result()
        except loky.BrokenProcessPool:
            pass  # perhaps another score took the pool down
        try:
            return self._submit(entry).result()
        except loky.BrokenProcessPool:
            return TryAgainError("the process that was reading this score died")
