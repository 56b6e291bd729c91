"""The query for the places that have a pattern."""

from itertools import pairwise

from chromadb_music.corpus.searches.patterns import Pattern, Step
from chromadb_music.harmony import SIX_FOUR

_IS_SIX_FOUR = f"quality_id = {SIX_FOUR.quality_id}"
_NO_CADENCE = "'' as cadence, null::varchar as cadence_analyst"
_IN_TIME = "(partition by piece_id order by ordinal)"
_OF_FIRST_CHORD = ", ".join(
    f"arg_min_null({name}, ordinal) as {name}" for name in ("key_id", "frame", "bar", "beat", "analyst")
)


def hits_query(pattern: Pattern, chords: str = "_chord_steps", cadences: str = "") -> str:
    """Each place, with all the chords from its first to its last. `cadences` is a query for those that may end it."""
    return (
        f"with chords as not materialized ({_in_steps(pattern, chords)}), hits as ({_places(pattern, cadences)}) "
        "select * exclude (opening, names, cadence), array_to_string(list_filter(names, "
        "lambda name, place: place = 1 or name <> names[place - 1]), ' ') || cadence as numerals from ("
        f"select piece_id, opening, cadence, cadence_analyst, confidence, {_OF_FIRST_CHORD}, "
        "min(place) as first_place, max(place) as last_place, list(shown order by ordinal) as names "
        "from (select *, unnest(range(opening, arrival + 1)) as ordinal from hits) "
        "inner join chords using (piece_id, ordinal) group by all)"
    )


def _places(pattern: Pattern, cadences: str) -> str:
    """Steps in a row, for numerals within one key. A hit is as sure as the least sure of them."""
    shared = "piece_id, passage, start" + ", key_id" * (not pattern.is_of_symbols)
    names = [f"step_{place}" for place in range(len(pattern.steps))]
    steps = [f"({_fitting(step, place)}) as {names[place]}" for place, step in enumerate(pattern.steps)]
    found = steps[0] + "".join(f" inner join {step} using ({shared})" for step in steps[1:])
    confidences, ending, once = [f"{name}.confidence" for name in names], f"{names[-1]}.arrival, {_NO_CADENCE}", ""
    conditions = [f"step_0.mode = '{pattern.mode}'"] * bool(pattern.mode)
    conditions += [f"{one}.closing + 1 = {other}.opening" for one, other in pairwise(names) if pattern.is_direct]
    if pattern.cadences:
        found += f" inner join ({_arrivals(cadences, len(names))}) as ends using ({shared})"
        conditions.append(f"ends.ordinal >= {names[-1]}.opening")
        ending = "ends.ordinal as arrival, '|' || ends.kind as cadence, ends.cadence_analyst"
        confidences.append("ends.chance")
        once = "qualify row_number() over (partition by piece_id, step_0.opening order by ends.ordinal) = 1"
    return (
        f"select piece_id, step_0.opening, {ending}, round(least({', '.join(confidences)}), 3) as confidence "
        f"from {found} where {' and '.join(conditions) or 'true'} {once}"
    )


def _in_steps(pattern: Pattern, chords: str) -> str:
    """A chord that is sought with its changes, as V(4), is a step of its own, and so is a six-four such as C/G.

    Symbols know no key, so their steps run on through a change of it.
    """
    apart = [f"({chord.condition})" for step in pattern.steps for chord in step.chords if chord.has_changes]
    shown = "numeral"
    if pattern.is_of_symbols:
        identity = "root, third, fifth" + ", is_six_four" * pattern.names_six_four
    elif apart:
        identity = ", ".join(["step", *apart])
        is_changed = f"({' or '.join(apart)}) and not contains(numeral, 'sus')"
        shown = rf"if({is_changed}, regexp_replace(numeral, '^[^/]*', '\0(' || changes || ')'), numeral)"
    else:
        return f"select *, numeral as shown from {chords}"
    return (
        f"select * replace (count_if(is_new) over {_IN_TIME} as step) from (select own.*, {shown} as shown, "
        f"({identity}) is distinct from lag(({identity})) over {_IN_TIME} as is_new "
        f"from {chords} as own inner join _chord_qualities using (quality_id))"
    )


def _fitting(step: Step, place: int) -> str:
    """The steps that fit, each with its first and last chord that does, and the one at which a hit may end."""
    fits, having = step.condition, "true"
    arrival = f"coalesce(min(ordinal) filter (not {_IS_SIX_FOUR}), min(ordinal))"
    if step.six_four:
        fits, arrival = f"{fits} or {_IS_SIX_FOUR}", f"max(ordinal) filter (not {_IS_SIX_FOUR})"
        having = f"min(ordinal) filter ({_IS_SIX_FOUR}) < arrival"
    return (
        f"select piece_id, passage, step - {place} as start, min(key_id) as key_id, min_by(mode, ordinal) as mode, "
        f"min(ordinal) as opening, max(ordinal) as closing, {arrival} as arrival, "
        f"sum(thousandths) / sum(frames) / 1000 as confidence from chords where {fits} "
        f"group by piece_id, passage, step having {having}"
    )


def _arrivals(cadences: str, steps: int) -> str:
    """The chord of each cadence, which may be the pattern's last step or the next. The model's begin with a frame."""
    return (
        "select chords.piece_id, passage, key_id, ordinal, kind, cadence_analyst, chance, "
        f"step - {steps} + unnest([0, 1]) as start from ("
        "select piece_id, kind, own.analyst as cadence_analyst, confidence as chance, "
        "if(sources.analyst is null, ceil(place), place) as place "
        f"from ({cadences}) as own inner join _chord_sources as sources using (piece_id)"
        ") as marks asof join chords on marks.piece_id = chords.piece_id and marks.place >= chords.place"
    )
