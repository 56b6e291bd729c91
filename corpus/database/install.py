"""Builds and upgrades a database: migrations, reference data, caches and views."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb

from chromadb_music.corpus.database.doubled_rows import has_doubled_rows
from chromadb_music.corpus.database.statements import (
    Connection,
    identifier,
    insert,
    literal,
    scalar,
    transaction,
    write_comments,
)
from chromadb_music.corpus.views import (
    SCHEMA_FOLDER,
    Chain,
    assembly_of,
    cache_table,
    in_order,
    migrations,
    places_of,
    result_tables,
    sql_digest,
    table_columns,
    versions,
)

REFERENCE = SCHEMA_FOLDER / "reference"


def release() -> str:
    from importlib.metadata import version

    return version("chromadb-music")


@cache
def checksum() -> str:
    """Changes with anything that the installed views or the cached rows depend on."""
    files = (Path(__file__), *migrations(), *_reference_files().values())
    return hashlib.sha256(sql_digest().encode() + b"".join(file.read_bytes() for file in files)).hexdigest()


def _reference_files() -> dict[str, Path]:
    """A table that has a file of its name is filled from it."""
    return {table: file for table in table_columns() if (file := REFERENCE / f"{table.lstrip('_')}.csv").exists()}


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
            write_comments(connection, kind_of(connection, table), table, about, columns)
        if format_version:
            _drop_macros(connection)
        else:
            connection.execute(f"insert into chromadb_format values (0, '', '', {new_over_parquet})")
        for table, file in _reference_files().items():
            connection.execute(
                f"delete from {table}; insert into {table} by name "
                f"select * from read_csv({literal(file)}, header = true, all_varchar = true)"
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


def create_caches(connection: Connection) -> None:
    """Empty caches, because new views may compute other rows."""
    chain = Chain.of()
    columns = _columns(connection, chain, chain.kept)
    stamps = {"step": "VARCHAR", "piece_id": "INTEGER", "digest": "VARCHAR", "corpus": "VARCHAR"} | columns["settings"]
    caches = {"_cache_stamps": (stamps, "the settings under which each piece's cached rows were computed")}
    caches |= {cache_table(step): (columns[step], f"cached rows of {step}") for step in chain.kept}
    for table in (*caches, "_cache_block_keys"):  # which format 3 had
        connection.execute(f"drop {kind_of(connection, table)} if exists {table}")
    for table, (types, about) in caches.items():
        connection.execute(f"create table {table} as {_blank(types)} limit 0")
        write_comments(connection, "table", table, f"Private: {about}.", {one: f"Private: {one}." for one in types})


def _columns(connection: Connection, chain: Chain, names: Iterable[str]) -> dict[str, dict[str, str]]:
    """The types of the columns of these tables and steps, and of all behind them."""
    columns: dict[str, dict[str, str]] = {}
    for name in in_order(names, chain.dependencies):
        blanks = {source: _blank(columns[source]) for source in chain.dependencies.get(name, ())}
        described = connection.sql(chain.query(name, blanks))
        columns[name] = dict(zip(described.columns, map(str, described.types), strict=True))
    return columns


def _blank(types: Mapping[str, str]) -> str:
    """A query with these columns that takes no time to plan."""
    return "select " + ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in types.items())


def kind_of(connection: Connection, table: str) -> str:
    """It is "view" where a view over Parquet stands in the table's place."""
    found = scalar(connection, f"select count(*) from duckdb_tables() where table_name = '{table}' and not temporary")
    return "table" if found else "view"


def install_views(connection: Connection) -> None:
    """Every version's. A view that an older release installed is replaced, and the user's own are left alone."""
    over_parquet, macros, catalog = scalar(connection, "select over_parquet from chromadb_format"), [], []
    for version in versions():
        chain, is_newest = Chain.of(version), version == versions()[-1]
        columns = _columns(connection, chain, [*chain.views, "_cache_stamps"])
        assembly = assembly_of(version, columns, over_parquet)
        public = [view for view in chain.views.values() if view.public]
        connection.execute(f"create schema if not exists {version}; create schema if not exists _{version}")
        quick = [(f"_{version}.{one.name}_quick()", assembly.quick(one.name), one.name) for one in public * is_newest]
        # Creating a view plans all that it calls, which is slow. So the macros are blanks until the views stand.
        for head, body, step in (*assembly.macros(), *quick):
            macros.append(f"create or replace macro {head} as table {body}")
            connection.execute(f"create macro {head} as table {_blank(columns[step]) if step else body}")
        for view in public:
            for schema, query in places_of(view, version, assembly):
                connection.execute(f"create or replace view {schema}.{view.name} as {query}")
                write_comments(connection, "view", f"{schema}.{view.name}", view.description, view.columns)
            about = {"version": version, "name": view.name, "stage": view.stage, "checksum": view.checksum}
            catalog.append(about | {"depends_on": chain.dependencies[view.name]})
        for view in (view for view in chain.views.values() if view.parameter):
            for schema in (version, "main", "quick") if is_newest else (version,):
                connection.execute(
                    f'create or replace macro {schema}.{view.name}("{view.parameter}", database := null) '
                    f"as table {assembly.with_parameter(view.name, schema)};"
                    f"comment on macro table {schema}.{view.name} is {literal(view.description)}"
                )
    connection.execute(";".join([*macros, "delete from view_catalog"]))
    insert(connection, "view_catalog", catalog)


def _drop_macros(connection: Connection) -> None:
    for schema, name in connection.execute(
        "select distinct schema_name, function_name from duckdb_functions() "
        "where function_type = 'table_macro' and database_name = current_database() and schema_name similar to '_v\\d+'"
    ).fetchall():
        connection.execute(f"drop macro table {schema}.{identifier(name)}")
