"""The chords, keys and cadences of the pieces, packed for the page. It unpacks them when they are first needed."""

import json
from dataclasses import dataclass, field
from typing import Any

from chromadb_music.corpus.database import Snapshot, one_of, scalar
from chromadb_music.corpus.searches import CHORD_FIELDS, estimated_kinds, spelling_table
from chromadb_music.harmony import key_of, pitch_class_of
from chromadb_music.report.page.datasets import dataset, packed
from chromadb_music.report.page.music import within
from chromadb_music.report.sections import has_local_keys
from chromadb_music.report.tables import Source

# Unless they are cached, chords are found for no more frames than take a second or two.
_FRAMES_WITH_CHORDS = 60_000
_KIND = ", ".join(["numeral", "bare_numeral", "chord_name", *CHORD_FIELDS])
# "No chord" has the kind -1. A gap is the `parts` of a frame since the chord before. `places` has the bar
# and beat of those labels whose frame does not tell them.
_PIECES = """
select to_json(map(list(piece_id), list(chords))) from (
    select piece_id, {
        'kinds': list(kind order by turn), 'gaps': list(whole - before order by turn), 'parts': min(parts),
        'steps': string_agg(is_new::int, '' order by turn),
        'keys': list((turn, key_name) order by turn) filter (modulates),
        'places': list((turn, bar, round(beat, 2)) order by turn) filter (is_odd)
    } as chords
    from (select *, coalesce(lag(whole) over (partition by piece_id order by turn), 0) as before from (
        select *, row_number() over in_time - 1 as turn, step is distinct from lag(step) over in_time as is_new,
            key_name is distinct from lag(key_name ignore nulls) over in_time and kind >= 0 as modulates,
            if(analyst is null, 1, 10000) as parts, round(place * parts)::bigint as whole
        from steps window in_time as (partition by piece_id order by place, ordinal)
    )) group by piece_id
)
"""
_IS_ODD = (
    "own.analyst is not null and (own.bar is distinct from frames.bar "
    "or abs(own.beat - frames.beat - (own.place - frames.frame) * frame_beats) > 0.001)"
)
_HOMES = """
select piece_id, coalesce(labelled.key_name, homes.key_name) as key_name,
    if(labelled.key_name is null, homes.key_from, 'labels') as key_from, ranked.analyst
from _analysed left join {homes} as homes using (piece_id)
left join (from _ranked_analyses where place = 1) as ranked using (piece_id)
left join _spelled_keys as labelled on home_key_id = key_id and _analysed.key_from <> 'metadata'
"""
_STATED = (
    "(select piece_id, if(key_from = 'found', 'method', key_from) as key_from, key_name from piece_keys "
    "anti join {0} using (piece_id) union all select piece_id, key_from, key_name from {0})"
)
_WHOSE_KEY = {"metadata": "from the metadata", "header": "from the header", "model": "estimated", "method": "estimated"}


@dataclass
class PackedAnalysis:
    packed: str = packed(b"{}")
    # By piece_id, for those that have chords here: the analyst, or "" for the model.
    analysts: dict[int, str] = field(default_factory=dict)
    # By piece_id: the best key that is known, and whose it is.
    homes: dict[int, tuple[str, str]] = field(default_factory=dict)


