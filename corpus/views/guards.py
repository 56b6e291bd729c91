"""Makes an installed view fail, with advice, where it would otherwise give wrong rows."""

from collections.abc import Collection

from chromadb_music.corpus.views.query_text import with_ctes

ANOTHER_CORPUS = (
    "exists (from duckdb_tables() where table_name = 'chromadb_format' and database_name <> current_database())"
)


def fault(message: str, clauses: str) -> str:
    """A query that has no rows while all is well."""
    return f"select '{message}' as message {clauses}"


def guarded(ctes: list[str], select: str, width: int, faults: list[str]) -> str:
    """The query, unless there is a fault: then it raises the first."""
    if not faults:
        return with_ctes(ctes, select)
    ranked = " union all ".join(f"select {rank} as rank, message from ({one})" for rank, one in enumerate(faults))
    is_raised = "case when count(*) > 0 then error(first) else false end"
    first = f"select min_by(message, rank) as first from ({ranked}) having {is_raised}"
    # Where DuckDB can tell that the query has no rows it drops the condition, but never the second branch.
    raising = f"union all select {', '.join(['error(first)'] * width)} from chromadb_fault"
    ctes = [f"chromadb_fault as ({first})", *ctes]
    return with_ctes(ctes, f"{select} where not exists (from chromadb_fault) {raising}")


def hidden_tables(tables: Collection[str], over_parquet: bool) -> str:
    """A view cannot name its own file, and DuckDB looks for `main.pieces` among a client's temporary objects first."""
    temporary = "select table_name as name from duckdb_tables() where temporary"
    temporary += " union all select view_name from duckdb_views() where temporary" * over_parquet
    # Listing the views takes DuckDB 1.4 a second. Asking for rowid, which only a table has, is refused at no cost.
    aliases = {table: f'"a temporary view hides {table}"' for table in sorted(tables)}
    rowids = " union all ".join(
        f"select {alias}.rowid from main.{table} as {alias}" for table, alias in aliases.items()
    )
    found = f"from ({temporary}) where lower(name) in {tuple(aliases)}"
    message = (
        "The temporary ' || name || ' hides the table of that name in the corpus. Drop it, or give it another name."
    )
    return fault(message, found if over_parquet else f"{found} and (true or exists ({rowids}))")
