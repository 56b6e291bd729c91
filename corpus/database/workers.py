"""Runs batches of work side by side, each in one thread with a connection of its own.

Small single-threaded queries keep their hash tables in the processor's cache, and beat one parallel query.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TypeVar

import duckdb

from chromadb_music.corpus.database.statements import CATALOG, Connection, cursor
from chromadb_music.corpus.outcomes import UsageError

_Task = TypeVar("_Task")
_Outcome = TypeVar("_Outcome")

_MOST_JOBS = 256
_BYTES_PER_JOB = 160 * 10**6
# What Python, the compiled reader and the batches in flight take outside DuckDB's own count.
_BYTES_OUTSIDE = 680 * 10**6
_UNITS = {"mb": 10**6, "gb": 10**9, "tb": 10**12, "mib": 2**20, "gib": 2**30, "tib": 2**40}
# Each worker gets this many batches between two checkpoints, which bound the log and the memory.
_BATCHES_PER_WAVE = 12


@dataclass(frozen=True)
class Resources:
    jobs: int
    duckdb_bytes: int | None

    @classmethod
    def of(cls, jobs: int | None, memory_limit: str | None) -> "Resources":
        if jobs is None:
            jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        elif not 1 <= jobs <= _MOST_JOBS:
            raise UsageError(f"jobs must be from 1 to {_MOST_JOBS}.")
        if memory_limit is None:
            return cls(jobs, None)
        match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([mgt])(i?b)?", memory_limit.strip().lower())
        if not match:
            raise UsageError(f"The memory limit {memory_limit!r} is not a size such as 800MB or 2GB.")
        limit = int(float(match[1]) * _UNITS[match[2] + (match[3] or "b")])
        share = max((limit - _BYTES_OUTSIDE) * 3 // 4, limit // 3)  # DuckDB takes more than it counts
        return cls(min(jobs, max(share // _BYTES_PER_JOB, 1)), share)

    def apply(self, connection: Connection) -> None:
        # Our own writing ends in a checkpoint, so an earlier one would mostly be wasted.
        connection.execute(f"set threads = {self.jobs}; set checkpoint_threshold = '128MB'")
        connection.execute(f"set memory_limit = '{self.duckdb_bytes}B'" if self.duckdb_bytes else "reset memory_limit")


@contextmanager
def batch_mode(connection: Connection, resources: Resources) -> Iterator[None]:
    """Without a limit DuckDB would keep every block that it has written, and memory would grow with the corpus."""
    limit = resources.duckdb_bytes or _BYTES_PER_JOB * (resources.jobs + 1)
    connection.execute(f"set threads = 1; set memory_limit = '{limit}B'; set checkpoint_threshold = '1TB'")
    connection.execute("set write_buffer_row_group_count = 1")  # compresses rows while the processor still holds them
    try:
        yield
    finally:
        with suppress(duckdb.Error):  # a full disk has closed the database
            connection.execute("reset write_buffer_row_group_count")
            resources.apply(connection)


def run_batches(
    connection: Connection,
    jobs: int,
    work: Callable[[Connection, _Task], _Outcome],
    tasks: Iterable[_Task],
    on_failure: Callable[[], None] = lambda: None,
) -> Generator[tuple[_Task, _Outcome], None, None]:
    """Each task with its outcome, in order. Only a few tasks are drawn ahead."""

    def run(task: _Task) -> _Outcome:
        with cursor(connection) as own:
            return work(own, task)

    pending: deque[tuple[_Task, Future[_Outcome]]] = deque()

    def finish(keep: int) -> Iterator[tuple[_Task, _Outcome]]:
        while len(pending) > keep:
            task, future = pending.popleft()
            yield task, future.result()

    with ThreadPoolExecutor(jobs) as pool:
        try:
            for number, task in enumerate(tasks, start=1):
                pending.append((task, pool.submit(run, task)))
                if number % (_BATCHES_PER_WAVE * jobs):
                    yield from finish(keep=jobs + 1)
                else:
                    yield from finish(keep=0)
                    connection.execute(f"checkpoint {CATALOG}")
            yield from finish(keep=0)
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            on_failure()
            raise
