"""The sections on chord progressions."""

import re
from collections import Counter, defaultdict
from textwrap import shorten

from chromadb_music.corpus import Result
from chromadb_music.corpus.searches import Pattern, needs_cadence_model, searched_pieces
from chromadb_music.report.sections.labels import ESTIMATED_CADENCES, labelled_pieces, whose_chords
from chromadb_music.report.sections.piece_names import with_short_names
from chromadb_music.report.tables import Column, Row, Source, Table, columns, counted

# Chords for this many frames take about a second.
_QUICK_FRAMES = 30_000
_COMMONEST, _MOST_ERAS, _FEWEST_CHANGES = 8, 9, 200
_CADENCES_FROM = "cadences_from|cadences from"
_HITS_SHOWN, _COMPOSERS_SHOWN, _VALUES_SHOWN, _LONG_ENOUGH = 15, 20, 60, 1000


def caching_advice(source: Source) -> str:
    return f"To find and store the chords of all pieces once: `{source.command('config --cache-chords')}`"


def has_chords(source: Source) -> bool:
    """Whether all pieces have them at hand. They are found first if that is quick."""
    if source.snapshot.is_current and source.summary()["tokens"] <= _QUICK_FRAMES:
        source.snapshot.fill("chords")
    return source.snapshot.is_cached("chords")


def progressions(source: Source) -> Table:
    source.snapshot.fill("chords")
    rows = source.rows("from _progression_eras order by mode, numeral, next_numeral, half_century")
    changes, times = Counter[tuple[str, int]](), Counter[tuple[str, str]]()
    shares: dict[tuple[str, str], Row] = defaultdict(dict)
    for row in rows:
        changes[row["mode"], row["half_century"]] += row["times"]
    for row in rows:
        name = row["mode"], f"{row['numeral']} → {row['next_numeral']}"
        times[name] += row["times"]
        shares[name][str(row["half_century"])] = row["share"]
    solid = {cell for cell, count in changes.items() if count >= _FEWEST_CHANGES} or set(changes)
    eras = sorted({era for _, era in solid})[-_MOST_ERAS:]
    excerpt = [
        {"mode": mode, "progression": name}
        | {str(era): shares[mode, name].get(str(era), 0) if (mode, era) in solid else None for era in eras}
        for mode in ("major", "minor")
        for name in [name for (own, name), _ in times.most_common() if own == mode][:_COMMONEST]
    ]
    note = (
        "Each is a share of all changes of chord within local keys of that mode, in the half-century from the "
        "year given. "
        "A piece without a year takes its composer's, and a column may rest on one composer. --format csv gives all."
        if rows
        else "No dated piece has a change of chord."
    )
    shown = [*columns("mode", "progression"), *(Column(str(era), str(era), ".1%") for era in eras)]
    return Table("The commonest progressions over time", shown, rows, [note, whose_chords(source)], excerpt)


def commonest_progressions(source: Source, name: str) -> Table:
    if not has_chords(source):
        return Table("", [], [], [f"Progressions need chords. {caching_advice(source)}"] * source.snapshot.is_current)
    source.snapshot.keep("chord_progressions")
    rows = source.rows(
        "select mode || ': ' || numeral || ' → ' || next_numeral as progression, times, share from chord_progressions "
        "where composer = ? order by times desc, progression limit 4",
        name,
    )
    shown = columns("progression|commonest progressions", "times||,", "share|of the mode|.1%")
    return Table("", shown, rows, [whose_chords(source)] * bool(rows))


def typical_progressions(source: Source, name: str) -> Table:
    if not has_chords(source):
        return Table("", [], [])
    source.snapshot.keep("chord_progressions")
    rows = source.rows("from _typical_progressions where composer = ? and rank <= 4 order by rank", name)
    return Table("", columns("progression|distinctive progressions", "times||,", "z_score|z|.1f"), rows)


def _showing(source: Source, hit: Row) -> str:
    (piece,) = source.rows("select min(frame) as first from _frames where piece_id = ?", hit["piece_id"])
    return f"show {hit['piece_id']} --start {max(hit['frame'] - piece['first'] - 4, 0)} --frames 24"


