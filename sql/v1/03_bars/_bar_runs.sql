-- Each bar of a score and, for a piece without stored bars, each run of bars under one meter, in the units of
-- _meters. A new meter starts a bar, even if the one before is not full.
with starts as (
    select
        bars.piece_id,
        bars.start_tick,
        bars.downbeat_tick,
        bars.number,
        cast(null as bigint) as bar_units,
        _meters.bar_units as meter_units,
        _meters.denominator
    from bars
    inner join _meters
        on
            bars.piece_id = _meters.piece_id
            and bars.start_tick >= _meters.start_tick
            and bars.start_tick < _meters.end_tick
    union all
    select
        _meters.piece_id,
        _meters.start_tick,
        _meters.start_tick as downbeat_tick,
        cast(null as varchar) as number,
        _meters.bar_units,
        _meters.bar_units as meter_units,
        _meters.denominator
    from _meters
    left join bars on _meters.piece_id = bars.piece_id and bars.ordinal = 0
    where bars.piece_id is null
),

-- The gap before a pickup belongs to the pickup's bar.
placed as (
    select
        starts.piece_id,
        starts.number,
        spans.beat_units,
        spans.origin + starts.start_tick * spans.units_per_tick - coalesce(gaps.units, 0) as start_units,
        spans.origin + starts.downbeat_tick * spans.units_per_tick - coalesce(gaps.units, 0) as downbeat_units,
        starts.bar_units,
        starts.meter_units / spans.beat_units as meter_beats,
        starts.denominator
    from starts
    inner join _beat_spans as spans
        on
            starts.piece_id = spans.piece_id
            and starts.start_tick >= spans.start_tick
            and starts.start_tick < spans.end_tick
    left join _bar_gaps as gaps
        on starts.piece_id = gaps.piece_id and starts.start_tick = gaps.tick and gaps.is_before_pickup
),

bounded as (
    select
        *,
        lead(start_units) over (partition by piece_id order by start_units) as end_units
    from placed
)

select
    *,
    cast(coalesce(sum(coalesce((end_units - start_units + bar_units - 1) // bar_units, 1)) over (
        partition by piece_id order by start_units rows between unbounded preceding and 1 preceding
    ), 0) as bigint) as bars_before
from bounded
