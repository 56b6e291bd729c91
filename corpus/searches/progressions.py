"""Finds a progression among the steps of the pieces' chords."""

from chromadb_music.corpus.choosing import tag_name
from chromadb_music.corpus.database import Snapshot, literal
from chromadb_music.corpus.outcomes import CorpusError, Progress, Result, result_of
from chromadb_music.corpus.searches.cadences import cadences_query, needs_cadence_model
from chromadb_music.corpus.searches.hits import hits_query
from chromadb_music.corpus.searches.patterns import Pattern


def find_progression(snapshot: Snapshot, pattern: Pattern, progress: Progress, *, extents: bool = False) -> Result:
    """`extents` adds where the first and the last chord of each hit start, in frames.

    Where chords lead to a cadence, `analyst` is whose the cadence is, and `chord_analyst` whose the chords are.
    """
    whose = "cadence_analyst as analyst, analyst as chord_analyst" if pattern.steps and pattern.cadences else "analyst"
    sql = (
        f"select path, pieces.composer, bar, beat, keys.key_name, numerals, confidence, piece_id, frame, {whose}"
        f"{', first_place, last_place' * extents} "
        f"from ({_hits(snapshot, pattern, progress)}) as hits inner join _analysed using (piece_id) "
        "inner join pieces using (piece_id) inner join _spelled_keys as keys using (key_id) "
        "order by confidence desc, path, frame, beat, piece_id"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def progression_rates(snapshot: Snapshot, pattern: Pattern, tag: str, progress: Progress) -> Result:
    """For each value of the tag: its pieces, their frames, the hits, and the hits in 1,000 frames.

    Labelled and estimated cadences have rows of their own, which `cadences_from` tells apart.
    """
    snapshot.require_current()
    apart = ", cadences_from" * bool(pattern.cadences)
    tags = [row["tag"] for row in snapshot.rows("select distinct tag from piece_tags order by 1")]
    if (name := tag_name(tag)) not in tags:
        raise CorpusError(f"No piece has the tag {tag!r}. There are: {', '.join(tags)}.")
    sql = (
        "select value, count(*) as pieces, sum(tokens)::bigint as tokens, coalesce(sum(found), 0)::bigint as hits, "
        "1000 * coalesce(sum(found), 0) / sum(tokens) as rate"
        f"{apart} from piece_tags inner join ({searched_pieces(snapshot, pattern)}) using (piece_id) left join ("
        f"select piece_id, count(*) as found from ({_hits(snapshot, pattern, progress)}) group by 1) using (piece_id) "
        f"where tag = {literal(name)} group by all "
        f"order by {'value' if name == 'decade' else 'rate desc, value'}{apart}"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def searched_pieces(snapshot: Snapshot, pattern: Pattern) -> str:
    """A query for the pieces in which it could be found, with their lengths."""
    if not pattern.cadences:
        return "from piece_stats"
    return (
        "select *, if(piece_id in (select piece_id from _cadences), 'labels', 'model') as cadences_from "
        f"from piece_stats where cadences_from = 'labels' or {needs_cadence_model(snapshot, pattern.cadences)}"
    )


def _hits(snapshot: Snapshot, pattern: Pattern, progress: Progress) -> str:
    snapshot.require_current()
    cadences = cadences_query(snapshot, pattern.cadences, progress) if pattern.cadences else ""
    if not pattern.steps:
        return (
            "select piece_id, key_id, frame, label as numerals, confidence, bar, beat, "
            "analyst, place as first_place, place as last_place "
            f"from ({cadences}) inner join _spelled_keys using (key_id)"
        ) + f" where mode = '{pattern.mode}'" * bool(pattern.mode)
    snapshot.fill("chords", progress)
    snapshot.keep("_label_steps")
    return (
        "select hits.* replace (coalesce(hits.bar, places.bar) as bar, coalesce(hits.beat, places.beat) as beat) "
        f"from ({hits_query(pattern, cadences=cadences)}) as hits "
        "left join _frame_positions as places using (piece_id, frame)"
    )
