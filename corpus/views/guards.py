"""Makes an installed view fail, with advice, where it would otherwise give wrong rows.

A fault is a query with the column `message`, and no rows while all is well.
"""

from collections.abc import Collection


def raising(faults: list[str]) -> str:
    """A query that has no rows, or else raises the first fault."""
    ranked = " union all ".join(f"select {rank} as rank, message from ({fault})" for rank, fault in enumerate(faults))
    is_raised = "case when count(*) = 0 then false else error(min_by(message, rank)) end"
    return f"select min_by(message, rank) as message from ({ranked}) having {is_raised}"


def hidden_tables(tables: Collection[str], over_parquet: bool) -> str:
    """A view cannot name its own file, and DuckDB looks for `main.pieces` among a client's temporary objects first."""
    temporary = "select table_name as name from duckdb_tables() where temporary"
    temporary += " union all select view_name from duckdb_views() where temporary" * over_parquet
    # Listing the views takes DuckDB 1.4 a second. Asking for rowid, which only a table has, is refused at no cost.
    aliases = {table: f'"a temporary view hides {table}"' for table in sorted(tables)}
    rowids = " union all ".join(
        f"select {alias}.rowid from main.{table} as {alias}" for table, alias in aliases.items()
    )
    return (
        "select 'The temporary ' || name || ' hides the table of that name in the corpus. Drop it, or give it another "
        f"name.' as message from ({temporary}) where lower(name) in {tuple(aliases)}"
        + f" and (true or exists ({rowids}))"
        * (not over_parquet)
    )
