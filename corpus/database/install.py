"""Builds and upgrades a database: migrations, reference data, caches and views."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb

from chromadb_music.corpus.database.doubled_rows import has_doubled_rows
from chromadb_music.corpus.database.statements import Connection, identifier, insert, literal, scalar, transaction
from chromadb_music.corpus.views import (
    SCHEMA_FOLDER,
    Chain,
    assembly_of,
    cache_table,
    migrations,
    result_tables,
    sql_digest,
    table_columns,
    versions,
    view_definitions,
)

REFERENCE = SCHEMA_FOLDER / "reference"
_REFERENCE_TABLES = (
    "key_profiles",
    "key_weights",
    "_chord_types",
    "_network_weights",
    "published_composers",
    "published_fits",
    "published_trends",
    "published_codewords",
    "reference_composers",
    "reference_pieces",
)


def release() -> str:
    from importlib.metadata import version

    return version("chromadb-music")


@cache
def checksum() -> str:
    """Changes with anything that the installed views or the cached rows depend on."""
    files = (Path(__file__), *migrations(), *map(_reference_file, _REFERENCE_TABLES))
    return hashlib.sha256(sql_digest().encode() + b"".join(file.read_bytes() for file in files)).hexdigest()


def _reference_file(table: str) -> Path:
    return REFERENCE / f"{table.lstrip('_')}.csv"


def upgrade(connection: Connection, format_version: int, new_over_parquet: bool = False) -> None:
    """Bring a database, which is empty at version 0, up to this release. All or nothing."""
    # A new version of the SQL may give other results, and doubled rows gave wrong ones.
    results_hold = (
        format_version
        and scalar(connection, "select count(distinct version) from view_catalog") == len(versions())
        and not has_doubled_rows(connection)
    )
    fresh = _fresh_results(connection) if results_hold else []
    with transaction(connection):
        for migration in migrations()[format_version:]:
            connection.execute(migration.read_text(encoding="utf-8"))
        for table, (about, columns) in table_columns().items():
            comment(connection, table, about, columns)
        if format_version:
            _drop_macros(connection)
        else:
            connection.execute(f"insert into chromadb_format values (0, '', '', {new_over_parquet})")
        for table in _REFERENCE_TABLES:
            connection.execute(
                f"delete from {table}; insert into {table} by name "
                f"select * from read_csv({literal(_reference_file(table))}, header = true, all_varchar = true)"
            )
        create_caches(connection)
        install_views(connection)
        for table in [] if results_hold else result_tables():
            connection.execute(f"update {table} set state = ''")
        for table in fresh:  # unless a migration has marked it stale
            connection.execute(f"update {table} set state = ({Chain.of().query('_state', {})}) where state <> ''")
        connection.execute(
            f"update chromadb_format set format_version = {len(migrations())}, "
            f"written_by = {literal(release())}, checksum = {literal(checksum())}"
        )


def _fresh_results(connection: Connection) -> list[str]:
    """The stored results that the installed views call fresh."""
    fresh = []
    for table in result_tables():
        with suppress(duckdb.CatalogException, duckdb.BinderException):  # an older format lacks some
            fresh += [table] * bool(scalar(connection, f"select not bool_or(stale) from main.{table.lstrip('_')}"))
    return fresh


def comment(connection: Connection, name: str, about: str, columns: Mapping[str, str]) -> None:
    connection.execute(_comments("view" if is_view(connection, name) else "table", name, about, columns))


def _comments(kind: str, name: str, about: str, columns: Mapping[str, str]) -> str:
    on_columns = (f"comment on column {name}.{column} is {literal(text)}" for column, text in columns.items())
    return ";".join([f"comment on {kind} {name} is {literal(about)}", *on_columns])


def create_caches(connection: Connection) -> None:
    """Empty caches, because new views may compute other rows."""
    blanks = _blanks(connection, Chain.of(), Chain.of().caches)
    stamps = "select '' as step, 0 as piece_id, '' as digest, '' as corpus, * from settings"
    caches = {"_cache_stamps": (stamps, "the settings under which each piece's cached rows were computed")}
    caches |= {cache_table(step): (blanks[step], f"cached rows of {step}") for step in Chain.of().caches}
    for table in (*caches, "_cache_block_keys"):  # which format 3 had
        connection.execute(f"drop {'view' if is_view(connection, table) else 'table'} if exists {table}")
    for table, (query, about) in caches.items():
        connection.execute(f"create table {table} as select * from ({query}) limit 0")
        columns = [column for column, *_ in connection.execute(f"describe {table}").fetchall()]
        comment(
            connection,
            table,
            f"Private: {about}.",
            {column: f"Private: cached {column}." for column in columns},
        )


def _blanks(connection: Connection, chain: Chain, names: Iterable[str]) -> dict[str, str]:
    """For these and all behind them, a query with the same columns and types that takes no time to plan."""
    blanks: dict[str, str] = {}
    for view in chain.behind(names):
        sources = {source: blanks[source] for source in chain.dependencies[view.name] if source in blanks}
        described = connection.sql(chain.query(view.name, sources))
        columns = zip(described.columns, described.types, strict=True)
        blanks[view.name] = "select " + ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in columns)
    return blanks


def is_view(connection: Connection, table: str) -> bool:
    """Whether a view over Parquet stands in a table's place."""
    return not scalar(
        connection, f"select count(*) from duckdb_tables() where table_name = '{table}' and not temporary"
    )


def install_views(connection: Connection) -> None:
    """Every version's. A view that an older release installed is replaced, and the user's own are left alone."""
    # Creating a view plans all that it calls, which is slow. So the macros are blanks until the views stand.
    macros = []
    for version in versions():
        connection.execute(f"create schema if not exists {version}; create schema if not exists _{version}")
        blanks = _blanks(connection, Chain.of(version), Chain.of(version).views)
        for macro in assembly_of(version).macros():
            macros.append(macro)
            connection.execute(f"create macro {macro.head} as table {blanks.get(macro.step or '', macro.body)}")
    catalog = []
    for schema, query, version, view in view_definitions(
        scalar(connection, "select over_parquet from chromadb_format")
    ):
        name = f"{schema}.{view.name}"
        connection.execute(
            f"create or replace view {name} as {query}; {_comments('view', name, view.description, view.columns)}"
        )
        if schema == version:
            about = {"version": version, "name": view.name, "stage": view.stage, "checksum": view.checksum}
            catalog.append(about | {"depends_on": Chain.of(version).dependencies[view.name]})
    connection.execute(";".join(f"create or replace macro {macro.head} as table {macro.body}" for macro in macros))
    connection.execute("delete from view_catalog")
    insert(connection, "view_catalog", catalog)


def _drop_macros(connection: Connection) -> None:
    for schema, name in connection.execute(
        "select distinct schema_name, function_name from duckdb_functions() "
        "where function_type = 'table_macro' and database_name = current_database() and schema_name similar to '_v\\d+'"
    ).fetchall():
        connection.execute(f"drop macro table {schema}.{identifier(name)}")
