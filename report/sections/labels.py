"""The sections on analysts' labels, and the words that say whose chords an output shows."""

import shlex

from chromadb_music.corpus.searches import CADENCES, estimated_kinds
from chromadb_music.report.tables import Column, Row, Source, Table, columns, counted

FITTED_TO = (
    "17 corpora of the Distant Listening Corpus (Digital and Cognitive Musicology Lab, EPFL), songs and Bach chorales "
    "from When in Rome, and POP909-CL"
)
ESTIMATED_CADENCES = (
    "Where no analyst marks cadences, they are a model's estimates. It learnt from classical keyboard and chamber "
    "music, and is often wrong, above all about half cadences."
)
_NO_LABELS = (
    "No analysed piece has labels. They come from DCML labels, chord symbols or **harm in a score, or from a RomanText "
    "file beside it or given with `--analyses`."
)
_PASSED_OVER = (
    "select first_path from _files where is_other_format and piece_id in (select piece_id from _ranked_analyses) "
    "and first_piece_id not in (select piece_id from _analyses) order by 1"
)
_ANALYSTS_NAMED, _ROWS_SHOWN, _CONFUSIONS = 3, 40, 3


def labelled_pieces(source: Source) -> tuple[int, int]:
    """How many analysed pieces have an analyst's chords under the settings, and how many have the model's."""
    if not (source.snapshot.is_current and source.settings["chords_from"] == "labels"):
        return 0, source.summary()["pieces"]
    labelled = sum(row["pieces"] for row in _analysts(source))
    return labelled, source.summary()["pieces"] - labelled


def _analysts(source: Source) -> list[Row]:
    return source.rows(
        "select analyst, count(*) as pieces from _chord_sources semi join _analysed using (piece_id) "
        "where analyst is not null group by 1 order by 2 desc, 1"
    )


def whose_chords(source: Source) -> str:
    labelled, modelled = labelled_pieces(source)
    if not labelled:
        return "Chords and local keys are a model's estimates."
    analysts = _analysts(source)
    names = "; ".join(row["analyst"] for row in analysts[:_ANALYSTS_NAMED])
    names += f"; and {len(analysts) - _ANALYSTS_NAMED:,} more" * (len(analysts) > _ANALYSTS_NAMED)
    sentence = f"Chords are from labels ({names})"
    sentence += f" in {counted(labelled, 'piece')}, and a model's estimates in {modelled:,}" * bool(modelled)
    return sentence + "."


def label_notes(source: Source) -> list[str]:
    """For the end of an ingest."""
    if not source.rows("from _analyses limit 1"):
        return []
    (counts,) = source.rows(
        "select count(distinct piece_id) filter (is_preferred) as pieces, coalesce(sum(unread), 0) as unread, "
        "count(doubt) as doubts from analyses semi join _analysed using (piece_id)"
    )
    notes = []
    if counts["pieces"] and source.settings["chords_from"] == "labels":
        notes.append(whose_chords(source))
    elif counts["pieces"]:
        notes.append(
            f"Chord labels: {counted(counts['pieces'], 'piece')}. To use them in place of the model's chords: "
            f"`{source.command('config chords_from=labels')}`"
        )
    if passed_over := source.rows(_PASSED_OVER):
        notes.append(
            f"The labels inside {counted(len(passed_over), 'score')} are not used, since an export without them is "
            f"analysed instead. To use them, remove exports such as {passed_over[0]['first_path']}, and add --prune."
        )
    faults = [f"{counted(counts['unread'], 'label')} could not be used"] * bool(counts["unread"])
    faults += [f"{counts['doubts']:,} of the analyses may not fit the music"] * bool(counts["doubts"])
    return notes + [f"{', and '.join(faults)}. See `{source.command('report analyses')}`"] * bool(faults)


def unknown_analyst(source: Source) -> list[str]:
    name, credit = source.settings.get("analyst"), "credit" if source.snapshot.is_current else "null"
    if not name or source.rows(
        f"from _analyses where contains(lower(concat_ws(' ', analyst, {credit})), lower(?))", name
    ):
        return []
    return [f"No analyst's name has {name!r} in it. For the names: `{source.command('report analyses')}`"]


def analyses(source: Source) -> Table:
    source.snapshot.require_current()
    rows = source.rows(
        "select path, analyses.* from analyses inner join pieces using (piece_id) semi join _analysed using (piece_id) "
        "order by doubt is null, unread = 0, path, analyst"
    )
    excerpt = [row | {"problem": row["doubt"] or row["detail"]} for row in rows[:_ROWS_SHOWN]]
    notes = [f"The first {_ROWS_SHOWN} of {len(rows):,}; --format csv gives all."] * (len(rows) > _ROWS_SHOWN)
    if doubted := next((row for row in rows if row["doubt"] and row["labels"] and not row["is_preferred"]), None):
        command = source.command(f"config chords_from=labels analyst={shlex.quote(doubted['analyst'])}")
        notes.append(f"An analysis that may not fit is used only if its analyst is named: `{command}`")
    shown = columns("path", "analyst", "labels||,", "is_preferred|first choice", "problem")
    return Table("Analyses", shown, rows, notes if rows else [_NO_LABELS], excerpt)


