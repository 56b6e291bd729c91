-- Least squares of a piece's richness on its year of composition, over the corpus and within each composer who has a
-- dated piece. A trend needs three pieces and two different years. The error takes the pieces to be independent,
-- which the movements of one work are not.
--
-- scope: Either corpus or composer.
-- composer: The composer's name; null for the corpus.
-- n: Dated pieces.
-- slope_per_century: Change in 100 years.
-- slope_se: Its standard error, also per century.
-- intercept: The line's value in the year 0.
-- rho: Correlation with the year.
with points as (
    select
        scopes.scope as family,
        case when scopes.scope = 'composer' then piece_richness.composer end as line,
        cast(piece_richness.year as double) as x,
        piece_richness.richness as y
    from piece_richness
    cross join (values ('corpus'), ('composer')) as scopes (scope)
    where piece_richness.year is not null and piece_richness.richness is not null
)

select
    family as scope,
    line as composer,
    n,
    100 * slope as slope_per_century,
    100 * slope_se as slope_se,
    intercept,
    rho
from _least_squares('points')
