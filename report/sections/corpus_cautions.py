"""What undermines this corpus's numbers."""

from chromadb_music.report.sections.advice import SOLID_LENGTH
from chromadb_music.report.sections.labels import labelled_pieces
from chromadb_music.report.tables import Row, Source, Table, columns, counted

# A composer is marked if this much of their music is affected.
_MARKED_SHARE = 0.25
# In units of the pieces' σc. A smaller gap between two kinds of beat is not worth a caution.
_BEAT_GAP = 0.3
_NAMELESS = ("Anonymous", "Traditional")

# The problem, how many have it, out of how many of what, its effect, and the section that shows it.
Caution = tuple[str, int, int, str, str, str]


def _by_composer(source: Source) -> list[Row]:
    return (
        source.rows("from composer_cautions order by affected_share desc, composer")
        if source.snapshot.is_current
        else []
    )


def marked_composers(source: Source) -> set[str]:
    return {row["composer"] for row in _by_composer(source) if row["affected_share"] >= _MARKED_SHARE}


def cautions(source: Source) -> Table:
    composers = _by_composer(source)
    pieces, off_grid, repeats, doubtful, lines = (
        sum(row[name] for row in composers)
        for name in ("pieces", "off_grid", "repeats", "doubtful_scores", "single_lines")
    )
    fitted = [row for row in source.composers() if row["tokens"] >= source.settings["min_composer_tokens"]]
    fitted = fitted if len(fitted) >= 3 else []
    short = sum(row["tokens"] < SOLID_LENGTH for row in fitted)
    nameless = [row["composer"] for row in fitted if row["composer"] in _NAMELESS]
    lines *= lines < pieces
    gap = _beat_gap(source)
    found: list[Caution] = [
        ("live playing", off_grid, pieces, "pieces", "Chords smear across beats, which inflates V.", "quality"),
        ("repeated music", repeats, pieces, "pieces", "Adds length but no types, which lowers richness.", "duplicates"),
        (
            "short composers",
            short,
            len(fitted),
            "composers",
            f"Under {SOLID_LENGTH:,} tokens; they raise α.",
            "richness",
        ),
        ("scores read with doubts", doubtful, pieces, "pieces", "Some bars may be wrong.", "problems"),
        ("single lines", lines, pieces, "pieces", "Melodies, ranked beside harmony; they look poor.", "quality"),
        ("no person", len(nameless), len(fitted), "composers", f"{' and '.join(nameless)}: many people.", "richness"),
    ]
    if gap:
        effect = f"Pieces in {gap['longer_beats']} lie {gap['gap']:.1f} σ above those in {gap['shorter_beats']}."
        found.append(("mixed beats", gap["pieces"], pieces, "pieces", effect, "tags"))
    labelled, modelled = labelled_pieces(source)
    if labelled and modelled:
        effect = "The others have the model's chords and local keys, which differ in kind."
        found.append(("labelled beside unlabelled", labelled, pieces, "pieces", effect, "analyses"))
    rows = [
        dict(zip(("problem", "count", "out_of", "unit", "effect", "section"), row, strict=True))
        for row in found
        if row[1]
    ]
    notes = [_cleaning_advice(source, bool(off_grid or repeats))] if off_grid or repeats or short else []
    left_out = ["texture=polyphonic"] * bool(lines) + [f"composer!={name}" for name in nameless]
    if left_out and any(row["pieces"] > row["single_lines"] and row["composer"] not in nameless for row in composers):
        what = " and ".join(["single lines"] * bool(lines) + nameless)
        notes.append(f"To report without {what}: `{source.command('report', where=','.join(left_out))}`")
    if gap:
        is_felt = gap["compound_pieces"] > 0
        how = "count dotted beats in meters such as 6/8" if is_felt else "count quarters in every meter"
        setting = "felt" if is_felt else "quarter"
        notes.append(f"To {how}, which leaves out no piece: `{source.command(f'config beat_unit={setting}')}`")
    shown = columns("problem", "count||,", "of", "effect", "section|see")
    excerpt = [row | {"of": f"{row['out_of']:,} {row['unit']}"} for row in rows]
    return Table("Before you quote these numbers", shown, rows, notes, excerpt)


def _beat_gap(source: Source) -> Row | None:
    """The clearest gap that is both large and beyond chance."""
    if not source.snapshot.is_current or source.settings["beat_unit"] != "denominator":
        return None
    gaps = source.rows(
        f"from _beat_gaps where gap >= {_BEAT_GAP} and gap * sqrt(weight) > 2 "
        "order by compound_pieces = 0, gap * sqrt(weight) desc, longer_beats, shorter_beats"
    )
    return gaps[0] if gaps else None


def _cleaning_advice(source: Source, has_unsound_pieces: bool) -> str:
    composers = _by_composer(source)
    long_enough = sum(row["sound_tokens"] >= SOLID_LENGTH for row in composers)
    if long_enough >= 3:
        return (
            "To leave out live playing, repeats and short composers, and find keys by the model, which keeps about "
            f"{long_enough:,} of {len(composers):,} composers in the fit: `{source.command('config --preset careful')}`"
        )
    sound = sum(row["pieces"] - row["off_grid"] - row["repeats"] for row in composers)
    if has_unsound_pieces and sound > 0:
        return (
            f"To leave out live playing and repeats, which keeps about {counted(sound, 'piece')}: "
            f"`{source.command('config exclude_off_grid=true exclude_repeats=true')}`"
        )
    return (
        f"No setting helps: a fit needs 3 composers with {SOLID_LENGTH:,} sound tokens, and there "
        f"{'is' if long_enough == 1 else 'are'} {long_enough or 'none'}. Add music."
    )
