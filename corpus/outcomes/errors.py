"""The one error that users see."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb


class CorpusError(Exception):
    """Something that the user can put right. The message names the file and the cause."""


class UsageError(CorpusError):
    """An argument that could not be right for any database."""


class OutdatedError(CorpusError):
    """A database that an earlier release wrote, opened read-only, lacks a view or column."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path.name} is from an earlier release, which lacks this. `chromadb config` upgrades it.")


class CorpusWarning(UserWarning):
    """The answers may be wrong. The message says why, and what mends them."""


def is_disk_full(error: Exception) -> bool:
    return any(sign in str(error) for sign in ("No space left", "File too large", "quota exceeded"))


@contextmanager
def explained(database: Path) -> Iterator[None]:
    """Turn the failures of DuckDB and of the disk into a CorpusError."""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
    except RuntimeError as error:
        if "Query interrupted" in str(error):
            raise KeyboardInterrupt from None
        raise
    except duckdb.OutOfMemoryException as error:
        cause = str(error).splitlines()[0]
        raise CorpusError(f"{database}: {cause}. Raise --memory-limit or lower --jobs.") from error
    except UnicodeEncodeError as error:
        raise CorpusError(f"{database}: DuckDB takes only valid UTF-8 in file names and SQL ({error}).") from error
    except BrokenPipeError:
        raise
    except (duckdb.Error, OSError) as error:
        message = str(error)
        if "attached in read-only mode" in message:
            raise CorpusError(f"{database} is open read-only here. Change settings with `chromadb config`.") from error
        if is_disk_full(error):
            raise CorpusError(
                f"{database}: the disk is full. What was stored is safe; free some space and run the command again."
            ) from error
        if isinstance(error, OSError):
            raise CorpusError(f"{error.filename or database}: {error.strerror or error}") from error
        raise CorpusError(message) from error
