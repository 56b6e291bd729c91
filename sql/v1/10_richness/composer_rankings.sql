-- The composers in the fits, ranked by richness, by entropy and by filling.
--
-- metric: One of richness, entropy and filling.
-- rank: Place from the highest value, from 1; a tie goes by name.
-- composer: The composer's name.
-- value: The measure.
-- band: As in the paper, top for the first five, bottom for the last five and middle for the central six
--   (five of an odd number); otherwise null. With under ten composers, top is the upper half.
with ranked as (
    select
        metric,
        cast(row_number() over (partition by metric order by value desc, composer asc) as bigint) as rank,
        composer,
        value,
        count(*) over (partition by metric) as n
    from composer_metrics
    where metric in ('richness', 'entropy', 'filling') and value is not null
)

select
    metric,
    rank,
    composer,
    value,
    case
        when rank <= 5 and 2 * rank <= n + 1 then 'top'
        when rank > n - 5 then 'bottom'
        when abs(2 * rank - n - 1) <= 5 then 'middle'
    end as band
from ranked
