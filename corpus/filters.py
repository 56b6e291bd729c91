"""Chooses analysed pieces by their tags: `genre=mass`, `composer=Scriabin,year=1890-1902`, `meter=3/4|3/8`."""

import re
from collections.abc import Callable
from itertools import islice

from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.errors import CorpusError, UsageError

_LISTED = 12


def pieces_chosen(connection: Connection, text: str, known_name: Callable[[str], str]) -> set[int]:
    """Reads the temporary table `tags`. `known_name` gives a composer's name as it is stored."""
    chosen: list[set[int]] = []
    # A comma that no tag follows is part of a value, as in composer=Bach, Johann Sebastian.
    for condition in re.split(r",(?=[^,=]*=)", text):
        tag, equals, wanted = (part.strip() for part in condition.partition("="))
        if not (tag and equals and wanted):
            raise UsageError(f"{condition!r} is not TAG=VALUE. `chromadb report tags` lists the tags.")
        pieces = _by_year(connection, wanted) if tag.lower() == "year" else _by_tag(connection, tag, wanted, known_name)
        chosen.append(pieces)
    return set.intersection(*chosen)


def _by_year(connection: Connection, wanted: str) -> set[int]:
    span = re.fullmatch(r"(\d{3,4})|(\d{3,4})?\s*[-–]\s*(\d{3,4})?", wanted)
    if not span:
        raise UsageError(f"year={wanted} is not a year or a span such as 1890-1902, -1902 or 1903-.")
    first, last = int(span[1] or span[2] or 0), int(span[1] or span[3] or 9999)
    rows = connection.execute(
        f"select piece_id from tags semi join (from pieces where year between {first} and {last}) using (piece_id)"
    )
    return {piece_id for (piece_id,) in rows.fetchall()}


def _by_tag(connection: Connection, tag: str, wanted: str, known_name: Callable[[str], str]) -> set[int]:
    tag = re.sub(r"[\W_]+", "_", tag.casefold())
    values = dict(
        connection.execute(
            "select value, list(piece_id) from tags where tag = ? group by 1 order by count(*) desc, 1", [tag]
        ).fetchall()
    )
    if not values:
        tags = [name for (name,) in connection.execute("select distinct tag from tags order by 1").fetchall()]
        raise CorpusError(f"No analysed piece has the tag {tag!r}. There are: {', '.join([*tags, 'year'])}.")
    pieces: set[int] = set()
    for word in [wanted] if wanted in values else map(str.strip, wanted.split("|")):
        spellings = {word, word + "s" * (tag == "decade"), known_name(word) if tag == "composer" else word}
        fits = [value for value in values if value.casefold() in map(str.casefold, spellings)]
        if not fits:
            raise CorpusError(
                f"No analysed piece has {tag}={word}. The commonest are: {', '.join(islice(values, _LISTED))}."
            )
        pieces.update(*(values[value] for value in ([word] if word in values else fits)))
    return pieces
