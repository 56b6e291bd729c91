"""The one way to run the SQL over some of the pieces.

Whatever a query is given that has rows for each piece, be it a table, a cache or another step's result, goes through
`narrowed` before any step reads it. So a step never sees another piece, and need not join `pieces` to keep them out.
"""

from collections.abc import Collection

# A connection that sets this variable to the name of a table or view has the views answer for those pieces alone.
CHOICE_VARIABLE = "chromadb_pieces"


def narrowed(relation: str, pieces: str) -> str:
    """The rows of a table, or of a query in brackets, that meet a condition on piece_id."""
    return f"select * from {relation} as all_rows where {pieces}"


def among(relation: str) -> str:
    """A condition for the pieces that a relation has, however often."""
    return f"piece_id in (select piece_id from {relation})"


def numbered(piece_ids: Collection[int]) -> str:
    """A condition for these pieces. Its range lets a scan skip the rest of a table."""
    if not piece_ids:
        return "false"
    first, last = min(piece_ids), max(piece_ids)
    span = f"piece_id between {first} and {last}"
    if len(set(piece_ids)) == last - first + 1:
        return span
    return f"""{span} and piece_id in (select unnest(from_json('{list(piece_ids)}', '["INTEGER"]')))"""
