"""Keeps a second writer of ours out, even when DuckDB's own lock is gone.

DuckDB takes a POSIX lock, which the system drops as soon as the process closes any descriptor of the file: copying it
is enough. So a writer also holds a flock on a file beside the database, which only its own closing releases. Windows
needs none, since it keeps the database itself exclusive.
"""

import os
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from chromadb_music.corpus.outcomes import CorpusError

_IN_USE = (
    "is held open by another program or connection{}. DuckDB allows one writer or any number of readers. "
    "Close it there, or wait for it to finish, and try again."
)


def in_use(path: Path, holder: str | None) -> CorpusError:
    return CorpusError(f"{path} {_IN_USE.format(f': {holder}' if holder else '')}")


class WriterLock:
    def __init__(self, database: Path, *, read_only: bool) -> None:
        """A reader only makes sure that no writer holds it."""
        self._file = Path(f"{database.resolve()}.lock")
        self._release: Callable[[], object] = lambda: None
        if sys.platform == "win32":
            return
        if read_only:
            with suppress(OSError), self._file.open("rb") as existing:
                self._take(existing, database, shared=True)
            return
        while True:
            stream = self._file.open("a+b")
            try:
                self._take(stream, database, shared=False)
                with suppress(FileNotFoundError):  # its last holder may have removed it meanwhile
                    if os.path.samestat(os.fstat(stream.fileno()), self._file.stat()):
                        break
            except BaseException:
                stream.close()
                raise
            stream.close()
        self._release = weakref.finalize(self, _remove, self._file, stream, os.getpid())
        with suppress(OSError):  # a full disk is for the database to report
            os.ftruncate(stream.fileno(), 0)
            os.write(stream.fileno(), str(os.getpid()).encode())

    def release(self) -> None:
        self._release()

    def _take(self, stream: IO[bytes], database: Path, *, shared: bool) -> None:
        import fcntl

        try:
            fcntl.flock(stream, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            process = self._file.read_text(errors="replace")[:10] if self._file.exists() else ""
            raise in_use(database, f"chromadb (PID {process})" if process.isdecimal() else None) from None
        except OSError:
            pass  # a file system with no such locks still has DuckDB's


def _remove(file: Path, stream: IO[bytes], owner: int) -> None:
    if os.getpid() == owner:  # not in a forked child
        with suppress(OSError):
            file.unlink()
    stream.close()
