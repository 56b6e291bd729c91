"""Reads MIDI in the calling thread, which the compiled reader frees, and many scores in other processes."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats.midi import quickest_reader
from chromadb_music.ingest.limits import OUT_OF_MEMORY, TryAgainError
from chromadb_music.ingest.reading.readers import Outcome, read_entries, read_entry

# Fewer bytes of scores than this are read sooner than a process can start.
_WORTH_A_PROCESS = 400_000


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and is for the parent to handle
    gc.set_threshold(200_000)

    def die_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=die_with_parent, daemon=True).start()


class Readers:
    def __init__(self, midi_reader: str, jobs: int) -> None:
        self._midi_reader = midi_reader
        # A worker of multiprocessing.Pool may start no processes.
        self._jobs = 1 if multiprocessing.current_process().daemon else jobs
        self._lock = threading.Lock()
        self._pool: Any = None
        self._closed = False
        self._score_bytes = 0

    def read(self, entries: Sequence[Entry]) -> Iterator[Outcome]:
        midi_bytes = sum(len(entry.data or b"") for entry in entries if entry.format == "midi")
        reader = quickest_reader(self._midi_reader, midi_bytes)
        scores = [entry for entry in entries if entry.format != "midi"]
        self._score_bytes += sum(len(entry.data or b"") for entry in scores)
        if self._jobs == 1 or not scores or self._score_bytes < _WORTH_A_PROCESS:
            return (outcome for entry in entries for outcome in self._read_here(entry, reader))
        read_apart = iter(self._read_apart(scores))
        return (read_entry(entry, reader) if entry.format == "midi" else next(read_apart) for entry in entries)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._pool:
                self._pool.shutdown(kill_workers=True)

    def _read_here(self, entry: Entry, reader: str) -> list[Outcome]:
        if self._closed:
            raise InterruptedError
        return read_entries([entry], reader)

    def _read_apart(self, scores: list[Entry]) -> list[Outcome]:
        import loky

        with suppress(loky.BrokenProcessPool, MemoryError):  # perhaps another score took the pool down
            return self._submit(scores).result()
        return [self._read_alone(score) for score in scores]

    def _read_alone(self, score: Entry) -> Outcome:
        import loky

        for _ in range(2):
            with suppress(loky.BrokenProcessPool, MemoryError):
                return self._submit([score]).result()[0]
        return TryAgainError(f"the process that was reading it died, so it probably {OUT_OF_MEMORY}")

    def _submit(self, scores: list[Entry]) -> Future[list[Outcome]]:
        # Unlike multiprocessing, loky does not run the caller's script again in each worker.
        import loky

        with self._lock:
            if self._closed:
                raise InterruptedError
            self._pool = loky.get_reusable_executor(self._jobs, initializer=_start_worker, initargs=(os.getpid(),))
            future: Future[list[Outcome]] = self._pool.submit(read_entries, scores, self._midi_reader)
        return future
