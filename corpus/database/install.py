"""Builds and upgrades a database: migrations, reference data, caches and views."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from chromadb_music.corpus.database.statements import Connection, insert, literal, scalar, transaction
from chromadb_music.corpus.views import (
    SCHEMA_FOLDER,
    STAMPED_SETTINGS,
    VERSION,
    Chain,
    all_views,
    cache_table,
    in_order,
    migrations,
    parsed_dependencies,
    table_columns,
)

REFERENCE = SCHEMA_FOLDER / "reference"
_REFERENCE_TABLES = (
    "key_profiles",
    "_chord_types",
    "published_composers",
    "published_fits",
    "published_trends",
    "published_codewords",
)


def release() -> str:
    from importlib.metadata import version

    return version("chromadb-music")


@cache
def checksum() -> str:
    """Changes with anything that the installed views or the cached rows depend on."""
    digest = hashlib.sha256()
    installers = [Path(__file__), *sorted(Path(__file__).parents[1].glob("views/*.py"))]
    for file in (*installers, *migrations()):
        digest.update(file.read_bytes())
    for view in all_views().values():
        digest.update(f"{view.name}\n{view.source}".encode())
    for table in _REFERENCE_TABLES:
        digest.update(_reference_file(table).read_bytes())
    return digest.hexdigest()


def _reference_file(table: str) -> Path:
    return REFERENCE / f"{table.lstrip('_')}.csv"


def upgrade(connection: Connection, format_version: int) -> None:
    """Bring a database, which is empty at version 0, up to this release. All or nothing."""
    with transaction(connection):
        for migration in migrations()[format_version:]:
            connection.execute(migration.read_text(encoding="utf-8"))
        for table, (about, columns) in table_columns().items():
            comment(connection, table, about, columns)
        if not format_version:
            connection.execute("insert into chromadb_format values (0, '', '', false)")
        for table in _REFERENCE_TABLES:
            connection.execute(
                f"delete from {table}; insert into {table} by name "
                f"select * from read_csv({literal(_reference_file(table))}, header = true, all_varchar = true)"
            )
        create_caches(connection)
        _install_views(connection)
        connection.execute(
            f"update chromadb_format set format_version = {len(migrations())}, "
            f"written_by = {literal(release())}, checksum = {literal(checksum())}"
        )


def comment(connection: Connection, name: str, about: str, columns: Mapping[str, str]) -> None:
    kind = "view" if "." in name or is_view(connection, name) else "table"
    on_columns = (f"comment on column {name}.{column} is {literal(text)}" for column, text in columns.items())
    connection.execute(";".join([f"comment on {kind} {name} is {literal(about)}", *on_columns]))


def create_caches(connection: Connection) -> None:
    """Empty caches, because new views may compute other rows."""
    chain = Chain(parsed_dependencies())
    stamps = f"select '' as step, 0 as piece_id, {', '.join(STAMPED_SETTINGS)} from settings"
    caches = {"_cache_stamps": (stamps, "the settings under which each piece's cached rows were computed")}
    for view in all_views().values():
        if view.cached:
            caches[cache_table(view.name)] = (chain.query(view.name, {}), f"cached rows of {view.name}")
    for table, (query, about) in caches.items():
        connection.execute(f"drop {'view' if is_view(connection, table) else 'table'} if exists {table}")
        connection.execute(f"create table {table} as select * from ({query}) limit 0")
        columns = [column for column, *_ in connection.execute(f"describe {table}").fetchall()]
        comment(
            connection,
            table,
            f"Private: {about}.",
            {column: f"Private: cached {column}." for column in columns},
        )


def is_view(connection: Connection, table: str) -> bool:
    """Whether a view over Parquet stands in a table's place."""
    return not scalar(connection, f"select count(*) from duckdb_tables() where table_name = '{table}'")


def _install_views(connection: Connection) -> None:
    from chromadb_music.corpus.views import assemble

    dependencies, views = parsed_dependencies(), all_views()
    public = [views[name] for name in in_order(views, dependencies) if name in views and views[name].public]
    connection.execute(f"create schema if not exists {VERSION}")
    for view in public:
        # The newest version is written out in `main` and pinned from its own schema. The other way
        # round, `v1.x` would be ambiguous in a file attached under the name v1.
        definitions = {
            f"main.{view.name}": assemble(view.name, Chain(dependencies)),
            f"{VERSION}.{view.name}": f"select * from main.{view.name}",
        }
        for name, query in definitions.items():
            connection.execute(f"create or replace view {name} as {query}")
            comment(connection, name, view.description, view.columns)
    connection.execute("delete from view_catalog; delete from _dependencies")
    insert(
        connection,
        "_dependencies",
        ({"name": name, "depends_on": reads} for name, reads in dependencies.items()),
    )
    insert(
        connection,
        "view_catalog",
        (
            {
                "version": VERSION,
                "name": view.name,
                "stage": view.stage,
                "checksum": view.checksum,
                "depends_on": dependencies[view.name],
            }
            for view in public
        ),
    )
