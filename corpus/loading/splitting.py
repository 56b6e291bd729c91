"""Decides where a score is cut into movements: as the file marks them, or at the movement_bars of the metadata."""

from chromadb_music.corpus.choosing import directory
from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.loading.naming import attributor
from chromadb_music.corpus.views import numbered
from chromadb_music.ingest.files import Entry
from chromadb_music.ingest.formats import NOT_SPLIT, Music, with_movements_at
from chromadb_music.ingest.reading import Outcome, movements_of

# The location of a piece's whole score, as SQL.
WHOLE_SCORE = "if(movement is null, location, regexp_replace(location, '#[0-9]+$', ''))"


class Splitter:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._splits = attributor(connection, directory(connection)).splits_movements
        given = connection.execute(
            f"select {WHOLE_SCORE}, min(value) from pieces inner join _stated_tags using (piece_id) "
            "where tag = 'movement_bars' group by 1"
        ).fetchall()
        # Naming the bars asks for the split, unless --no-split-movements was given.
        self.bars: dict[str, str] = {location: bars for location, bars in given if self._splits(location, True)}

    def pieces_in(self, entry: Entry, music: Outcome) -> list[tuple[Entry, Outcome]]:
        if isinstance(music, Music) and (bars := self.bars.get(entry.location)):
            return movements_of(entry, with_movements_at(music, bars.split()))
        is_split = isinstance(music, Music) and music.movements and self._splits(entry.location)
        return movements_of(entry, music) if is_split else [(entry, music)]

    def mark_wrongly_split(self) -> list[int]:
        """Have the pieces read again that are not split as is asked now, and give their numbers."""
        pieces = self._connection.execute(
            f"select piece_id, {WHOLE_SCORE}, movement is not null, movements > 1, movement_bars from pieces "
            "inner join _piece_files using (piece_id) where movements > 1 or movement_bars is not null "
            "or piece_id in (select piece_id from _stated_tags where tag = 'movement_bars')"
        ).fetchall()
        wrong = [
            piece_id
            for piece_id, location, is_split, has_several, bars in pieces
            if bars != self.bars.get(location) or (has_several and not bars and is_split != self._splits(location))
        ]
        self._connection.execute(f"update _piece_files set stamp = null where {numbered(wrong)}")
        return wrong


def unsplit_notices(connection: Connection) -> list[str]:
    return [
        f"{path} was {NOT_SPLIT}{cause}."
        for path, cause in connection.execute(
            f"select path, split_part(read_detail, '{NOT_SPLIT}', 2) as cause from pieces where cause <> '' order by 1"
        ).fetchall()
    ]
