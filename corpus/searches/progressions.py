"""Finds a progression among the steps of the pieces' chords."""

from chromadb_music.corpus.database import Snapshot, literal
from chromadb_music.corpus.outcomes import Progress, Result, result_of
from chromadb_music.corpus.searches.numerals import Pattern, Wanted, mistyped, pattern_of

_WRITTEN = (
    "select distinct head || sign || target as numeral from _numerals inner join _chord_qualities using (quality_id)"
)


def find_progression(snapshot: Snapshot, text: str, progress: Progress) -> Result:
    pattern = pattern_of(text)
    snapshot.require_current()
    written = {row["numeral"] for row in snapshot.rows(_WRITTEN)}
    for wanted in (wanted for step in pattern for wanted in step if wanted.bare_numeral not in written):
        raise mistyped(wanted.bare_numeral)
    snapshot.fill("chords", progress)
    sql = (
        "select path, pieces.composer, bar, beat, _keys.key_name, numerals, confidence, piece_id, frame "
        f"from ({hits_query(pattern, '_chord_runs')}) as hits inner join _analysed using (piece_id) "
        "inner join pieces using (piece_id) inner join _keys using (key_id) "
        "inner join _frame_positions using (piece_id, frame) order by confidence desc, path, frame, piece_id"
    )
    with snapshot.connected(sql) as connection:
        return result_of(connection, sql)


def hits_query(pattern: Pattern, runs: str) -> str:
    """Steps in a row within one key. A hit is as sure as the least sure of them."""
    steps = [
        f"(select piece_id, key_id, step - {place} as start, min(first_frame) as frame, min_by(numeral, ordinal) "
        f"as numeral, sum(list_sum(thousandths)) / sum(frames) / 1000 as confidence from {runs} "
        f"where {' or '.join(map(_condition, choices)) or 'true'} group by piece_id, key_id, step) as step_{place}"
        + " using (piece_id, key_id, start)"
        * (place > 0)
        for place, choices in enumerate(pattern)
    ]
    numerals, confidences = (
        ", ".join(f"step_{place}.{column}" for place in range(len(pattern))) for column in ("numeral", "confidence")
    )
    return (
        f"select piece_id, key_id, step_0.frame, concat_ws(' ', {numerals}) as numerals, "
        f"round(least({confidences}), 3) as confidence from {' inner join '.join(steps)}"
    )


def _condition(wanted: Wanted) -> str:
    return f"bare_numeral = {literal(wanted.bare_numeral)} and regexp_full_match(numeral, {literal(wanted.numeral)})"
