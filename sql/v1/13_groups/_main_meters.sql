-- The meter that lasts longest in each piece; of equals, the earlier.
with stretches as (
    select
        pieces.piece_id,
        signatures.numerator,
        signatures.denominator,
        signatures.tick,
        least(
            pieces.length_ticks,
            lead(signatures.tick) over (partition by pieces.piece_id order by signatures.tick, signatures.ordinal)
        ) - signatures.tick as ticks
    from time_signatures as signatures
    inner join pieces on signatures.piece_id = pieces.piece_id
),

meters as (
    select
        piece_id,
        numerator,
        denominator,
        cast(numerator as varchar) || '/' || cast(denominator as varchar) as meter,
        sum(greatest(ticks, 0)) as ticks,
        min(tick) as first_tick
    from stretches
    group by piece_id, numerator, denominator
),

ranked as (
    select
        *,
        row_number() over (partition by piece_id order by ticks desc, first_tick asc, meter asc) as place
    from meters
)

select
    piece_id,
    meter,
    numerator % 3 = 0 and numerator > 3 as is_compound,
    denominator,
    case denominator
        when 1 then 'wholes' when 2 then 'halves' when 4 then 'quarters' when 8 then 'eighths' else 'sixteenths'
    end as beats
from ranked
where place = 1