def agreement(source: Source) -> Table:
    source.snapshot.require_current()
    labelled = source.rows("select distinct piece_id from _ranked_analyses semi join _analysed using (piece_id)")
    pairs = source.snapshot.for_pieces("_agreement", [row["piece_id"] for row in labelled])
    shares = ", ".join(
        f"sum(same_{name}) / nullif(sum({'frames_with_key' if name in ('key', 'numeral') else 'frames'}), 0) as {name}"
        for name in ("root", "chord", "inversion", "key", "numeral")
    )
    # The table's name means nothing to a reader, so this query is not recorded.
    rows = source.snapshot.rows(
        f"""
        with pairs as (select own.*, composer from {pairs} as own inner join pieces using (piece_id)),
        confusions as (
            select composer, analyst, numeral || ' as ' || model_numeral as name, sum(frames) as frames
            from pairs where numeral <> model_numeral group by all
        )
        select composer, analyst, count(distinct piece_id) as pieces, sum(frames)::bigint as frames, {shares}, (
            select array_to_string(list(name order by frames desc, name)[:{_CONFUSIONS}], ', ') from confusions
            where (confusions.composer, confusions.analyst) = (pairs.composer, pairs.analyst)
        ) as confusions
        from pairs group by composer, analyst order by frames desc, composer, analyst
        """
    )
    notes = [
        "Each is a share of the labelled frames. numeral needs the key, root, quality and bass; bass, all but the key. "
        "A confusion names the analyst's chord and then the model's, both in the analyst's key.",
        f"The model was fitted to {FITTED_TO}. On those pieces it does better than on new ones.",
        *[f"The {_ROWS_SHOWN} largest of {len(rows):,}; --format csv gives all."] * (len(rows) > _ROWS_SHOWN),
    ]
    excerpt = [row | {"analyst": _shortened(row["analyst"])} for row in rows[:_ROWS_SHOWN]]
    shown = columns("composer", "analyst", "frames||,", "numeral||.0%", "key||.0%", "inversion|bass|.0%", "root||.0%")
    return Table(
        "The model beside the analysts",
        [*shown, *columns("confusions")],
        rows,
        notes if rows else [_NO_LABELS],
        excerpt,
    )


def _shortened(name: str) -> str:
    return name if len(name) <= 30 else name[:29].rstrip() + "…"


def cadences(source: Source) -> Table:
    source.snapshot.require_current()
    source.snapshot.fill("cadences")
    kinds = estimated_kinds(source.snapshot)
    counts = ", ".join(f"count(*) filter (cadence = '{name}') as {name.lower()}" for name in CADENCES)
    rates = ", ".join(f"count(*) filter (kind = '{name}') as estimated_{name.lower()}" for name in kinds)
    rows = source.rows(
        "select composer, year, labelled.* exclude (composer), 1000 * columns('^estimated_.*') / tokens as '\\0_rate' "
        f"from (select composer, count(distinct marks.piece_id) as pieces, count(cadence) as cadences, {counts} "
        "from _analysed left join _cadences as marks using (piece_id) group by 1) as labelled inner join "
        f"(select composer, {rates} from _analysed left join _model_cadences using (piece_id) group by 1) "
        "using (composer) inner join composer_stats using (composer) order by year nulls last, composer"
    )
    excerpt = [
        row | {name: row[name.lower()] / row["cadences"] if row["cadences"] else None for name in CADENCES}
        for row in rows
    ]
    labelled = [*columns("pieces||,", "cadences|labelled|,"), *(Column(name, name, ".0%") for name in CADENCES)]
    has_labels = any(row["cadences"] for row in rows)
    shown = [
        *columns("composer", "year||.0f"),
        *labelled * has_labels,
        *(Column(f"estimated_{name.lower()}_rate", f"est. {name}", ".1f") for name in kinds),
    ]
    legend = ", ".join(f"{name} {words}" for name, words in CADENCES.items() if has_labels or name in kinds)
    notes = [
        f"{legend}.",
        *["The shares are of the cadences that analysts mark, in the pieces that have any."] * has_labels,
        "est. is a model's estimate, for each 1,000 frames of all the composer's pieces. It misses many half cadences.",
    ]
    return Table("Cadences", shown, rows, notes, excerpt)