def _search_notes(source: Source, progression: str, pattern: Pattern, has_hits: bool) -> list[str]:
    notes = [ESTIMATED_CADENCES] * needs_cadence_model(source.snapshot, pattern.cadences)
    notes += ["Rates are for all frames, in either mode."] * bool(pattern.mode)
    if not pattern.steps:
        return notes
    notes.append(
        whose_chords(source) + " Look at the score before you cite a place." * bool(labelled_pieces(source)[1])
    )
    if re.search("(?i)authentic|perfect", progression):
        notes.append("authentic is any V to I, whether or not it ends a phrase. PAC finds cadences.")
    hint = 'Case and ° matter: "ii V I" is in major, and "iio V i" in minor. Cad64 is part of the V after it.'
    return notes + [hint] * (not has_hits)


def search_tables(source: Source, progression: str, pattern: Pattern, found: Result) -> dict[str, Table]:
    """For people: the surest hits, and the rate for each composer."""
    table = found.to_arrow()
    pieces = len(table["piece_id"].unique())
    is_estimated = any(table[name].null_count for name in table.column_names if name.endswith("analyst"))
    notes = [f"{counted(len(found), 'place')} in {counted(pieces, 'piece')}."]
    if len(found) > _HITS_SHOWN:
        which = "surest" if is_estimated else "first"
        notes[0] += f" The {_HITS_SHOWN} {which} are shown; --format csv gives all."
    notes += _search_notes(source, progression, pattern, bool(len(found)))
    surest = with_short_names(source, table.slice(0, _HITS_SHOWN).to_pylist())
    if surest:
        notes.append(f"To see the first: `{source.command(_showing(source, surest[0]))}`")
    shown = columns("piece_id|id|d", "piece", "bar", "beat||.3g", "key_name|key", "numerals|found")
    shown += columns(*["whose|cadence by"] * bool(pattern.cadences), *["confidence|sure|.2f"] * is_estimated)
    surest = [hit | {"whose": shorten(hit["analyst"] or "model", 22, placeholder="…")} for hit in surest]
    hits = Table(f"Places with {pattern}", shown, surest, notes)
    counts = {entry["values"]: entry["counts"] for entry in table["piece_id"].value_counts().to_pylist()}
    apart = ["cadences_from"] * bool(pattern.cadences)
    rates = source.rows(
        f"select {', '.join(['composer', 'year', *apart])}, sum(tokens) as tokens, list(piece_id) as pieces from "
        f"(select * exclude (year) from ({searched_pieces(source.snapshot, pattern)})) "
        "left join _composer_years using (composer) group by all order by all"
    )
    for row in rates:
        row["hits"] = sum(counts.get(piece, 0) for piece in row["pieces"])
        row["rate"] = 1000 * row["hits"] / row["tokens"]
    rates.sort(key=lambda row: (row["tokens"] < _LONG_ENOUGH, -row["rate"], row["composer"]))
    rest = f"The first {_COMPOSERS_SHOWN} of {len(rates):,}. " * (len(rates) > _COMPOSERS_SHOWN)
    short = f"Composers under {_LONG_ENOUGH:,} frames come last." * (bool(rates) and rates[-1]["tokens"] < _LONG_ENOUGH)
    shown = columns("composer", "year||.0f", *[_CADENCES_FROM] * len(apart), "hits||,", "rate|per 1,000 frames|.1f")
    by_composer = Table("By composer", shown, rates[:_COMPOSERS_SHOWN], list(filter(None, [(rest + short).strip()])))
    return {"hits": hits, "composers": by_composer} if len(found) else {"hits": hits}


def rate_table(tag: str, rates: Result) -> Table:
    shown = [Column("value", tag), *columns("pieces||,", "tokens|frames|,", "hits||,", "rate|per 1,000 frames|.1f")]
    shown[1:1] = columns(_CADENCES_FROM) if "cadences_from" in rates.columns else []
    rows = rates.to_arrow().to_pylist()
    rest = [f"The first {_VALUES_SHOWN} of {len(rows):,}; --format csv gives all."] * (len(rows) > _VALUES_SHOWN)
    return Table(f"By {tag}", shown, rows[:_VALUES_SHOWN], rest)
