"""The cadences that a search takes: an analyst's where a piece has them, and otherwise the model's."""

import warnings
from collections.abc import Collection

from chromadb_music.corpus.database import Snapshot, one_of
from chromadb_music.corpus.outcomes import CorpusWarning, Progress
from chromadb_music.ingest import counted

CADENCES = {
    "PAC": "perfect authentic",
    "IAC": "imperfect authentic",
    "HC": "half",
    "DC": "deceptive",
    "EC": "evaded",
    "PC": "plagal",
}
CADENCE_NAMES = {"perfect authentic": "PAC", "imperfect authentic": "IAC", "half": "HC", "evaded": "EC"}


def cadences_named(text: str) -> list[str]:
    """Those of a search such as "PAC|IAC" or "half cadence"; none if it is a progression."""
    words = [" ".join(part.lower().replace("-", " ").split()).removesuffix(" cadence") for part in text.split("|")]
    names = [CADENCE_NAMES.get(word, word.upper()) for word in words]
    return names if all(name in CADENCES for name in names) else []


def estimated_kinds(snapshot: Snapshot) -> list[str]:
    return [row["kind"] for row in snapshot.rows("from _cadence_kinds order by output")]


def needs_cadence_model(snapshot: Snapshot, kinds: Collection[str]) -> bool:
    return not set(kinds).isdisjoint(estimated_kinds(snapshot)) and bool(_unmarked_pieces(snapshot))


def _unestimated(snapshot: Snapshot, kinds: Collection[str]) -> str | None:
    """What to say of the kinds that only labels can give, if some pieces have none."""
    known = estimated_kinds(snapshot)
    if not ((lacking := [kind for kind in kinds if kind not in known]) and (pieces := _unmarked_pieces(snapshot))):
        return None
    chords = {"DC": "deceptive", "PC": "plagal"}.get(lacking[0], "V I")
    return (
        f"{' and '.join(lacking)} {'are' if lacking[1:] else 'is'} not estimated: the model finds only "
        f"{' and '.join(known)}. So none can be found in the {counted(pieces, 'piece')} without labelled cadences. "
        f'The search "{chords}" finds the chords, wherever they are in a phrase.'
    )


def cadences_query(snapshot: Snapshot, kinds: Collection[str], progress: Progress) -> str:
    if warning := _unestimated(snapshot, kinds):
        warnings.warn(warning, CorpusWarning, stacklevel=2)
    if needs_cadence_model(snapshot, kinds):
        snapshot.fill("cadences", progress)
        return f"from _best_cadences where kind in {one_of(kinds)}"
    return (
        "select *, cadence as kind, 1::double as confidence from (select * replace (counted_beat as beat) "
        f"from _cadences where cadence in {one_of(kinds)})"
    )


def _unmarked_pieces(snapshot: Snapshot) -> int:
    snapshot.keep("_cadences")
    (row,) = snapshot.rows("select count(*) as pieces from _analysed anti join _cadences using (piece_id)")
    return int(row["pieces"])
