"""Each analysed piece's chords as a RomanText file, in a folder that mirrors the pieces' paths."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from chromadb_music.corpus.database import Database, Snapshot, release
from chromadb_music.harmony import QUALITIES, Chord, fifths_of, key_of, romantext_numeral

_AT_ONCE = 200


def romantext_files(database: Database) -> dict[str, str]:
    """The text of each, under its path."""
    from chromadb_music.corpus.loading import measures_by_piece
    from chromadb_music.ingest.formats.labels import romantext_of

    snapshot = Snapshot(database)
    snapshot.require_current()
    snapshot.fill("chords")
    pieces = snapshot.rows(
        "select piece_id, path, ppq, pieces.composer, piece_titles.title, analyst from pieces "
        "semi join _analysed using (piece_id) inner join piece_titles using (piece_id) "
        "inner join _chord_sources using (piece_id) order by path, location"
    )
    files, names = {}, _names(pieces)
    for first in range(0, len(pieces), _AT_ONCE):
        some = {piece["piece_id"]: piece for piece in pieces[first : first + _AT_ONCE]}
        chords = defaultdict(list)
        for row in snapshot.rows(f"from {snapshot.for_pieces('_chord_ticks', some)} order by piece_id, tick"):
            chords[row["piece_id"]].append((row["tick"], row["key_name"], _numeral(row)))
        with database.reading() as connection:
            measures = measures_by_piece(connection, some)
        for piece_id, piece in some.items():
            files[next(names)] = romantext_of(_header(piece), chords[piece_id], measures[piece_id], piece["ppq"])
    return files


def _header(piece: dict[str, Any]) -> dict[str, str]:
    whose = f"The labels of {piece['analyst']}" if piece["analyst"] else "A model's chords and keys"
    return {
        "Composer": piece["composer"],
        "Title": piece["title"],
        "Analyst": f"chromadb {release()} (automatic)",
        "Note": f"{whose}, one for each frame.",
    }


def _numeral(row: dict[str, Any]) -> str:
    if row["root"] is None:
        return "NC"
    chord = Chord(fifths_of(row["root"]), QUALITIES[row["quality"]], fifths_of(row["bass"]))
    return romantext_numeral(chord, key_of(row["key_name"]), row["numeral"].partition("/")[2])


def _names(pieces: list[dict[str, Any]]) -> Iterator[str]:
    """A piece keeps its extension if another has its stem. A path in an archive may not lead out of the folder."""
    from chromadb_music.ingest.reading import FILE_TYPES

    paths = ["/".join("__" if part == ".." else part for part in piece["path"].split("/") if part) for piece in pieces]
    stems, taken = Counter(FILE_TYPES.stem(path).lower() for path in paths), Counter[str]()
    for path in paths:
        name = path if stems[FILE_TYPES.stem(path).lower()] > 1 else FILE_TYPES.stem(path)
        taken[name.lower()] += 1
        yield name + f" ({taken[name.lower()]})" * (taken[name.lower()] > 1) + ".rntxt"
