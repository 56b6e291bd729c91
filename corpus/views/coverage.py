"""Queries that tell which pieces a cache holds. A piece's stamp records the settings that its rows were made under."""

from collections.abc import Collection

from chromadb_music.corpus.views.chain import Chain

# A cache of the whole corpus has one stamp, under this piece_id, and holds while the pieces are what they were.
WHOLE_CORPUS = -1


def digest_of(row: str) -> str:
    """An aggregate that changes with any row. It is a sum, since under XOR two like changes would cancel."""
    return f"count(*) || ':' || coalesce(sum(hash(hash({row}))), 0)"


def corpus_digest(pieces: str = "pieces") -> str:
    return f"select {digest_of('piece')} from {pieces} as piece"


def held(chain: Chain, steps: Collection[str], settings: str, pieces: str = "pieces") -> str:
    """Rows of a step and a piece_id, where the step's cache is good for the piece under the settings, a query."""
    whole = [step for step in steps if chain.views[step].cached_whole]

    def stamps(some: Collection[str]) -> str:
        fitting = " or ".join(f"({_fits(chain, step)})" for step in some) or "false"
        return f"(select stamps.* from main._cache_stamps as stamps, ({settings}) as present where {fitting}) as stamps"

    by_piece = stamps([step for step in steps if step not in whole])
    query = f"select step, piece_id from {by_piece} semi join {pieces} as piece using (piece_id)"
    if whole:
        query += (
            f" union all select step, piece.piece_id from {stamps(whole)}, {pieces} as piece "
            f"where corpus = ({corpus_digest(pieces)})"
        )
    return query


def incomplete(chain: Chain, steps: Collection[str], settings: str) -> str:
    """A query for those of the steps whose cache lacks a piece."""
    is_full = "count(distinct piece_id) = (select count(*) from pieces)"
    full = f"select step from ({held(chain, steps, settings)}) group by step having {is_full}"
    return f"select unnest({list(steps)}) where exists (from pieces) except {full}"


def _fits(chain: Chain, step: str) -> str:
    matches = "".join(f" and stamps.{name} is not distinct from present.{name}" for name in chain.settings_of(step))
    return f"stamps.step = '{step}'{matches}"
