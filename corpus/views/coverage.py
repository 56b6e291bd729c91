"""Queries that tell which pieces a cache holds. A piece's stamp records the settings that its rows were made under."""

from collections.abc import Callable, Collection

from chromadb_music.corpus.views.chain import Chain

# A cache of the whole corpus has one stamp, under this piece_id.
WHOLE_CORPUS = -1
# What a query has in place of a table's name. By default that is the name.
Tables = Callable[[str], str]


def digest_of(row: str) -> str:
    """An aggregate that changes with any row. It is a sum, since under XOR two like changes would cancel."""
    return f"count(*) || ':' || coalesce(sum(hash(hash({row}))), 0)"


def corpus_digest(table: Tables = str) -> str:
    """What a cache of the whole corpus rests on: the pieces, and all that is cached for each."""
    stamps = f"{table('_cache_stamps')} where piece_id <> {WHOLE_CORPUS}"
    of_stamps = f"select {digest_of('step, piece_id, digest')} from {stamps}"
    return f"select {digest_of('piece')} || ' ' || ({of_stamps}) from {table('pieces')} as piece"


def held(chain: Chain, steps: Collection[str], settings: str, table: Tables = str) -> str:
    """Rows of a step and a piece_id, where the step's cache is good for the piece under the settings, a query."""
    whole, pieces = [step for step in steps if chain.views[step].cached_whole], f"{table('pieces')} as piece"
    by_piece = _good_stamps(chain, [step for step in steps if step not in whole], settings, table)
    of_all = f"select step, piece.piece_id from ({_good_stamps(chain, whole, settings, table)}), {pieces}"
    return f"from ({by_piece}) semi join {pieces} using (piece_id)" + f" union all {of_all}" * bool(whole)


def incomplete(chain: Chain, steps: Collection[str], settings: str, table: Tables = str) -> str:
    """A query for each `step` whose cache is not of exactly these pieces."""
    pieces, whole = table("pieces"), [step for step in steps if chain.views[step].cached_whole]
    is_full = (
        f"min(piece_id) = {WHOLE_CORPUS} or {digest_of('piece_id')} = (select {digest_of('piece_id')} from {pieces})"
    )
    return (
        f"select unnest(case when exists (from {pieces}) then {list(steps)} else {whole} end::varchar[]) as step "
        f"except select step from ({_good_stamps(chain, steps, settings, table)}) group by step having {is_full}"
    )


def _good_stamps(chain: Chain, steps: Collection[str], settings: str, table: Tables) -> str:
    def fits(step: str) -> str:
        same = [f"stamps.{name} is not distinct from present.{name}" for name in chain.settings_of(step)]
        return " and ".join([f"step = '{step}'", *same])

    rows = f"select step, piece_id from {table('_cache_stamps')} as stamps, ({settings}) as present"
    is_current = f" and (piece_id <> {WHOLE_CORPUS} or corpus = ({corpus_digest(table)}))"
    has_whole = any(chain.views[step].cached_whole for step in steps)
    return f"{rows} where ({' or '.join(map(fits, steps)) or 'false'}){is_current * has_whole}"
