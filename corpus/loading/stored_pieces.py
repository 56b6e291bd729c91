"""Stored pieces, with the files that they came from."""

from collections.abc import Iterator
from dataclasses import dataclass

from chromadb_music.corpus.database import Connection


@dataclass(frozen=True, slots=True)
class StoredPiece:
    piece_id: int
    location: str
    root: str
    content_hash: str | None
    format: str | None
    file: str
    is_new: bool
    movement: int | None
    # Its file was read to the end since, and the piece was not in it.
    passed_over: bool

    @property
    def below_root(self) -> str:
        return self.location[len(self.root) :]


def stored_pieces(connection: Connection, condition: str) -> Iterator[StoredPiece]:
    """Use the connection for nothing else until the last has come."""
    rows = connection.execute(
        "select piece_id, location, root, content_hash, format, file, is_new, movement, "
        "coalesce(_piece_files.stamp <> _finished_files.stamp, false) as passed_over "
        "from pieces inner join _piece_files using (piece_id) left join _finished_files using (file) "
        f"where {condition} order by location"
    )
    while some := rows.fetchmany(1000):
        yield from (StoredPiece(*row) for row in some)
