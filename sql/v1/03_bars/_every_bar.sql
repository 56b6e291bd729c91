-- Each bar in ticks, with its meter: the stored ones of a score, and for MIDI those that _bar_runs counts.
with meters as (
    select
        _meters.*,
        4 * cast(pieces.ppq as bigint) * least(_meters.numerator, 1000000) / _meters.denominator as bar_ticks,
        greatest(pieces.length_ticks, coalesce(pieces.last_barline_tick, 0)) as closing_tick,
        pieces.last_barline_tick is not null as has_bars
    from _meters
    inner join pieces on _meters.piece_id = pieces.piece_id
),

counted as (
    select
        *,
        unnest(generate_series(0, cast(ceil((least(end_tick, closing_tick) - start_tick) / bar_ticks) as bigint) - 1))
            as bars_before
    from meters
    where not has_bars and start_tick < least(end_tick, closing_tick)
),

starts as (
    select
        bars.piece_id,
        bars.number,
        bars.start_tick,
        bars.downbeat_tick,
        meters.numerator,
        meters.denominator,
        meters.closing_tick
    from bars
    inner join meters
        on
            bars.piece_id = meters.piece_id
            and bars.start_tick >= meters.start_tick
            and bars.start_tick < meters.end_tick
    union all
    select
        piece_id,
        cast(row_number() over (partition by piece_id order by start_tick, bars_before) as varchar) as number,
        start_tick + cast(floor(bars_before * bar_ticks) as bigint) as start_tick,
        start_tick + cast(floor(bars_before * bar_ticks) as bigint) as downbeat_tick,
        numerator,
        denominator,
        start_tick + cast(floor((bars_before + 1) * bar_ticks) as bigint) as closing_tick
    from counted
)

select
    piece_id,
    number,
    start_tick,
    downbeat_tick,
    numerator,
    denominator,
    coalesce(lead(start_tick) over (partition by piece_id order by start_tick), closing_tick) as end_tick
from starts
