-- The beat: stretches of a piece under one time signature, each with the line that turns its ticks into positions.
-- Positions are in the units of _units.
with signatures as (
    -- Before the first signature, the meter is 4/4.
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

-- Of several at one tick, the last in the file wins.
in_force as (
    select
        piece_id,
        ppq,
        tick,
        max_by(numerator, ordinal) as numerator,
        max_by(denominator, ordinal) as denominator
    from signatures
    group by piece_id, ppq, tick
),

rates as (
    select
        in_force.*,
        1000 * cast(
            case
                when settings.beat_unit = 'quarter' then 4
                when settings.beat_unit = 'felt' and (in_force.numerator % 3 > 0 or in_force.numerator = 3)
                    then 3 * in_force.denominator
                else in_force.denominator
            end as bigint
        ) as units_per_tick,
        _beat_units(in_force.ppq, settings.beat_unit) as beat_units,
        in_force.numerator = coalesce(lag(in_force.numerator) over in_time, 0)
        and in_force.denominator = coalesce(lag(in_force.denominator) over in_time, 0) as is_restated
    from in_force
    cross join settings
    window in_time as (partition by in_force.piece_id order by in_force.tick)
),

stretches as (
    select
        piece_id,
        tick as start_tick,
        numerator,
        denominator,
        -- The last one runs to 2^40, which no tick exceeds.
        coalesce(lead(tick) over (partition by piece_id order by tick), 1099511627776) as end_tick,
        units_per_tick,
        beat_units,
        -- No piece is a million beats long, and a mistyped numerator must not overflow.
        4 * units_per_tick * ppq // denominator * least(numerator, 1000000) as bar_units
    from rates
    where not is_restated
)

select
    *,
    -- The position of a tick in this stretch is origin + tick * units_per_tick.
    cast(
        sum((end_tick - start_tick) * units_per_tick) over (partition by piece_id order by start_tick)
        as bigint
    ) - end_tick * units_per_tick as origin
from stretches
