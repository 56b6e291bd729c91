-- Least squares of a piece's richness on its year of composition, over the corpus and within each composer who has a
-- dated piece. A trend needs three pieces and two different years.
--
-- scope: Either corpus or composer.
-- composer: The composer's name; null for the corpus.
-- n: Dated pieces.
-- slope_per_century: Change in 100 years.
-- slope_se: Its standard error if the pieces were independent, which those of one composer are not. Quote low and high.
-- intercept: The line's value in the year 0.
-- rho: Correlation with the year.
-- unit: What is resampled: composer for a corpus with five or more of them, and otherwise piece.
-- units: How many of those there are.
-- resampled_se: The standard error from leaving out one unit at a time.
-- low: Lower end of the 95% interval from resampled_se.
-- high: Its upper end.
with dated as (
    select *
    from piece_richness
    where year is not null and richness is not null
),

scopes as (
    select
        'corpus' as scope,
        case when count(distinct composer) >= 5 then 'composer' else 'piece' end as unit
    from dated
    union all
    select
        'composer' as scope,
        'piece' as unit
),

points as (
    select
        scopes.scope as family,
        case when scopes.scope = 'composer' then dated.composer end as line,
        case when scopes.unit = 'composer' then dated.composer else cast(dated.piece_id as varchar) end as unit,
        cast(dated.year as double) as x,
        dated.richness as y
    from dated
    cross join scopes
),

fits as (
    select * from _least_squares('points')
),

resampled as (
    select
        *,
        _student_t(cast(nullif(units - 1, 0) as double)) * slope_se as reach
    from _slope_errors('points', 'fits')
)

select
    fits.family as scope,
    fits.line as composer,
    fits.n,
    100 * fits.slope as slope_per_century,
    100 * fits.slope_se as slope_se,
    fits.intercept,
    fits.rho,
    scopes.unit,
    resampled.units,
    100 * resampled.slope_se as resampled_se,
    100 * (fits.slope - resampled.reach) as low,
    100 * (fits.slope + resampled.reach) as high
from fits
inner join scopes on fits.family = scopes.scope
inner join resampled on fits.family = resampled.family and fits.line is not distinct from resampled.line
