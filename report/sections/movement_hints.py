"""Where the movements of a long score may start, if its file does not say."""

from chromadb_music.report.tables import Source

# Few single movements have more bars than the first figure, and few movements have fewer than the second.
_LONG, _SHORTEST = 400, 16
_LISTED = 15


def movement_hint(source: Source, piece_id: int) -> str | None:
    if source.format_version < 3:
        return None
    (piece,) = source.rows("select path, movement, movements from pieces where piece_id = ?", piece_id)
    (score,) = source.rows("select count(*) as bars from bars where piece_id = ?", piece_id)
    if piece["movement"] or piece["movements"] > 1 or score["bars"] < _LONG:
        return None
    starts = source.rows(
        "select number, any_value(numerator || '/' || denominator) as meter from bars inner join time_signatures "
        "on bars.piece_id = time_signatures.piece_id and start_tick = tick where bars.piece_id = ? "
        f"and bars.ordinal between {_SHORTEST} and {score['bars'] - _SHORTEST} group by number, tick order by tick",
        piece_id,
    )
    listed = ", ".join("{number} ({meter})".format_map(start) for start in starts[:_LISTED])
    return (
        f"If its {score['bars']:,} bars are several movements, name their first bars in the column movement_bars of a "
        "--metadata table. "
        + (
            f"A meter is stated anew at {listed}{', …' * (len(starts) > _LISTED)}."
            if starts
            else "Its meter never changes."
        )
    )
