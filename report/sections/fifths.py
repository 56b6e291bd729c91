"""The section on the line of fifths."""

from chromadb_music.report.tables import Row, Source, Table, columns, counted

SPELLINGS = {True: "written", False: "estimated"}
# The spelling of this many notes is estimated in a few seconds.
_QUICK_NOTES = 3_000_000
_ROWS_SHOWN = 40


def fifths_are_quick(source: Source) -> bool:
    return bool(source.rows("select coalesce(sum(pitched_notes), 0) as notes from pieces")[0]["notes"] <= _QUICK_NOTES)


def fifths_rows(source: Source) -> tuple[list[Row], list[Row]]:
    """The composers, and the trends."""
    source.snapshot.require_current()
    source.snapshot.keep("_composer_fifths")
    composers = source.rows("from _composer_fifths order by is_spelled desc, year nulls last, composer")
    order = "list_position(['span', 'spellings', 'spread', 'center'], measure)"
    return composers, source.rows(f"from _fifths_trends where slope_se is not null order by is_spelled desc, {order}")


def fifths(source: Source) -> Table:
    rows, trends = fifths_rows(source)
    notes = [
        "Each is the mean of a composer's pieces, in fifths. A major scale has 7 spellings and spans 6, and C major is "
        "centered on 2. Longer pieces span more, which spread is less prone to."
    ]
    if not all(row["is_spelled"] for row in rows):
        notes.append("Estimated spellings, as of MIDI, span less than written ones. Do not compare the two.")
    notes += map(_sentence, trends)
    notes += ["A trend needs three composers with dates."] * (not trends)
    largest = sorted(rows, key=lambda row: -row["pieces"])[:_ROWS_SHOWN]
    if len(rows) > _ROWS_SHOWN:
        notes.append(f"The {_ROWS_SHOWN} of {len(rows):,} with most pieces; --format csv gives all.")
    excerpt = [row | {"spelling": SPELLINGS[row["is_spelled"]]} for row in rows if row in largest]
    shown = columns(
        *("composer", "year||.0f", "spelling", "pieces||,", "spellings||.1f", "span||.1f", "center||z.1f"),
        *("spread||.2f", "richness||+z.2f"),
    )
    return Table("The line of fifths", shown, rows, notes, excerpt)


def _sentence(trend: Row) -> str:
    correlations = (("year", trend["rho"]), ("richness", trend["richness_rho"]))
    return (
        (
            f"{SPELLINGS[trend['is_spelled']].capitalize()} {trend['measure']}: {trend['slope_per_century']:+z.2f} ± "
            f"{trend['slope_se']:.2f} a century over {counted(trend['n'], 'composer')}"
        )
        + "".join(f"; ρ with {name} {rho:z.2f}" for name, rho in correlations if rho is not None)
        + "."
    )
