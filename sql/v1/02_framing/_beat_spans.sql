-- Stretches of a piece under one beat unit, each with the line that turns its ticks into positions.
-- A tick under denominator d is 1000 d units long and a beat is 4000 ppq units. The factor 1000 makes a
-- frame of any allowed length a whole number of units, so that framing needs no floating point.
-- For felt beats all units are a third as long, so that a dotted beat is a whole number of them too.
--
-- @large
with meters as (
    select
        piece_id,
        ppq,
        -1 as ordinal,
        cast(0 as bigint) as tick,
        4 as numerator,
        4 as denominator
    from pieces
    where refusal is null
    union all
    select
        pieces.piece_id,
        pieces.ppq,
        time_signatures.ordinal,
        time_signatures.tick,
        time_signatures.numerator,
        time_signatures.denominator
    from time_signatures
    inner join pieces on time_signatures.piece_id = pieces.piece_id
),

rates as (
    select
        meters.*,
        1000 * cast(
            case
                when settings.beat_unit = 'quarter' then 4
                when settings.beat_unit = 'felt' and (meters.numerator % 3 > 0 or meters.numerator = 3)
                    then 3 * meters.denominator
                else meters.denominator
            end as bigint
        ) as units_per_tick,
        case when settings.beat_unit = 'felt' then 12000 else 4000 end * cast(meters.ppq as bigint) as beat_units
    from meters
    cross join settings
),

successions as (
    select
        *,
        lag(units_per_tick, 1, 0) over (partition by piece_id order by tick, ordinal) as previous_rate
    from rates
),

spans as (
    select
        piece_id,
        tick as start_tick,
        -- The last span runs to 2^40, which no tick exceeds.
        lead(tick, 1, 1099511627776) over (partition by piece_id order by tick, ordinal) as end_tick,
        units_per_tick,
        beat_units
    from successions
    where units_per_tick <> previous_rate
)

select
    piece_id,
    start_tick,
    end_tick,
    units_per_tick,
    beat_units,
    -- The position of a tick in this span is origin + tick * units_per_tick.
    cast(
        sum((end_tick - start_tick) * units_per_tick) over (partition by piece_id order by start_tick)
        as bigint
    ) - end_tick * units_per_tick as origin
from spans
where end_tick > start_tick
