"""A piece's key plan, and what a reader of its chords should know."""

from chromadb_music.report.tables import Source

_KEYS_LISTED = 16


def harmony_facts(source: Source, piece_id: int) -> dict[str, str]:
    if not source.snapshot.is_current:
        return {}
    spans = source.rows(f"from {source.snapshot.for_pieces('key_spans', [piece_id])} order by ordinal")
    if not spans:
        return {}
    plan = ", ".join("{bar} {key_name} ({degree})".format_map(span) for span in spans[:_KEYS_LISTED])
    more = f", and {len(spans) - _KEYS_LISTED} more in key_spans" * (len(spans) > _KEYS_LISTED)
    facts = {"key plan": f"from bar {plan}{more}"}
    analyses = source.rows(f"from {source.snapshot.for_pieces('analyses', [piece_id])} where is_preferred")
    is_labelled = bool(analyses) and source.settings["chords_from"] == "labels"
    facts["chords"] = f"from labels ({analyses[0]['analyst']})" if is_labelled else "a model's estimates"
    if analyses and not is_labelled:
        facts["chords"] += f"; it also has labels ({analyses[0]['analyst']}), which chords_from=labels uses"
    (key,) = source.rows("from piece_keys where piece_id = ?", piece_id)
    notes = []
    if key["key_name"] != (home := spans[0]["home_key_name"]):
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
