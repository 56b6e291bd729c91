"""Finds the composer or the piece that a user means."""

import hashlib
import os
from pathlib import Path

from chromadb_music.corpus.choosing.known_composers import directory
from chromadb_music.corpus.database import Database
from chromadb_music.corpus.outcomes import CorpusError
from chromadb_music.ingest.files import to_text

_LISTED = 10


def find_composer(database: Database, name: str) -> str | None:
    from chromadb_music.ingest.catalogue import name_key

    name = to_text(name)
    with database.reading() as connection:
        known = directory(connection).composer(name).name
    stored = [row["composer"] for row in database.rows("select distinct composer from pieces")]
    alike = [composer for composer in stored if name_key(composer) == name_key(known)]
    return next((exact for exact in (name, known) if exact in stored), alike[0] if len(alike) == 1 else None)


def find_piece(database: Database, piece: str | int) -> int:
    """By the strictest reading of the name that fits any piece."""
    if isinstance(piece, int) and database.rows("from pieces where piece_id = ?", [piece]):
        return piece
    name = str(piece)
    titled = "coalesce(header_title, '')" if database.rows("from chromadb_format where format_version > 1") else "''"
    # Spaces, underscores, hyphens and accents are all alike.
    loose = "regexp_replace(lower(strip_accents(nfc_normalize({}))), '[\\s_\\-\u00a0]+', ' ', 'g')".format
    fits = database.rows(
        f"""
        select piece_id, path, {titled} as heading, case
            when path = $name or location = $absolute then 1
            when piece_id::varchar = $name then 2
            when ends_with(nfc_normalize(location), '/' || nfc_normalize($name)) or $name in (title, heading) then 3
            when {loose("$name")} in ({loose("title")}, {loose("heading")}) then 4
            when contains({loose("concat_ws(' ', path, title, heading)")}, {loose("$name")}) then 5
        end as looseness
        from pieces where looseness is not null qualify looseness = min(looseness) over () order by path, piece_id
        """,
        {"name": to_text(name), "absolute": to_text(os.path.realpath(name))},
    )
    if not fits:
        raise CorpusError(f"No composer or piece in {database.path} matches {name!r}.")
    if len(fits) > 1:
        listed = "".join(f"\n{row['piece_id']:>8}  {row['path']}  {row['heading']}".rstrip() for row in fits[:_LISTED])
        raise CorpusError(f"{len(fits):,} pieces match {name!r}. Give more of the path, or a number:{listed}")
    return int(fits[0]["piece_id"])


def stored_copy(database: Database, file: Path) -> int | None:
    """The piece that was read from this very file, if its bytes are still the same."""
    for piece in database.rows("from pieces where location = ?", [to_text(os.path.realpath(file))]):
        with file.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() == piece["content_hash"]:
                return int(piece["piece_id"])
    return None
