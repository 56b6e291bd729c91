"""Keeps a client's temporary tables and views from standing in for the corpus's.

A view cannot name its own file, whose name the client chooses, and DuckDB looks for `main.pieces` among temporary
objects first. So each view makes sure that it has the real tables, and fails if it has not.
"""

from collections.abc import Collection

_ADVICE = " hides the table of that name in the corpus. Drop it, or give it another name."


def no_table_is_hidden(tables: Collection[str], over_parquet: bool) -> str:
    """A condition that is true or raises an error."""
    names = ", ".join(f"'{table}'" for table in sorted(tables))
    temporary = "select table_name as name from duckdb_tables() where temporary"
    # Listing the views takes DuckDB 1.4 a second. Asking for rowid, which only a table has, is refused at no cost.
    checks = [f'select "{_as_view(table)}".rowid from main.{table} as "{_as_view(table)}"' for table in sorted(tables)]
    if over_parquet:
        temporary += " union all select view_name from duckdb_views() where temporary"
    rowids = "" if over_parquet else f" and (true or exists ({' union all '.join(checks)}))"
    return (
        f"(select case when count(*) = 0 then true else error('The temporary ' || min(name) || '{_ADVICE}') end "
        f"from ({temporary}) as objects where lower(name) in ({names}){rowids})"
    )


def _as_view(table: str) -> str:
    return f"a temporary view hides {table}"
