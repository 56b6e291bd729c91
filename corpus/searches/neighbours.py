"""The pieces whose harmony is nearest to one piece's."""

from contextlib import closing

from chromadb_music.corpus.choosing import with_piece
from chromadb_music.corpus.database import Snapshot
from chromadb_music.corpus.outcomes import CorpusError, Result, UsageError, result_of
from chromadb_music.corpus.views import Chain


def nearest_pieces(snapshot: Snapshot, piece_id: int, limit: int) -> Result:
    """The piece itself may lie outside the part that the snapshot is of."""
    if limit < 1:
        raise UsageError(f"The limit is 1 or more, not {limit}.")
    snapshot.require_current()
    if not snapshot.rows("from pieces where piece_id = ?", [piece_id]):
        with closing(with_piece(snapshot.database, piece_id)) as widened:
            return nearest_pieces(Snapshot(widened), piece_id, limit)
    (status,) = snapshot.rows("from piece_status where piece_id = ?", [piece_id])
    if status["status"] != "analysed":
        raise CorpusError(f"{status['path']} is not analysed: {status['detail'] or status['status']}.")
    nearest = (
        "select path, composer, title, key_name, distance, codewords, piece_id "
        f"from ({Chain.of().views['_neighbours'].sql}) inner join _analysed using (piece_id) "
        "inner join (select piece_id, path from pieces) using (piece_id) inner join piece_titles using (piece_id) "
        f"order by distance, path, piece_id limit {int(limit)}"
    )
    names = (
        "select list(note_names order by list_position(codewords, codeword)) from codeword_names where codeword "
        "in codewords"
    )
    sql = (
        f"select path, composer, title, key_name, distance, coalesce(array_to_string(({names}), ', '), '') as shared, "
        f"piece_id from ({nearest}) order by distance, path, piece_id"
    )
    with snapshot.connected(sql) as connection:
        connection.execute(f"set variable chromadb_piece = {int(piece_id)}")
        return result_of(connection, sql)
