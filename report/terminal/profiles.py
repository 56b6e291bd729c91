"""One composer or one piece on a screen."""

from functools import partial
from itertools import groupby

from rich.console import Console
from rich.text import Text

from chromadb_music.harmony import key_of
from chromadb_music.report.sections import (
    FEWEST_FOR_AN_INTERVAL,
    build,
    changes_of,
    commonest_progressions,
    frames_of,
    harmony_facts,
    movement_hint,
    neighbours_view,
    place_among_pieces,
    reference_note,
    typical_progressions,
    with_kinds,
)
from chromadb_music.report.tables import Row, Source, Table, columns, counted, printable
from chromadb_music.report.terminal.printing import print_note, print_table


def _with_interval(row: Row, key: str, form: str) -> str:
    if row[key] is None:
        return "none"
    has_interval = row["low"] is not None and row["pieces"] >= FEWEST_FOR_AN_INTERVAL
    interval = f" (95%: {row['low']:{form}} to {row['high']:{form}})" if has_interval else ""
    return f"{row[key]:{form}}{interval}"


def _about(source: Source, name: str, view: str, rest: str = "") -> list[Row]:
    return source.rows(f"from {view} where composer = ? {rest}", name)


def print_composer(console: Console, source: Source, name: str) -> None:
    about = partial(_about, source, name)
    statuses = source.rows(
        "select status, count(*) as files from piece_status where composer = ? group by 1 order by 1", name
    )
    files = ", ".join(f"{row['files']:,} {row['status']}" for row in statuses)
    (life,) = about("composers") or [{"birth": None, "death": None}]
    dates = f" ({life['birth'] or '?'}–{life['death'] or '?'})" if life["birth"] or life["death"] else ""
    console.print(Text(printable(name) + dates, style="bold"))
    if not about("composer_stats"):
        print_note(console, f"No piece is analysed: {files}. See `{source.command('report problems')}`")
        return
    parts = {"facts": _facts, "typical": _typical_codewords, "changes": _commonest_changes}
    parts |= {"progressions": commonest_progressions, "typical progressions": typical_progressions}
    facts, *tables = build(source, {part: partial(table, name=name) for part, table in parts.items()}).values()
    _print_facts(console, {"files": files} | (facts.rows[0] if facts.rows else {"note": " ".join(facts.notes)}))
    for table in tables:
        if table.rows or table.notes:
            console.print()
            print_table(console, table)


def _facts(source: Source, name: str) -> Table:
    about = partial(_about, source, name)
    stats, diversity = about("composer_stats")[0], about("composer_diversity")[0]
    rank = next(row["rank"] for row in source.composers() if row["composer"] == name)
    off_grid, repeats = about("piece_quality", "and off_grid"), about("duplicate_pieces", "and same_composer")
    nearest = about(neighbours_view(source), "order by distance, other_composer limit 3")
    rarefied = diversity["rarefied_types"]
    facts = {
        "soundness": f"{len(off_grid):,} off the beat grid, {counted(len(repeats), 'repeat')} of their own pieces",
        "size": f"L = {stats['tokens']:,}, V = {stats['types']:,}, filling {stats['filling']:.2f}",
        "richness": _with_interval(about("richness_intervals")[0], "richness", "+z.2f")
        + (f", rank {rank} of {source.fit('composers')['n']}" if rank else ""),
        "entropy": _with_interval(about("entropy_intervals")[0], "entropy", "z.2f")
        + "".join(f"; {row['conditional_entropy']:.2f} given the last token" for row in about("transition_entropy")),
        "diversity": (f"{rarefied:,.0f} types in {diversity['rarefied_tokens']:,} tokens, " if rarefied else "")
        + f"Chao1 {diversity['chao1']:,.0f}, coverage {diversity['coverage']:.1%}",
        "nearest": ", ".join(f"{row['other_composer']} {row['distance']:.2f}" for row in nearest)
        or "no other composer",
    }
    return Table("", [], [facts])


def _typical_codewords(source: Source, name: str) -> Table:
    view = f"{'typical' if source.format_version > 1 else 'distinctive'}_codewords"
    rows = _about(
        source, name, f"{view} inner join codeword_names using (codeword)", "and codeword > 0 order by rank limit 5"
    )
    shown = columns("note_names|distinctive", "kind", "tokens||,", "z_score|z|z.1f")
    note = "Pieces in major are moved to C, and those in minor to A."
    return Table("", shown, with_kinds(rows), [note] * bool(rows and source.settings["transpose"]))


def _commonest_changes(source: Source, name: str) -> Table:
    rows = source.rows(
        "select coalesce(nullif(this.note_names, ''), 'silence') || ' → ' || "
        "coalesce(nullif(next.note_names, ''), 'silence') "
        "as change, transitions, probability from codeword_transitions as moves "
        "inner join codeword_names as this using (codeword) inner "
        "join codeword_names as next on next_codeword = next.codeword "
        "where composer = ? and moves.codeword <> next_codeword order by transitions desc, change limit 3",
        name,
    )
    return Table("", columns("change|commonest changes", "transitions|times|,", "probability||.1%"), rows)