def pack_analysis(source: Source, listed: dict[str, list[Any]], held: set[int]) -> PackedAnalysis:
    """`listed` has the columns of the pieces, in the order in which they deserve a place."""
    piece_ids, snapshot = [one for one in listed["piece_id"] if one in held], source.snapshot
    if not (piece_ids and has_local_keys(source)):
        piece_ids = [one for one in within(listed["piece_id"], listed["tokens"], _FRAMES_WITH_CHORDS) if one in held]
        snapshot = Snapshot(source.database)
    snapshot.fill("cadences", only=None if snapshot is source.snapshot else piece_ids)
    homes = {
        row["piece_id"]: (row["key_name"], _WHOSE_KEY.get(row["key_from"]) or f"labelled by {row['analyst']}")
        for row in source.rows(_HOMES.format(homes=_STATED.format(snapshot.for_pieces("_home_keys", piece_ids))))
    }
    homes = {one: homes[one] for one in listed["piece_id"]}
    if not held:
        return PackedAnalysis(homes=homes)
    kinds, pieces = _chords(snapshot, piece_ids)
    estimated = snapshot.for_pieces("_best_cadences", piece_ids)
    cadences = dataset(
        source,
        "select piece_id, round(place, 4) as place, bar, round(beat, 2) as beat, kind, key_name, analyst from ("
        f"from {estimated} where analyst is null union all by name select piece_id, place, bar, counted_beat as beat, "
        f"cadence as kind, key_id, analyst from _cadences where piece_id in {one_of(listed['piece_id'])}"
        ") left join _spelled_keys using (key_id) order by piece_id, place",
    )
    keys = {row["key_name"] for row in source.rows("from _spelled_keys")}
    rest = {
        "kinds": kinds,
        "cadences": cadences["columns"],
        "estimatedCadences": estimated_kinds(snapshot),
        "search": spelling_table([*kinds["numeral"], *kinds["bare_numeral"]]),
        "spellings": {name: _spellings(name) for name in sorted(keys)},
    }
    sources = source.rows(f"from _chord_sources where piece_id in {one_of(piece_ids)} order by 1")
    return PackedAnalysis(
        packed(f'{{"pieces":{pieces},{json.dumps(rest, separators=(",", ":"))[1:]}'.encode(), level=6),
        {row["piece_id"]: row["analyst"] or "" for row in sources},
        homes,
    )


def _chords(snapshot: Snapshot, piece_ids: list[int]) -> tuple[dict[str, list[Any]], str]:
    """The kinds of chord by column, and as JSON each piece's chords: those that a search follows."""
    fields = ", ".join(f"{sql} as {name}" for name, sql in CHORD_FIELDS.items())
    named = (
        f"select piece_id, ordinal, step, place, bar, beat, analyst, key_name, numeral, bare_numeral, chord_name, "
        f"{fields} from {snapshot.for_pieces('_chord_steps', piece_ids)} inner join _spelled_keys using (key_id, mode)"
    )
    breaks = (
        "select piece_id, place, bar, counted_beat as beat, analyst, -1 as kind from _label_places "
        f"semi join _chord_sources using (piece_id, analyst) where root < 0 and piece_id in {one_of(piece_ids)}"
    )
    labelled = snapshot.rows(f"from _chord_sources where analyst is not null and piece_id in {one_of(piece_ids)}")
    positions = snapshot.for_pieces("_frame_positions", [row["piece_id"] for row in labelled])
    with snapshot.connected(f"from ({named}), ({breaks}), _chord_qualities") as connection:
        connection.execute(
            f"create temp table kinds as select *, row_number() over (order by times desc, {_KIND}) - 1 as kind from "
            f"(select {_KIND}, count(*) as times from ({named}) group by all); create temp view steps as "
            f"select own.*, {_IS_ODD} as is_odd from (from ({named}) inner join kinds using ({_KIND}) "
            f"union all by name {breaks}) as own cross join settings left join {positions} as frames "
            "on own.piece_id = frames.piece_id and floor(own.place) = frames.frame"
        )
        lists = connection.execute(
            f"select {_KIND}, third, fifth from kinds inner join _chord_qualities using (quality_id) order by kind"
        )
        names = [name for name, *_ in lists.description]
        rows = lists.fetchall()
        kinds = {name: [row[place] for row in rows] for place, name in enumerate(names)}
        return kinds, scalar(connection, _PIECES) or "{}"


def _spellings(key_name: str) -> dict[str, list[str] | list[int]]:
    key = key_of(key_name)
    return {"names": key.note_names, "scale": [*map(pitch_class_of, key.scale)]}
