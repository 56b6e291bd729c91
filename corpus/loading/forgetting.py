"""Removes pieces."""

from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.views import numbered, tables_by_piece


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    for table in tables_by_piece() if piece_ids else ():
        connection.execute(f"delete from {table} where {numbered(piece_ids)}")
