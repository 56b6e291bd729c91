"""Small helpers for talking to DuckDB."""

import json
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection

CATALOG = "corpus"
FOLDER_VARIABLE = "chromadb_folder"
PAGE_ROWS = 20_000
_OPEN: "weakref.WeakSet[Connection]" = weakref.WeakSet()
_NOTHING = "(select null where false)"


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def scalar(connection: Connection, sql: str) -> Any:
    return connection.execute(sql).fetchall()[0][0]


def dicts(connection: Connection, sql: str, parameters: object = None) -> list[dict[str, Any]]:
    cursor = connection.execute(sql, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def one_of(values: Iterable[object]) -> str:
    """A subquery for IN. JSON carries many values far faster than parameters do."""
    values = list(values)
    kind = "VARCHAR" if values and isinstance(values[0], str) else "BIGINT"
    return f"(select unnest(from_json({literal(json.dumps(values))}, '[\"{kind}\"]')))" if values else _NOTHING


def insert(connection: Connection, table: str, rows: Iterable[Mapping[str, object]]) -> None:
    """Insert by column name; a column that the rows lack is null."""
    rows = iter(rows)
    while page := list(islice(rows, PAGE_ROWS)):
        types = {name: kind for name, kind, *_ in connection.execute(f"describe {table}").fetchall()}
        # By column, the JSON is a third as long as by row.
        values = json.dumps({name: [row.get(name) for row in page] for name in types})
        shape = literal(json.dumps({name: [kind] for name, kind in types.items()}))
        # Given a plain constant, the optimizer would parse it, ten times more slowly.
        lists = f"select unnest(from_json_strict(text, {shape})) from (select unnest([?]) as text)"
        connection.execute(f"insert into {table} select unnest(columns(*)) from ({lists})", [values])


def write_comments(connection: Connection, kind: str, name: str, about: str, columns: Mapping[str, str]) -> None:
    on_columns = (f"comment on column {name}.{identifier(one)} is {literal(text)}" for one, text in columns.items())
    connection.execute(";".join([f"comment on {kind} {name} is {literal(about)}", *on_columns]))


def pages(connection: Connection, table: str, key: str) -> list[str]:
    """Conditions that cut a table by an integer column into parts that Python can hold."""
    ((first, last),) = connection.execute(f"select min({key}), max({key}) from {table}").fetchall()
    starts = range(first, last + 1, PAGE_ROWS) if last is not None else ()
    return [f"{key} between {start} and {start + PAGE_ROWS - 1}" for start in starts]


def interrupt_all() -> None:
    """Stop the queries that are running in any thread."""
    with suppress(RuntimeError):  # another thread has just opened one; the caller tries again
        for connection in list(_OPEN):
            with suppress(duckdb.Error):  # it is closed
                connection.interrupt()


def cursor(connection: Connection) -> Connection:
    """A connection of its own to the same database, for another thread."""
    other = connection.cursor()
    enter(other)
    # A user's query may have changed these for the whole instance.
    other.execute(
        "set session default_order = 'asc'; set session default_null_order = 'nulls_last';"
        "set session default_collation = 'c'; set session integer_division = false"
    )
    return other


def enter(connection: Connection) -> None:
    """Set what every connection of ours needs. A variable is one connection's own, so a macro holds its value."""
    _OPEN.add(connection)
    connection.execute(f"use {CATALOG}; set variable {FOLDER_VARIABLE} = memory.main._{FOLDER_VARIABLE}()")
    with suppress(duckdb.InvalidInputException):  # in a notebook without widgets, where it is off anyway
        connection.execute("set enable_progress_bar = false")


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    connection.execute("begin")
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # the first failure is the one to report
            connection.execute("rollback")
        raise
    connection.execute("commit")
