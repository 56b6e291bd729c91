-- Where each piece_id and tick of `events` lies. `beat` counts notes of the denominator, and `counted_beat` follows
-- settings.beat_unit. `place` is in frames, and `onset` in quarter notes; both take in the gaps of _bar_gaps.
-- Ticks and barlines are sorted together, and each tick takes the last barline so far. A join on a range of ticks
-- would compare every tick with every bar of its piece.
create macro _tick_places(events) as table
    with sorted as (
        select
            piece_id,
            tick,
            cast(null as bigint) as barline
        from query_table(events)
        union all
        select
            piece_id,
            start_tick as tick,
            start_tick as barline
        from _every_bar
    ),

    ticks as (
        select
            piece_id,
            tick,
            max(max(barline)) over (partition by piece_id order by tick) as barline
        from sorted
        group by piece_id, tick
    ),

    gaps as (
        select
            spans.*,
            _frame_units(spans.beat_units, settings.frame_beats) as frame_units,
            coalesce(sum(_bar_gaps.units / spans.units_per_tick) over (
                partition by spans.piece_id order by spans.start_tick
            ), 0) as gap_ticks
        from _beat_spans as spans
        left join _bar_gaps on spans.piece_id = _bar_gaps.piece_id and spans.start_tick = _bar_gaps.tick
        cross join settings
    )

    select
        ticks.piece_id,
        ticks.tick,
        pieces.ppq,
        bars.number as bar,
        case when pieces.has_time_signature then bars.numerator || '/' || bars.denominator end as meter,
        1 + (ticks.tick - bars.downbeat_tick) * bars.denominator / (4 * pieces.ppq) as beat,
        1 + (ticks.tick - bars.downbeat_tick) * gaps.units_per_tick / gaps.beat_units as counted_beat,
        (gaps.origin + ticks.tick * gaps.units_per_tick) / gaps.frame_units as place,
        cast((gaps.origin + ticks.tick * gaps.units_per_tick) // gaps.frame_units as integer) as frame,
        (ticks.tick + gaps.gap_ticks) / pieces.ppq as onset
    from ticks
    inner join pieces on ticks.piece_id = pieces.piece_id
    left join _every_bar as bars
        on ticks.piece_id = bars.piece_id and ticks.barline = bars.start_tick and ticks.tick < bars.end_tick
    left join gaps on ticks.piece_id = gaps.piece_id and ticks.tick >= gaps.start_tick and ticks.tick < gaps.end_tick
