"""Finds the cadences that analysts have labelled. The model finds none."""

import warnings
from collections.abc import Iterable

from chromadb_music.corpus.database import Snapshot, one_of
from chromadb_music.corpus.outcomes import CorpusWarning

CADENCES = {
    "PAC": "perfect authentic",
    "IAC": "imperfect authentic",
    "HC": "half",
    "DC": "deceptive",
    "EC": "evaded",
    "PC": "plagal",
}
NO_CADENCES = (
    "No piece here has labelled cadences, as the DCML's scores do, and chromadb does not find cadences by itself. "
    'A search such as "V I" finds the chords, wherever they are in a phrase.'
)
_BY_NAME = {"perfect authentic": "PAC", "imperfect authentic": "IAC", "half": "HC", "evaded": "EC"}


def cadences_named(text: str) -> list[str]:
    """Those of a search such as "PAC|IAC" or "half cadence"; none if it is a progression."""
    words = [" ".join(part.lower().replace("-", " ").split()).removesuffix(" cadence") for part in text.split("|")]
    names = [_BY_NAME.get(word, word.upper()) for word in words]
    return names if all(name in CADENCES for name in names) else []


def cadences_query(snapshot: Snapshot, names: Iterable[str]) -> str:
    if not snapshot.rows("from _cadences limit 1"):
        warnings.warn(NO_CADENCES, CorpusWarning, stacklevel=2)
    return f"from _cadences where cadence in {one_of(names)}"
