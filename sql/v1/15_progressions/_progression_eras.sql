-- Each progression's share of the changes of chord in its mode, by half-century. A piece without a year takes its
-- composer's.
with dated as (
    select
        _chord_changes.*,
        cast(floor(piece_stats.year / 50) as integer) * 50 as half_century
    from _chord_changes
    inner join piece_stats on _chord_changes.piece_id = piece_stats.piece_id
    where piece_stats.year is not null
)

select
    mode,
    numeral,
    next_numeral,
    half_century,
    cast(sum(times) as bigint) as times,
    sum(times) / sum(sum(times)) over (partition by mode, half_century) as share
from dated
group by mode, numeral, next_numeral, half_century
