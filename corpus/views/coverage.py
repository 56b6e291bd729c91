"""Queries that tell which pieces a cache holds. A piece's stamp records the settings that its rows were made under."""

from collections.abc import Collection, Iterable

from chromadb_music.corpus.views.chain import Chain

STORED_SETTINGS = "select * from main.settings"
# A cache of the whole corpus has one stamp, under this piece_id, and holds while the pieces are what they were.
WHOLE_CORPUS = -1


def digest_of(row: str) -> str:
    """An aggregate that changes with any row. It is a sum, since under XOR two like changes would cancel."""
    return f"count(*) || ':' || coalesce(sum(hash(hash({row}))), 0)"


def corpus_digest(pieces: str = "main.pieces") -> str:
    return f"select {digest_of('piece')} from {pieces} as piece"


def covered(chain: Chain, step: str, settings: str = STORED_SETTINGS, pieces: str = "main.pieces") -> str:
    """The pieces whose cached rows of the step hold under the settings, which are given as a query."""
    stamps = f"from main._cache_stamps as stamps, ({settings}) as present where {_holds(chain, step)}"
    if chain.views[step].cached_whole:
        is_same_corpus = f"({corpus_digest(pieces)}) in (select corpus {stamps})"
        return f"select stamps.piece_id from {pieces} as stamps where {is_same_corpus}"
    return f"select stamps.piece_id {stamps}"


def uncovered(chain: Chain, steps: Iterable[str], settings: str = STORED_SETTINGS) -> str:
    """A condition on piece_id: the cache of one of the steps lacks the piece."""
    return " or ".join(f"piece_id not in ({covered(chain, step, settings)})" for step in steps) or "false"


def incomplete(chain: Chain, steps: Collection[str], settings: str = STORED_SETTINGS) -> str:
    """A query for those of the steps whose cache lacks a piece. It reads the stamps once."""
    holds = " or ".join(f"({_holds(chain, step)})" for step in steps)
    complete = [
        f"select step from main._cache_stamps as stamps, ({settings}) as present where ({holds}) "
        "and piece_id in (select piece_id from pieces) "
        "group by step having count(distinct piece_id) = (select count(*) from pieces)",
        *(
            f"select '{step}' where exists ({covered(chain, step, settings, 'pieces')})"
            for step in steps
            if chain.views[step].cached_whole
        ),
    ]
    return f"select unnest({list(steps)}) where exists (from pieces) except ({' union all '.join(complete)})"


def _holds(chain: Chain, step: str) -> str:
    matches = "".join(f" and stamps.{name} is not distinct from present.{name}" for name in chain.settings_of(step))
    return f"stamps.step = '{step}'{matches}"
