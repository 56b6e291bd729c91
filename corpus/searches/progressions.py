"""Finds a progression among the steps of the pieces' chords."""

from chromadb_music.corpus.choosing import tag_name
from chromadb_music.corpus.database import Snapshot, literal
from chromadb_music.corpus.outcomes import CorpusError, Progress, Result, result_of
from chromadb_music.corpus.searches.cadences import cadence_hits, cadences_named
from chromadb_music.corpus.searches.chords import is_one_of
from chromadb_music.corpus.searches.patterns import Pattern, pattern_of
from chromadb_music.harmony import SIX_FOUR

# Symbols know no key, so their steps run on through a change of it. A six-four that is named, as C/G, is a step.
_BY_SOUND = """(
    select * replace (count_if(is_new) over (partition by piece_id order by ordinal) as step) from (
        select runs.*, (root, third, fifth, {apart}) is distinct from
            lag((root, third, fifth, {apart})) over (partition by piece_id order by ordinal) as is_new
        from {runs} as runs inner join _chord_qualities using (quality_id)
    )
)"""


def find_progression(snapshot: Snapshot, text: str, progress: Progress) -> Result:
    sql = (
        "select path, pieces.composer, bar, beat, keys.key_name, numerals, confidence, piece_id, frame, analyst "
        f"from ({_hits(snapshot, text, progress)}) as hits inner join _analysed using (piece_id) "
        "inner join pieces using (piece_id) inner join _spelled_keys as keys using (key_id) "
        "order by confidence desc, path, frame, piece_id"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def progression_rates(snapshot: Snapshot, text: str, tag: str, progress: Progress) -> Result:
    """For each value of the tag: its pieces, their frames, the hits, and the hits in 1,000 frames.

    For a cadence, only the pieces that have labelled cadences count.
    """
    among = "semi join _cadences using (piece_id) " * bool(cadences_named(text))
    tags = [row["tag"] for row in snapshot.rows("select distinct tag from piece_tags order by 1")]
    if (name := tag_name(tag)) not in tags:
        raise CorpusError(f"No piece has the tag {tag!r}. There are: {', '.join(tags)}.")
    sql = (
        "select value, count(*) as pieces, sum(tokens)::bigint as tokens, coalesce(sum(found), 0)::bigint as hits, "
        "1000 * coalesce(sum(found), 0) / sum(tokens) as rate "
        f"from piece_tags inner join piece_stats using (piece_id) {among}left join ("
        f"select piece_id, count(*) as found from ({_hits(snapshot, text, progress)}) group by 1) using (piece_id) "
        f"where tag = {literal(name)} group by value order by {'value' if name == 'decade' else 'rate desc, value'}"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def _hits(snapshot: Snapshot, text: str, progress: Progress) -> str:
    pattern = None if (cadences := cadences_named(text)) else pattern_of(text)
    snapshot.require_current()
    if not pattern:
        return cadence_hits(snapshot, cadences)
    snapshot.fill("chords", progress)
    return (
        f"select hits.*, bar, beat, analyst from ({hits_query(pattern, '_chord_runs')}) as hits "
        "inner join _frame_positions using (piece_id, frame) inner join _chord_sources using (piece_id)"
    )


def understood_as(text: str) -> str:
    return "|".join(cadences_named(text)) or str(pattern_of(text))


def hits_query(pattern: Pattern, runs: str) -> str:
    """Steps in a row, for numerals within one key. A hit is as sure as the least sure of them."""
    if pattern.is_of_symbols:
        runs = _BY_SOUND.format(runs=runs, apart="is_six_four" if pattern.names_six_four else "false")
    is_six_four, steps = is_one_of([SIX_FOUR]), []
    for place, step in enumerate(pattern.steps):
        # Of a dominant that opens with a six-four, the chord shown is the one after it.
        shown = f"min_by(numeral, ({is_six_four}, ordinal))"
        fits, having = step.condition, "true"
        if step.six_four:
            shown, fits = f"min(numeral) filter ({is_six_four}) || ' ' || {shown}", f"{fits} or {is_six_four}"
            having = f"min(ordinal) filter ({is_six_four}) < max(ordinal) filter (not {is_six_four})"
        shared = "piece_id, start" if pattern.is_of_symbols else "piece_id, key_id, start"
        steps.append(
            f"(select piece_id, min_by(key_id, ordinal) as key_id, step - {place} as start, min(first_frame) as frame, "
            f"{shown} as numeral, sum(list_sum(thousandths)) / sum(frames) / 1000 as confidence from {runs} "
            f"where {fits} group by piece_id, step having {having}) as step_{place}"
            + f" using ({shared})"
            * (place > 0)
        )
    numerals, confidences = (
        ", ".join(f"step_{place}.{column}" for place in range(len(steps))) for column in ("numeral", "confidence")
    )
    return (
        f"select piece_id, step_0.key_id, step_0.frame, concat_ws(' ', {numerals}) as numerals, "
        f"round(least({confidences}), 3) as confidence from {' inner join '.join(steps)}"
    )
