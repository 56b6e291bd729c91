-- Each bar of a score and, for a piece without stored bars, each run of bars under one meter, in the units of
-- _beat_spans. A new meter starts a bar, even if the one before is not full.
--
-- @large
with signatures as (
    select
        piece_id,
        -1 as ordinal,
        cast(0 as bigint) as tick,
        4 as numerator,
        4 as denominator
    from pieces
    where refusal is null
    union all
    select
        piece_id,
        ordinal,
        tick,
        numerator,
        denominator
    from time_signatures
),

last_at_each_tick as (
    select
        piece_id,
        tick,
        max_by(numerator, ordinal) as numerator,
        max_by(denominator, ordinal) as denominator
    from signatures
    group by piece_id, tick
),

meters as (
    select
        *,
        lag(cast(numerator as bigint) * 256 + denominator, 1, 0) over (partition by piece_id order by tick) as previous
    from last_at_each_tick
),

starts as (
    select
        piece_id,
        start_tick,
        downbeat_tick,
        number,
        cast(null as integer) as numerator,
        cast(null as integer) as denominator
    from bars
    union all
    select
        meters.piece_id,
        meters.tick as start_tick,
        meters.tick as downbeat_tick,
        cast(null as varchar) as number,
        meters.numerator,
        meters.denominator
    from meters
    left join bars on meters.piece_id = bars.piece_id and bars.ordinal = 0
    where bars.piece_id is null and cast(meters.numerator as bigint) * 256 + meters.denominator <> meters.previous
),

placed as (
    select
        starts.piece_id,
        starts.number,
        spans.beat_units,
        spans.origin + starts.start_tick * spans.units_per_tick as start_units,
        spans.origin + starts.downbeat_tick * spans.units_per_tick as downbeat_units,
        4 * cast(pieces.ppq as bigint) * spans.units_per_tick // starts.denominator * starts.numerator as bar_units
    from starts
    inner join pieces on starts.piece_id = pieces.piece_id
    inner join _beat_spans as spans
        on
            starts.piece_id = spans.piece_id
            and starts.start_tick >= spans.start_tick
            and starts.start_tick < spans.end_tick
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
