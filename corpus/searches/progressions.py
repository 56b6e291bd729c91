"""Finds a progression among the steps of the pieces' chords."""

from chromadb_music.corpus.choosing import tag_name
from chromadb_music.corpus.database import Snapshot, literal
from chromadb_music.corpus.outcomes import CorpusError, Progress, Result, result_of
from chromadb_music.corpus.searches.cadences import cadences_query
from chromadb_music.corpus.searches.hits import hits_query
from chromadb_music.corpus.searches.patterns import Pattern


def find_progression(snapshot: Snapshot, pattern: Pattern, progress: Progress, *, extents: bool = False) -> Result:
    """`extents` adds where the first and the last chord of each hit start, in frames."""
    sql = (
        "select path, pieces.composer, bar, beat, keys.key_name, numerals, confidence, piece_id, frame, analyst"
        f"{', first_place, last_place' * extents} "
        f"from ({_hits(snapshot, pattern, progress)}) as hits inner join _analysed using (piece_id) "
        "inner join pieces using (piece_id) inner join _spelled_keys as keys using (key_id) "
        "order by confidence desc, path, frame, beat, piece_id"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def progression_rates(snapshot: Snapshot, pattern: Pattern, tag: str, progress: Progress) -> Result:
    """For each value of the tag: its pieces, their frames, the hits, and the hits in 1,000 frames.

    For a cadence, only the pieces that have labelled cadences count.
    """
    among = "semi join _cadences using (piece_id) " * bool(pattern.cadences)
    tags = [row["tag"] for row in snapshot.rows("select distinct tag from piece_tags order by 1")]
    if (name := tag_name(tag)) not in tags:
        raise CorpusError(f"No piece has the tag {tag!r}. There are: {', '.join(tags)}.")
    sql = (
        "select value, count(*) as pieces, sum(tokens)::bigint as tokens, coalesce(sum(found), 0)::bigint as hits, "
        "1000 * coalesce(sum(found), 0) / sum(tokens) as rate "
        f"from piece_tags inner join piece_stats using (piece_id) {among}left join ("
        f"select piece_id, count(*) as found from ({_hits(snapshot, pattern, progress)}) group by 1) using (piece_id) "
        f"where tag = {literal(name)} group by value order by {'value' if name == 'decade' else 'rate desc, value'}"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def _hits(snapshot: Snapshot, pattern: Pattern, progress: Progress) -> str:
    snapshot.require_current()
    cadences = cadences_query(snapshot, pattern.cadences) if pattern.cadences else ""
    if not pattern.steps:
        return (
            "select piece_id, key_id, frame, label as numerals, 1::double as confidence, bar, counted_beat as beat, "
            f"analyst, place as first_place, place as last_place "
            f"from ({cadences}) inner join _spelled_keys using (key_id)"
        ) + f" where mode = '{pattern.mode}'" * bool(pattern.mode)
    snapshot.fill("chords", progress)
    snapshot.keep("_label_steps")
    return (
        "select hits.* replace (coalesce(hits.bar, places.bar) as bar, coalesce(hits.beat, places.beat) as beat) "
        f"from ({hits_query(pattern, cadences=cadences)}) as hits "
        "left join _frame_positions as places using (piece_id, frame)"
    )
