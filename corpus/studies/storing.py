"""Stores a result with the state of the corpus, from which its view tells whether it is stale."""

from collections.abc import Iterable, Mapping

from chromadb_music.corpus.database import Connection, insert, scalar, transaction
from chromadb_music.corpus.views import Chain


def store_result(connection: Connection, table: str, rows: Iterable[Mapping[str, object]]) -> None:
    state = scalar(connection, Chain.of().query("_state", {}))
    with transaction(connection):
        connection.execute(f"delete from {table}")
        insert(connection, table, ({**row, "state": state} for row in rows))
