"""Removes pieces, and numbers new ones."""

from chromadb_music.corpus.database import Connection, scalar
from chromadb_music.corpus.views import numbered, tables_by_piece


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    for table in tables_by_piece() if piece_ids else ():
        connection.execute(f"delete from {table} where {numbered(piece_ids)}")


def free_piece_id(connection: Connection) -> int:
    """From this one on, no table has rows for any."""
    highest = ", ".join(f"(select max(piece_id) from {table})" for table in ("pieces", "notes", "_cache_stamps"))
    return int(scalar(connection, f"select greatest(0, {highest}) + 1"))
