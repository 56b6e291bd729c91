"""Tables and views as the plain tables of a DuckDB file, to hand on."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from chromadb_music.corpus.database import (
    CATALOG,
    Connection,
    Database,
    Snapshot,
    dicts,
    identifier,
    literal,
    scalar,
    write_comments,
)
from chromadb_music.corpus.exporting.outputs import is_database, protect, replacing
from chromadb_music.corpus.exporting.tables import chosen_relations, exported_rows, runs_chord_model
from chromadb_music.corpus.origins import provenance
from chromadb_music.corpus.outcomes import CorpusError, Progress, UsageError
from chromadb_music.corpus.views import digest_of

_RECORD = "chromadb_export"
_RECORD_COLUMNS = {
    "chromadb": "The version of chromadb that computed the tables.",
    "duckdb": "The version of DuckDB that ran it.",
    "corpus_checksum": "Of the music and of all that is known about it.",
    "filter": "The filter that chose the pieces; null for the whole corpus.",
    "seeds": "The seed of each stored simulation, as JSON.",
    "left_out": "The tables and views of the corpus that this file lacks.",
    "contents_checksum": "Of the other tables. It tells a later export whether they were edited.",
}
# These would make the file pass for a corpus.
_OF_THE_CORPUS_FILE = ("chromadb_format", "view_catalog")
# The oldest that DuckDB writes, so that old clients can read the file.
_STORAGE_VERSION = "v1.0.0"


def relations_for_database(snapshot: Snapshot, names: list[str]) -> tuple[list[str], list[str]]:
    """Those that the file gets, and the others."""
    if refused := [name for name in names if name in _OF_THE_CORPUS_FILE]:
        raise UsageError(f"{refused[0]} describes the corpus's own file. The export has its version in {_RECORD}.")
    chosen, others = chosen_relations(snapshot, names)
    if not names:  # the notes are the music itself, and would make the file larger than the corpus's own
        chosen, others = [name for name in chosen if name not in (*_OF_THE_CORPUS_FILE, "notes")], [*chosen, *others]
        chosen = [name for name in chosen if not runs_chord_model(snapshot, name)]
    written = list(dict.fromkeys([*chosen, "settings"]))
    return written, sorted(set(others).difference(written, _OF_THE_CORPUS_FILE))


def export_database(
    snapshot: Snapshot, file: Path, names: list[str], progress: Progress, *, force: bool, absolute_paths: bool
) -> None:
    database = snapshot.database
    written, left_out = relations_for_database(snapshot, names)
    _check_replaceable(database, file, force)
    with replacing(file) as draft:
        with (
            database.reading() as connection,
            _attached(connection, draft, f"storage_version '{_STORAGE_VERSION}'") as own,
        ):
            for name in written:
                with exported_rows(snapshot, name, absolute_paths, progress) as (reader, rows):
                    reader.execute(f"create table {own}.{identifier(name)} as {rows}")
                _copy_comments(connection, name, own)
            origin = provenance(connection, database)
            record = origin | {"seeds": json.dumps(origin["seeds"]), "left_out": left_out}
            record["contents_checksum"] = _contents(connection, own)
            cells = ", ".join(f"${name}::varchar{'[]' * (name == 'left_out')} as {name}" for name in _RECORD_COLUMNS)
            connection.execute(
                f"create table {own}.{_RECORD} as select {cells}", {name: record[name] for name in _RECORD_COLUMNS}
            )
            write_comments(connection, "table", f"{own}.{_RECORD}", "Where this file came from.", _RECORD_COLUMNS)
            connection.execute(f"checkpoint {own}")  # detaching would hide a full disk
        Path(f"{file.resolve()}.wal").unlink(missing_ok=True)  # it belongs to the file that is replaced


def _check_replaceable(database: Database, file: Path, force: bool) -> None:
    """An earlier export may be replaced. No other DuckDB file ever is."""
    if file.exists() and not file.is_file():
        raise CorpusError(f"{file} is not a file. The duckdb format writes one, such as study.duckdb.")
    protect(database, file, may_be_database=True)
    is_free = not file.exists() or not file.stat().st_size
    if is_database(file):
        try:
            with database.reading() as connection, _attached(connection, file, "read_only") as earlier:
                recorded = scalar(connection, f"select list(contents_checksum) from {earlier}.main.{_RECORD}")
                is_free = recorded == [_contents(connection, earlier)]
        except CorpusError as error:
            cause = (
                "is open in another program" if "lock" in str(error) else "is a DuckDB database that no export wrote"
            )
            raise CorpusError(f"{file} {cause}. Choose another file to write.") from error
    if not (is_free or force):
        raise CorpusError(
            f"{file} is no export, or was edited since. Nothing was written. "
            "Choose another file, or replace it with --force."
        )


@contextmanager
def _attached(connection: Connection, file: Path, options: str) -> Iterator[str]:
    name = f"export_{id(connection)}"
    connection.execute(f"attach {literal(file.absolute())} as {name} (type duckdb, {options})")
    try:
        yield name
    finally:
        with suppress(duckdb.Error):  # the first failure is the one to report
            connection.execute(f"detach {name}")
        if options != "read_only":
            Path(f"{file}.wal").unlink(missing_ok=True)


def _copy_comments(connection: Connection, name: str, target: str) -> None:
    here = (
        f"database_name = '{CATALOG}' and schema_name = 'main' and table_name = {literal(name)} and comment is not null"
    )
    relations = (
        "select database_name, schema_name, table_name, comment from duckdb_tables() union all "
        "select database_name, schema_name, view_name, comment from duckdb_views()"
    )
    about = scalar(connection, f"select coalesce(min(comment), '') from ({relations}) where {here}")
    columns = connection.execute(f"select column_name, comment from duckdb_columns() where {here}").fetchall()
    write_comments(connection, "table", f"{target}.{identifier(name)}", about, dict(columns))


def _contents(connection: Connection, catalog: str) -> str:
    """Changes with any row or column, and with any table, view or macro that is added."""
    here = f"where database_name = '{catalog}' and not internal"
    tables = dicts(
        connection, f"select schema_name, table_name, sql from duckdb_tables() {here} and table_name <> '{_RECORD}'"
    )
    entries = [
        f"select {literal(table['sql'])} || {digest_of('*columns(*)')} as entry "
        f"from {catalog}.{identifier(table['schema_name'])}.{identifier(table['table_name'])}"
        for table in tables
    ]
    entries += [f"select {kind}_name as entry from duckdb_{kind}s() {here}" for kind in ("view", "function")]
    return str(scalar(connection, f"select {digest_of('entry')} from ({' union all '.join(entries)})"))
