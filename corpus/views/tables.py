"""The tables as the migrations describe them."""

import re
from functools import cache
from pathlib import Path

import chromadb_music.schema

SCHEMA_FOLDER = Path(chromadb_music.schema.__file__).parent
_TYPES = "boolean|smallint|integer|int|bigint|double|varchar|text"


def migrations() -> list[Path]:
    """Applying the first n gives format version n."""
    return sorted((SCHEMA_FOLDER / "migrations").glob("*.sql"))


@cache
def table_columns() -> dict[str, tuple[str, dict[str, str]]]:
    """Each table's description and those of its columns: in a migration, the comment above each."""
    script = "\n".join(migration.read_text(encoding="utf-8") for migration in migrations())
    described = r"(?im)(?:^ *-- (.*)\n)?^"
    tables = {
        table: (about, _columns_in(body))
        for about, table, body in re.findall(described + r"create table (\w+) \(((?s:.*?))\);$", script)
    }
    for about, table, column in re.findall(described + r"alter table (\w+) add column (\w+)", script):
        tables[table][1][column] = about
    for table, column, about in re.findall(r"comment on column (\w+)\.(\w+) is\s+'(.*)';", script):
        tables[table][1][column] = about.replace("''", "'")
    for table in re.findall(r"(?m)^drop table (\w+);\n(?!(?s:.*)^create table \1 )", script):
        tables.pop(table, None)
    return tables


def _columns_in(body: str) -> dict[str, str]:
    definitions = re.findall(
        r"(?:\A|,)\s*(?:--.*\s*)*?(?:-- (.*)\s*)?(\w+) +(?:" + _TYPES + r")\b", body, re.IGNORECASE
    )
    return {column: about for about, column in definitions}


def piece_tables() -> list[str]:
    """`pieces`, and every table with rows for each piece."""
    return [table for table, (_, columns) in table_columns().items() if "piece_id" in columns]


def result_tables() -> list[str]:
    """Those of the stored results. Each is read through a view of its name without the underscore."""
    return [table for table, (_, columns) in table_columns().items() if "state" in columns]
