"""What undermines this corpus's numbers."""

from chromadb_music.report.sections.advice import SOLID_LENGTH
from chromadb_music.report.tables import Row, Source, Table, columns

# A composer is marked if this much of their music is affected.
_MARKED_SHARE = 0.25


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
    pieces, off_grid, repeats, doubtful = (
        sum(row[name] for row in composers) for name in ("pieces", "off_grid", "repeats", "doubtful_scores")
    )
    lengths = [row["tokens"] for row in source.composers() if row["tokens"] >= source.settings["min_composer_tokens"]]
    short = sum(length < SOLID_LENGTH for length in lengths) if len(lengths) >= 3 else 0
    found = [
        ("live playing", off_grid, pieces, "pieces", "Chords smear across beats, which inflates V.", "quality"),
        ("repeated music", repeats, pieces, "pieces", "Adds length but no types, which lowers richness.", "duplicates"),
        (
            "short composers",
            short,
            len(lengths),
            "composers",
            f"Under {SOLID_LENGTH:,} tokens; they raise α.",
            "richness",
        ),
        ("scores read with doubts", doubtful, pieces, "pieces", "Some bars may be wrong.", "problems"),
    ]
    rows = [
        dict(zip(("problem", "count", "out_of", "unit", "effect", "section"), row, strict=True))
        for row in found
        if row[1]
    ]
    notes = []
    if off_grid or repeats or short:
        notes.append(
            "To leave out live playing, repeats and short composers, and find keys by the model: "
            f"`{source.command('config --preset careful')}`"
        )
    shown = columns("problem", "count||,", "of", "effect", "section|see")
    excerpt = [row | {"of": f"{row['out_of']:,} {row['unit']}"} for row in rows]
    return Table("Before you quote these numbers", shown, rows, notes, excerpt)
