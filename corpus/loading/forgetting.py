"""Removes pieces."""

from chromadb_music.corpus.database import Connection, one_of
from chromadb_music.corpus.views import Chain, cache_table, piece_tables


def forget(connection: Connection, piece_ids: list[int]) -> None:
    """Delete pieces and every row about them. Call it inside a transaction."""
    if piece_ids:
        which = f"piece_id between {min(piece_ids)} and {max(piece_ids)} and piece_id in {one_of(piece_ids)}"
        for table in (*piece_tables(), "_cache_stamps", *map(cache_table, Chain.of().caches)):
            connection.execute(f"delete from {table} where {which}")
