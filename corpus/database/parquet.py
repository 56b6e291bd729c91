"""Views over the Parquet that `chromadb spark` writes, in place of the large tables.

Each names the result's folder twice: by a variable, which our own connections set to where the database lies now,
and by its absolute path, for other tools.
"""

from pathlib import Path

from chromadb_music.corpus.database.install import kind_of
from chromadb_music.corpus.database.statements import (
    FOLDER_VARIABLE,
    Connection,
    dicts,
    literal,
    scalar,
    transaction,
    write_comments,
)
from chromadb_music.corpus.views import Chain, cache_table, piece_tables


def large_tables() -> list[str]:
    """The tables of the pieces' music: those that framing reads, and the notes as they are written."""
    return [one for one in piece_tables() if one in {*Chain.of().reads("_frames"), "_written_notes"} - {"pieces"}]


def parquet_folders() -> dict[str, str]:
    """Each table that may be Parquet, with its place in the result."""
    caches = {cache_table(step): f"cache/{step}" for step in Chain.of().caches}
    return {table: f"tables/{table}" for table in large_tables()} | caches


def result_folder(database: Path) -> str | None:
    """The folder as a pattern for DuckDB, if the Parquet lies beside the database."""
    folder = database.resolve().parent
    return as_pattern(folder) if (folder / "tables" / "notes").is_dir() else None


def as_pattern(folder: Path) -> str:
    return "".join(f"[{char}]" if char in "*?[" else char for char in folder.as_posix())


def stand_over(connection: Connection, table: str, out: Path) -> None:
    """The view keeps the types and comments of what it replaces."""
    here = f"database_name = current_database() and schema_name = 'main' and {{}} = '{table}'"
    columns = dicts(connection, f"from duckdb_columns() where {here.format('table_name')} order by column_index")
    kind = kind_of(connection, table)
    about = scalar(connection, f"select comment from duckdb_{kind}s() where {here.format(f'{kind}_name')}")
    cells = ", ".join("cast({column_name} as {data_type}) as {column_name}".format_map(row) for row in columns)
    folder = f"coalesce(getvariable('{FOLDER_VARIABLE}'), {literal(as_pattern(out.resolve()))})"
    connection.execute(
        f"drop {kind} {table}; create view {table} as select {cells} "
        f"from read_parquet({folder} || '/{parquet_folders()[table]}/*.parquet', hive_partitioning = false)"
    )
    write_comments(connection, "view", table, about, {row["column_name"]: row["comment"] for row in columns})


def follow_move(connection: Connection, database: Path) -> None:
    """Write the present place of a moved or copied result into its views."""
    if not (folder := result_folder(database)):
        return
    views = connection.execute(
        "select view_name from duckdb_views() where database_name = current_database() and schema_name = 'main' "
        "and contains(sql, 'read_parquet') and not contains(sql, ?)",
        [f"{literal(folder)})"],
    ).fetchall()
    with transaction(connection):
        for table in sorted(parquet_folders().keys() & {name for (name,) in views}):
            stand_over(connection, table, database.resolve().parent)
