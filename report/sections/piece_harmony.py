"""A piece's key plan and cadences, and what a reader of its chords should know."""

from itertools import groupby
from operator import itemgetter

from chromadb_music.harmony import key_of
from chromadb_music.report.tables import Source

_KEYS_LISTED, _CADENCES_LISTED = 16, 24


def labelled_key(source: Source, piece_id: int) -> str | None:
    """The home key of the analyst whose labels are used, unless the metadata gives one."""
    if not (source.snapshot.is_current and source.settings["chords_from"] == "labels"):
        return None
    homes = source.snapshot.rows(f"from {source.snapshot.for_pieces('_home_keys', [piece_id])}")
    return next((home["key_name"] for home in homes if home["key_from"] == "labels"), None)


def harmony_facts(source: Source, piece_id: int) -> dict[str, str]:
    if not source.snapshot.is_current:
        return {}
    spans = source.rows(f"from {source.snapshot.for_pieces('key_spans', [piece_id])} order by ordinal")
    if not spans:
        return {}
    plan = ", ".join("{bar} {key_name} ({degree})".format_map(span) for span in spans[:_KEYS_LISTED])
    more = f", and {len(spans) - _KEYS_LISTED} more in key_spans" * (len(spans) > _KEYS_LISTED)
    facts = {"key plan": f"from bar {plan}{more}"}
    facts |= _cadences(source, piece_id)
    analyses = source.rows(f"from {source.snapshot.for_pieces('analyses', [piece_id])} where is_preferred")
    is_labelled = bool(analyses) and source.settings["chords_from"] == "labels"
    facts["chords"] = f"from labels ({analyses[0]['analyst']})" if is_labelled else "a model's estimates"
    if analyses and not is_labelled:
        facts["chords"] += f"; it also has labels ({analyses[0]['analyst']}), which chords_from=labels uses"
    (key,) = source.rows("from piece_keys where piece_id = ?", piece_id)
    notes = []
    home = spans[0]["home_key_name"]
    if labelled_key(source, piece_id):
        facts["key"] = f"{home} (from the labels)"
        if key_of(home).key_id % 24 != key_of(key["key_name"]).key_id and source.settings["transpose"]:
            facts["key"] += f"; the vocabulary is transposed from {key['key_name']}"
    elif key["key_name"] != home:
        notes.append(
            f"The paper's method gives {key['key_name']}, but the model, which is right more often, hears {home}. "
            "The key plan counts its degrees from that."
        )
    if not is_labelled and source.rows(f"from {source.snapshot.for_pieces('_single_lines', [piece_id])}"):
        notes.append("This is a single line, so its chords are guesses.")
    meters = source.rows(f"from {source.snapshot.for_pieces('_main_meters', [piece_id])} where denominator <= 2")
    if meters and source.settings["beat_unit"] != "quarter" and source.settings["frame_beats"] >= 1:
        notes.append(f"In {meters[0]['meter']} a beat is long and may hold two chords, of which the first is shown.")
    return facts | {"caution": " ".join(notes)} if notes else facts


def _cadences(source: Source, piece_id: int) -> dict[str, str]:
    found = source.rows(
        f"select own.*, key_name from {source.snapshot.for_pieces('_best_cadences', [piece_id])} as own "
        "left join _spelled_keys using (key_id) order by place"
    )
    if not found:
        return {"cadences": "none is labelled, and the model finds none"}
    listed = "; ".join(
        ", ".join(f"{one['kind']} {one['bar']}" for one in some) + f" in {key}" * bool(key)
        for key, some in groupby(found[:_CADENCES_LISTED], itemgetter("key_name"))
    )
    more = f"; and {len(found) - _CADENCES_LISTED} more in cadences" * (len(found) > _CADENCES_LISTED)
    whose = f"labelled ({found[0]['analyst']})" if found[0]["analyst"] else "estimated"
    return {"cadences": f"{whose}, by bar: {listed}{more}"}
