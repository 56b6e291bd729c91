-- Least squares of each of those means on the composer's year, and its correlation with richness. Like `trends`, it
-- is over the composers in the fits.
with measures as (
    select
        means.is_spelled,
        means.year,
        means.richness,
        names.measure,
        case names.measure
            when 'spellings' then means.spellings when 'span' then means.span when 'center' then means.center
            else means.spread
        end as y
    from _composer_fifths as means
    inner join _fitted_composers on means.composer = _fitted_composers.composer
    cross join (values ('spellings'), ('span'), ('center'), ('spread')) as names (measure)
),

by_year as (
    select
        is_spelled as family,
        measure as line,
        year as x,
        y
    from measures
    where year is not null
),

by_richness as (
    select
        is_spelled as family,
        measure as line,
        richness as x,
        y
    from measures
    where richness is not null
)

select
    trend.family as is_spelled,
    trend.line as measure,
    trend.n,
    100 * trend.slope as slope_per_century,
    100 * trend.slope_se as slope_se,
    trend.intercept,
    trend.rho,
    other.rho as richness_rho
from _least_squares('by_year') as trend
left join _least_squares('by_richness') as other on trend.family = other.family and trend.line = other.line