def print_piece(
    console: Console, source: Source, piece_id: int, start: int, frames: int, bars: str | None, *, is_stored: bool
) -> None:
    shown = frames_of(source, piece_id, start, frames, bars)
    (status,) = source.rows("from piece_status where piece_id = ?", piece_id)
    console.print(Text(printable(status["path"]), style="bold"))
    (piece,) = source.rows("from pieces where piece_id = ?", piece_id)
    facts = {}
    if piece.get("header_title") or piece.get("title_from"):
        facts["title"] = source.rows(f"from {source.titles} where piece_id = ?", piece_id)[0]["title"]
    facts |= {"piece_id": str(piece_id), "composer": status["composer"], "status": status["status"]}
    if piece.get("composer_from"):
        facts["composer"] += f" (from the {piece['composer_from']})"
        if piece["year"]:
            facts["year"] = f"{piece['year']} (from the {piece['year_from']})"
        tags = source.rows(
            "from piece_tags where piece_id = ? and tag not in ('composer', 'decade', 'mode') order by tag, value",
            piece_id,
        )
        facts["tags"] = "; ".join(
            f"{row['tag']}={row['value'][:40]} ({row['source']})" for row in tags[:12]
        ) + "; …" * (len(tags) > 12)
    if status["detail"]:
        facts["detail"] = status["detail"]
    for stats in source.rows("from piece_stats where piece_id = ?", piece_id):
        (key,) = source.rows("from piece_keys where piece_id = ?", piece_id)
        doubt = (
            f"; runner-up {key['runner_up_key_name']}, margin {key['margin']:.2f}" if key["margin"] is not None else ""
        )
        facts["key"] = key["key_name"] + (doubt if key["key_from"] == "found" else f" (from the {key['key_from']})")
        facts |= harmony_facts(source, piece_id)
        facts["size"] = "L = {tokens:,}, V = {types:,}, entropy {entropy:.2f}, filling {filling:.2f}".format_map(stats)
        if place := place_among_pieces(source, piece_id):
            facts["richness"] = f"{place}. {reference_note(source)}"
    for grid in source.rows("from piece_quality where piece_id = ?", piece_id):
        facts["grid fit"] = f"{grid['grid_fit']:z.2f}" + (", off the beat grid" if grid["off_grid"] else "")
    if hint := movement_hint(source, piece_id):
        facts["movements"] = hint
    _print_facts(
        console, {name: text for name, text in facts.items() if is_stored or name not in ("piece_id", "status")}
    )

    if shown:
        (key,) = source.rows("from piece_keys where piece_id = ?", piece_id)
        _print_chromagram(console, shown, key_of(key["key_name"]).note_names)
        _print_chords(console, shown)


def _print_chromagram(console: Console, shown: list[Row], note_names: list[str]) -> None:
    width = max(console.width - 4, 8)
    for first in range(0, len(shown), width):
        stretch = shown[first : first + width]
        place = f"bars {stretch[0]['bar']} to {stretch[-1]['bar']}, " if stretch[0]["bar"] else ""
        console.print(Text(f"\n{printable(place)}frames {stretch[0]['frame']} to {stretch[-1]['frame']}"))
        for column, label in (("key_name", "key_name"), ("bar_ordinal", "bar")) if place else ():
            console.print(Text("   " + _ruler(stretch, column, label), style="dim"))
        for pitch_class in reversed(range(12)):
            marks = "".join("█" if row["codeword"] & 2048 >> pitch_class else "·" for row in stretch)
            console.print(Text(f"{note_names[pitch_class]:<3}{marks}"))


def _print_chords(console: Console, shown: list[Row]) -> None:
    """A line for each bar, with each chord at which it starts or changes."""
    rows = []
    for _, in_bar in groupby(
        (row for row in shown if row["numeral"]), lambda row: (row["bar_ordinal"], row["key_name"])
    ):
        chords = [row for _, row in changes_of(list(in_bar), "numeral")]
        rows.append(
            chords[0]
            | {
                "numerals": " ".join(row["numeral"] for row in chords),
                "chords": ", ".join(name for name, _ in groupby(row["chord_name"] for row in chords)),
            }
        )
    if rows:
        console.print()
        print_table(console, Table("", columns("bar", "key_name|key", "numerals", "chords"), rows))


def _ruler(rows: list[Row], column: str, label: str) -> str:
    """A label over each frame at which the column changes, where there is room. G is G major, and g is G minor."""
    line = ""
    for at, row in changes_of(rows, column):
        name, _, mode = printable(row[label]).partition(" ")
        text = name.lower() if mode == "minor" else name
        if len(line) < at + (not at) and at + len(text) <= len(rows):
            line = line.ljust(at) + text
    return line


def _print_facts(console: Console, facts: dict[str, str]) -> None:
    for label, text in facts.items():
        lines = Text(printable(text)).wrap(console, max(console.width - 11, 20))
        for index, line in enumerate(lines):
            console.print(Text.assemble((f"{'' if index else label:<11}", "dim"), line.plain.rstrip()))
