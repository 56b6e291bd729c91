"""Opens a database file: creates it whole or not at all, and leaves alone a file that is not ours to change."""

import os
import re
import shlex
import tempfile
import uuid
import warnings
from contextlib import suppress
from pathlib import Path

import duckdb

from chromadb_music.corpus.database.doubled_rows import has_doubled_rows
from chromadb_music.corpus.database.install import checksum, release, upgrade
from chromadb_music.corpus.database.locking import WriterLock, in_use
from chromadb_music.corpus.database.parquet import follow_move, result_folder
from chromadb_music.corpus.database.statements import CATALOG, FOLDER_VARIABLE, Connection, dicts, enter, literal
from chromadb_music.corpus.outcomes import CorpusError, CorpusWarning
from chromadb_music.corpus.views import SCHEMA_FOLDER, migrations
from chromadb_music.ingest import KeptFile

# DuckDB 1.4 cannot open what 2.0 writes by default, and before 1.3 a stored lambda turns into a deprecated arrow.
_STORAGE_VERSION = "v1.3.0"
# Every batch leaves some blocks half empty, so a quarter of the usual size makes a smaller file.
_BLOCK_BYTES = 65536


def open_database(path: Path, *, read_only: bool) -> tuple[Connection, WriterLock]:
    if path.is_dir():
        raise CorpusError(f"{path} is a folder, not a database file.")
    if read_only:
        require(path)
    elif "?" in str(path.resolve().parent) + str(path.absolute().parent):
        raise CorpusError(
            f"{path.absolute()} lies in a folder with a ? in its name, where DuckDB cannot write its log. "
            "Rename the folder, or choose another with --db; the music may stay where it is."
        )
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = WriterLock(path, read_only=read_only)
    try:
        return _open(path, read_only), lock
    except BaseException:
        lock.release()
        raise


def _open(path: Path, read_only: bool) -> Connection:
    if _is_missing(path):
        create(path)
    connection = _attach(path, read_only)
    try:
        _bring_up_to_date(connection, path, read_only)
    except BaseException:
        with suppress(duckdb.Error):
            connection.execute("pragma disable_checkpoint_on_shutdown")  # not even to fold in its log
        connection.close()
        raise
    return connection


def require(path: Path) -> None:
    if _is_missing(path):
        raise CorpusError(f"There is no database at {path}. Make one with `chromadb ingest FOLDER`, or pass --db.")


def _is_missing(path: Path) -> bool:
    return not path.exists() or path.stat().st_size == 0


def is_current(connection: Connection) -> bool:
    """Whether the views are this release's. Opening for writing sees to that."""
    return connection.execute("select checksum from chromadb_format").fetchall() == [(checksum(),)]


def _attach(path: Path, read_only: bool) -> Connection:
    # A fixed catalog name keeps a file called v1.duckdb or main.duckdb from clashing with a schema.
    spill = Path(tempfile.gettempdir() if read_only else path.absolute().parent) / f"chromadb-{uuid.uuid4().hex}.tmp"
    connection = duckdb.connect(config={"temp_directory": str(spill)})
    mode = "read_only" if read_only else f"storage_version '{_STORAGE_VERSION}'"
    if not path.exists():
        mode += f", block_size {_BLOCK_BYTES}"
    folder = result_folder(path)
    connection.execute(f"create macro _{FOLDER_VARIABLE}() as {literal(folder) if folder else 'null'}")
    try:
        connection.execute(f"attach {literal(path.absolute())} as {CATALOG} (type duckdb, {mode})")
        enter(connection)
    except duckdb.Error as error:
        connection.close()
        if re.search(r"(?i)set lock|being used by another|already open|file handle conflict", str(error)):
            holder = re.search(r"held in (.*? \(PID \d+\))", str(error))
            raise in_use(path, holder[1] if holder else None) from error
        if cause := _why_not(str(error)):
            raise CorpusError(f"{path} {cause}") from error
        raise
    return connection


def _why_not(message: str) -> str | None:
    if "not a valid DuckDB" in message or "Could not read enough bytes" in message:
        return "is not a chromadb database, or is damaged. It was left untouched; choose another file with --db."
    if "version number" in message:
        return "was written by a newer DuckDB. It was left untouched; upgrade the duckdb package."
    return None


def _bring_up_to_date(connection: Connection, path: Path, read_only: bool) -> None:
    try:
        (stored,) = dicts(connection, "from main.chromadb_format")
    except (duckdb.CatalogException, ValueError):
        raise CorpusError(
            f"{path} is a DuckDB file, but not a chromadb database. It was left untouched; choose another with --db."
        ) from None
    version, current = stored["format_version"], len(migrations())
    outdated = version < current or stored["checksum"] != checksum()
    if version > current or (outdated and not read_only and _is_newer(stored["written_by"])):
        raise CorpusError(
            f"{path} was written by a newer release ({stored['written_by']}, format {version}; this one knows "
            f"format {current}). It was left untouched; upgrade chromadb-music."
        )
    if stored["over_parquet"] and not read_only:
        follow_move(connection, path)
    if outdated and not read_only:
        upgrade(connection, version)
    elif outdated and has_doubled_rows(connection):
        warnings.warn(
            f"{path} holds some cached chords twice, so its chords, local keys and all that rests on them are wrong. "
            f"Do not use them. To mend it: chromadb config --cache-chords --db {shlex.quote(str(path))}",
            CorpusWarning,
            stacklevel=1,
        )
    if not connection.execute("from settings").fetchall():
        if read_only:
            raise CorpusError(f"{path} has lost its settings. `chromadb config --reset` restores the defaults.")
        connection.execute("insert into settings default values")


def _is_newer(written_by: str) -> bool:
    theirs, ours = ([int(part) for part in re.findall(r"\d+", text)[:3]] for text in (written_by, release()))
    return theirs > ours


def template() -> KeptFile:
    """Installing the views takes seconds, so an empty database is kept and copied, while DuckDB and they stay."""
    return KeptFile(SCHEMA_FOLDER, "empty", f"{duckdb.__version__}-{checksum()[:16]}")


def create(path: Path, *, over_parquet: bool = False) -> None:
    with tempfile.TemporaryDirectory(prefix=".chromadb-", dir=path.parent) as folder:
        draft = Path(folder) / "draft"
        if not over_parquet and (empty := template().read()):
            draft.write_bytes(empty)
        else:
            with _attach(draft, read_only=False) as connection:
                upgrade(connection, 0, over_parquet)
                connection.execute(f"checkpoint {CATALOG}")
            if not over_parquet:
                template().keep(draft.read_bytes())
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        if _is_missing(path):  # another process may have been quicker
            Path(f"{path}.wal").unlink(missing_ok=True)  # the log of a deleted database
            draft.replace(path.resolve())
