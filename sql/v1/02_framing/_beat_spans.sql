-- Position: stretches of a piece with one beat unit and no gap. In each, a tick lies at origin + tick * units_per_tick.
with meters as (
    select
        *,
        coalesce(lag(units_per_tick) over (partition by piece_id order by start_tick), 0) as previous_rate
    from _meters
),

starts as (
    select
        piece_id,
        start_tick,
        units_per_tick,
        beat_units,
        origin,
        0 as gap_units
    from meters
    where units_per_tick <> previous_rate
    union all
    select
        _bar_gaps.piece_id,
        _bar_gaps.tick as start_tick,
        _meters.units_per_tick,
        _meters.beat_units,
        _meters.origin,
        _bar_gaps.units as gap_units
    from _bar_gaps
    inner join _meters
        on
            _bar_gaps.piece_id = _meters.piece_id
            and _bar_gaps.tick >= _meters.start_tick
            and _bar_gaps.tick < _meters.end_tick
)

select
    piece_id,
    start_tick,
    coalesce(lead(start_tick) over (partition by piece_id order by start_tick), 1099511627776) as end_tick,
    units_per_tick,
    beat_units,
    origin + cast(sum(sum(gap_units)) over (partition by piece_id order by start_tick) as bigint) as origin
from starts
group by piece_id, start_tick, units_per_tick, beat_units, origin
