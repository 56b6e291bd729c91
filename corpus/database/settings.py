"""Reads and checks the settings. The table's own constraints are the judge of what is allowed."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import duckdb

from chromadb_music.corpus.database.statements import CATALOG, Connection, dicts, literal, transaction
from chromadb_music.corpus.outcomes import UsageError

_TRUTH = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(("false", "off", "no", "0"), False)
# What each changes from the defaults, which are the paper's.
PRESETS: dict[str, dict[str, object]] = {
    "paper": {},
    "careful": {"exclude_off_grid": True, "exclude_repeats": True, "min_composer_tokens": 3000, "key_method": "model"},
}


def with_preset(connection: Connection, preset: str | None, changes: Mapping[str, object]) -> dict[str, object]:
    """`paper` restores every default. The changes win over the preset."""
    if preset is not None and preset not in PRESETS:
        raise UsageError(f"The preset is {' or '.join(PRESETS)}, not {preset!r}.")
    base = dict.fromkeys(describe(connection), "default") if preset == "paper" else PRESETS.get(preset or "", {})
    return {**base, **changes}


def current_settings(connection: Connection) -> dict[str, Any]:
    return dicts(connection, "from main.settings")[0]


def describe(connection: Connection) -> dict[str, dict[str, Any]]:
    columns = dicts(
        connection,
        "select column_name, data_type, comment from duckdb_columns() "
        f"where database_name = '{CATALOG}' and schema_name = 'main' and table_name = 'settings'",
    )
    return {column["column_name"]: column for column in columns}


def change_settings(connection: Connection, changes: Mapping[str, object]) -> None:
    """All of the changes or, if one is wrong, none."""
    with transaction(connection):
        _update(connection, changes)


def settings_after(connection: Connection, changes: Mapping[str, object]) -> dict[str, Any]:
    """The settings as they would be. Changes nothing."""
    connection.execute("begin")
    try:
        _update(connection, changes)
        return current_settings(connection)
    finally:
        connection.execute("rollback")


def settings_query(settings: Mapping[str, object]) -> str:
    """A query to stand in for the table."""
    kinds = {bool: "boolean", int: "bigint", float: "double", str: "varchar"}
    return "select " + ", ".join(
        f"{literal(value)}::{kinds[type(value)]} as {name}" for name, value in settings.items()
    )


def _update(connection: Connection, changes: Mapping[str, object]) -> None:
    columns = describe(connection)
    for name, value in changes.items():
        if name not in columns:
            raise UsageError(f"There is no setting {name!r}. The settings are {', '.join(columns)}.")
        kind = columns[name]["data_type"]
        try:
            connection.execute(f"update settings set {name} = {_as_sql(name, value, kind)}")
        except (ValueError, InvalidOperation, duckdb.ConstraintException, duckdb.ConversionException):
            hint = {"BOOLEAN": " Give true or false.", "BIGINT": " Give a whole number."}.get(kind, "")
            raise UsageError(f"{name} cannot be {value!r}. {columns[name]['comment']}{hint}") from None


def _as_sql(name: str, value: object, kind: str) -> str:
    text = str(value).strip().lower()
    if text == "default":
        return text
    if kind == "VARCHAR":
        return literal(str(value).strip() if name == "analyst" else text)
    if kind == "BOOLEAN":
        if text not in _TRUTH:
            raise ValueError(text)
        return str(_TRUTH[text])
    number = Decimal(text)
    if not number.is_finite() or (kind == "BIGINT" and number % 1):
        raise ValueError(text)
    return literal(int(number) if kind == "BIGINT" else number)
