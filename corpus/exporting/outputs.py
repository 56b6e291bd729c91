"""Writes a file whole or not at all, and never over music, an analysis, a given table or the database."""

import errno
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import duckdb

from chromadb_music.corpus.database import Database, Resources, one_of
from chromadb_music.corpus.outcomes import CorpusError, is_disk_full
from chromadb_music.ingest.files import extension_of, to_text

# Each table that records where input came from, with the file's name in it and what such a file is.
INPUTS = {
    "pieces": ("if(format = 'table', root, location)", "one of the database's pieces"),
    "_piece_files": ("file", "one of the database's pieces"),
    "_given_metadata": ("source", "a table that was given to ingest"),
    "_given_composers": ("source", "a table that was given to ingest"),
    "_analysis_files": ("if(content is null, null, file)", "an analysis that was ingested"),
    "_given_analyses": ("source", "an analysis that was ingested"),
}


def protect(database: Database, file: Path, *, may_be_music: bool = False, may_be_database: bool = False) -> None:
    """Refuse a file that no output may replace. The flags allow music that was never ingested, and other databases."""
    _protect_databases(database.path, file, may_be_database)
    if not file.is_file():
        return
    # A link among the music is stored under its own name.
    names = one_of(to_text(str(one)) for one in (file.resolve(), file.parent.resolve() / file.name))
    found = []
    with database.reading() as connection:
        for table, (column, kind) in INPUTS.items():
            with suppress(duckdb.CatalogException):  # an older format lacks some
                found += [kind] * bool(connection.execute(f"from {table} where {column} in {names}").fetchall())
    if file.stat().st_size and not may_be_music and _is_music(file.resolve()):
        found.append("a music file")
    if found:
        raise CorpusError(f"{file} is {found[0]}. Choose another file to write.")


def protect_at(path: Path, file: Path) -> None:
    """As `protect`, for a database that is not open and need not exist."""
    _protect_databases(path, file)
    if file.is_file() and path.is_file():
        try:
            database = Database(path, read_only=True, resources=Resources.of(1, None))
        except CorpusError as error:
            raise CorpusError(f"{file} exists, and the database may need it. Choose a new file. {error}") from None
        with closing(database):
            protect(database, file, may_be_music=True)


def _protect_databases(path: Path, file: Path, allows_others: bool = False) -> None:
    for own in (Path(f"{path.resolve()}{ending}") for ending in ("", ".wal", ".lock")):
        if file.resolve() == own or (file.exists() and own.exists() and file.samefile(own)):
            relation = "is" if own == path.resolve() else "belongs to"
            raise CorpusError(f"{file} {relation} the database. Choose another file to write.")
    if not allows_others and is_database(file):
        raise CorpusError(f"{file} is a DuckDB database. Choose another file to write.")


def is_database(file: Path) -> bool:
    if file.is_file():
        with suppress(OSError), file.open("rb") as stream:
            return stream.read(12)[8:] == b"DUCK"
    return False


def _is_music(file: Path) -> bool:
    from chromadb_music.ingest.reading import FILE_TYPES

    return extension_of(file.name) in FILE_TYPES.by_extension


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Where to write. It takes the file's place once all has gone well, and a failure names the file."""
    is_special = file.exists() and not file.is_file()  # such as /dev/stdout
    target = file if is_special else file.resolve()
    draft = target if is_special else target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        if not is_special:
            draft.replace(target)
    except (OSError, duckdb.IOException, CorpusError) as failure:
        # One that a query of ours has met is laid to the database at first.
        error = failure.__cause__ if isinstance(failure, CorpusError) else failure
        if not isinstance(error, OSError | duckdb.IOException):
            raise
        if is_disk_full(error):
            raise CorpusError(f"{file}: the disk is full. Free some space and run the command again.") from error
        if getattr(error, "errno", errno.EPIPE) == errno.EPIPE and draft.name not in str(error):
            raise
        cause = getattr(error, "strerror", None) or str(error).replace(str(draft), str(file))
        raise CorpusError(f"{file}: {cause}") from error
    finally:
        if not is_special:
            with suppress(OSError):
                draft.unlink()
