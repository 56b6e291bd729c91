"""One table or view as a Parquet or CSV file."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from chromadb_music.corpus.database import CATALOG, Connection, Snapshot, as_pattern, identifier, literal
from chromadb_music.corpus.outcomes import Progress, UsageError
from chromadb_music.corpus.views import Chain

# A spreadsheet would run text that starts like this as a formula.
FORMULA_START = r"[\t\r\n]|\s*[=+@-]"
# These take long and are large, so they are written only if named.
_ON_REQUEST = {"note_frames", "chromas", "codewords", "tokens", "local_keys", "key_spans", "frame_positions"}
_ON_REQUEST |= {"chords", "chord_spans", "chord_progressions", "piece_chord_features", "chord_agreement"}
_ON_REQUEST |= {"note_events", "piece_fifths", "cadences"}


def chosen_relations(snapshot: Snapshot, names: list[str]) -> tuple[list[str], list[str]]:
    """The tables and views to write, and the others."""
    found = snapshot.database.rows(
        f"select table_name from information_schema.tables where table_catalog = '{CATALOG}' "
        "and table_schema = 'main' and not starts_with(table_name, '_') order by 1"
    )
    relations = [row["table_name"] for row in found]
    if unknown := [name for name in names if name not in relations]:
        raise UsageError(f"There is no table or view {unknown[0]!r}. Choose from {', '.join(relations)}.")
    chosen = names or [name for name in relations if name not in _ON_REQUEST]
    return chosen, [name for name in relations if name not in chosen]


def runs_chord_model(snapshot: Snapshot, name: str) -> bool:
    """Whether the view needs chords or local keys that are not cached."""
    chain = Chain.of()
    steps = snapshot.lacking(name) if snapshot.is_current else [name]
    return any("_networks" in chain.reads(step, chain.optional) for step in steps)


@contextmanager
def exported_rows(
    snapshot: Snapshot, name: str, absolute_paths: bool, progress: Progress
) -> Iterator[tuple[Connection, str]]:
    """A query for the rows of a table or view, and a connection to run it on."""
    hidden = "" if absolute_paths or name != "pieces" else "replace (null::varchar as root, null::varchar as location)"
    rows = f"select * {hidden} from {identifier(name)}" + ("" if name == "notes" else " order by all")
    snapshot.fill(name, progress)
    with snapshot.connected(rows) as connection:
        yield connection, rows


def write_relation(
    snapshot: Snapshot, name: str, file: Path, file_format: str, absolute_paths: bool, progress: Progress
) -> None:
    with exported_rows(snapshot, name, absolute_paths, progress) as (connection, rows):
        query = _for_spreadsheets(connection, rows) if file_format == "csv" else rows
        connection.execute(
            f"copy ({query}) to {literal(file.absolute())} (format {file_format.removeprefix('plain-')})"
        )


def has_columns_of(connection: Connection, name: str, file: Path) -> bool:
    """Whether a file has the columns of a table or view, as this release or an earlier one exports them."""
    ours = connection.sql(f"from {identifier(name)}").columns
    theirs: list[str] = []
    with suppress(duckdb.Error, csv.Error), file.open("rb") as stream:
        if file.suffix == ".parquet":
            theirs = connection.sql(
                f"from read_parquet({literal(as_pattern(file.absolute()))}, hive_partitioning = false)"
            ).columns
        else:
            theirs = next(csv.reader(io.StringIO(stream.readline(10_000).decode("utf-8-sig", "replace"))), [])
    # A user's own table may well begin as ours does, but not with so many columns.
    return len(theirs) >= min(len(ours), 8) and theirs == ours[: len(theirs)]


def _for_spreadsheets(connection: Connection, rows: str) -> str:
    """An apostrophe keeps text from becoming a formula, a number or a date. A byte-order mark declares UTF-8."""
    risky = literal(rf"^(?:{FORMULA_START}|[\d\s.,:/eE+-]*\d[\d\s.,:/%]*$)")
    columns: list[str] = []
    for name, kind, *_ in connection.execute(f"describe {rows}").fetchall():
        cell = identifier(name)
        if kind == "VARCHAR":
            cell = f"case when regexp_matches({cell}, {risky}) then '''' || {cell} else {cell} end"
        heading = name if columns else "\ufeff" + name
        columns.append(f"{cell} as {identifier(heading)}")
    return f"select {', '.join(columns)} from ({rows})"
