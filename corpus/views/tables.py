"""The tables as the migrations describe them."""

import re
from functools import cache
from pathlib import Path

import chromadb_music.schema

SCHEMA_FOLDER = Path(chromadb_music.schema.__file__).parent


def migrations() -> list[Path]:
    """Applying the first n gives format version n."""
    return sorted((SCHEMA_FOLDER / "migrations").glob("*.sql"))


@cache
def table_columns() -> dict[str, tuple[str, dict[str, str]]]:
    """Each table's description and those of its columns: in a migration, the comment above each."""
    script = "".join(migration.read_text(encoding="utf-8") for migration in migrations())
    tables = {
        table: (about, {column: text for text, column in re.findall(r"-- (.*)\n\s+(\w+) ", body)})
        for about, table, body in re.findall(r"(?ms)^-- ([^\n]*)\ncreate table (\w+) \((.*?)^\);", script)
    }
    for about, table, column in re.findall(r"(?m)^-- (.*)\nalter table (\w+) add column (\w+)", script):
        tables[table][1][column] = about
    for table, column, about in re.findall(r"comment on column (\w+)\.(\w+) is\s+'(.*)';", script):
        tables[table][1][column] = about.replace("''", "'")
    for table in re.findall(r"(?m)^drop table (\w+);\n(?!(?s:.*)^create table \1 )", script):
        tables.pop(table, None)
    return tables
