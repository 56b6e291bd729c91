"""Each analysed piece's chords as a RomanText file, in a folder that mirrors the pieces' paths."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from chromadb_music.corpus.database import Database, Snapshot, release
from chromadb_music.harmony import QUALITIES, Chord, fifths_of, key_of, romantext_numeral

_AT_ONCE = 200
# In bytes. It leaves room for a number and the extension.
_LONGEST_NAME = 235


def romantext_files(database: Database) -> dict[str, str]:
    """The text of each, under its path."""
    from chromadb_music.corpus.loading import measures_by_piece
    from chromadb_music.ingest.formats.labels import romantext_of, with_export_note

    snapshot = Snapshot(database)
    snapshot.require_current()
    snapshot.fill("chords")
    snapshot.fill("key_spans")
    pieces = snapshot.rows(
        "select piece_id, path, ppq, pieces.composer, piece_titles.title, analyst, key_name, "
        "concat(content_hash, '#', movement) as score from pieces "
        "inner join _home_keys using (piece_id) inner join piece_titles using (piece_id) "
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
            text = romantext_of(_header(piece), chords[piece_id], measures[piece_id], piece["ppq"])
            name = next(names)
            files[name] = with_export_note(text, release(), name, piece["path"], piece["score"])
    return files


def _header(piece: dict[str, Any]) -> dict[str, str]:
    labels = "The analyst's chords and keys, without suspensions, cadences or phrases."
    return {
        "Composer": piece["composer"],
        "Title": piece["title"],
        "Analyst": piece["analyst"] or f"chromadb {release()} (automatic)",
        "Global Tonic": key_of(piece["key_name"]).letter,
        "Note": labels if piece["analyst"] else "A model's chords and keys, one for each frame.",
    }


def _numeral(row: dict[str, Any]) -> str:
    if row["root"] is None:
        return "NC"
    chord = Chord(fifths_of(row["root"]), QUALITIES[row["quality"]], fifths_of(row["bass"]))
    return romantext_numeral(chord, key_of(row["key_name"]), row["numeral"].partition("/")[2])


def _names(pieces: list[dict[str, Any]]) -> Iterator[str]:
    """A piece keeps its extension if another has its stem. Names that differ only by case count as the same."""
    from chromadb_music.ingest.reading import FILE_TYPES

    stems, taken = Counter(FILE_TYPES.stem(piece["path"]).casefold() for piece in pieces), set[str]()
    for piece in pieces:
        stem = FILE_TYPES.stem(piece["path"])
        name = "/".join(map(_safe, filter(None, (piece["path"] if stems[stem.casefold()] > 1 else stem).split("/"))))
        names = chain([name], (f"{name} ({number})" for number in count(2)))
        name = next(one for one in names if one.casefold() not in taken)
        taken.add(name.casefold())
        yield f"{name}.rntxt"


def _safe(name: str) -> str:
    """One that any file system takes. A path in an archive may not lead out of the folder."""
    return "__" if name == ".." else name.replace("\\x", "%").encode()[:_LONGEST_NAME].decode(errors="ignore")
