"""The bars of stored pieces, as RomanText names them."""

from collections import defaultdict
from collections.abc import Collection

from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.views import Chain, numbered
from chromadb_music.ingest.formats.labels import Measure, measures_of


def measures_by_piece(connection: Connection, piece_ids: Collection[int]) -> dict[int, list[Measure]]:
    bars = defaultdict(list)
    for piece_id, number, start, downbeat, end, above, below in connection.execute(
        "select piece_id, number, start_tick, downbeat_tick, end_tick, numerator, denominator "
        f"from ({Chain.of().query('_every_bar', {}, numbered(piece_ids))}) order by piece_id, start_tick"
    ).fetchall():
        bars[piece_id].append(Measure(number, start, downbeat, end, (above, below)))
    return {piece_id: measures_of(bars[piece_id]) for piece_id in piece_ids}
