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
-- @reading _dated_pieces for _metric_pairs
select
    metric_x as scope,
    metric_y as composer,
    n,
    100 * slope as slope_per_century,
    100 * slope_se as slope_se,
    intercept,
    rho
from _lines
