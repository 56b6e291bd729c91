-- Least squares of a measure on the composer's year, over the dated composers in the fits. Always three
-- rows. A trend needs three composers and two different years; what is undefined is null.
--
-- metric: One of richness, entropy and filling.
-- n: Composers in the trend.
-- slope_per_century: Change in 100 years.
-- slope_se: Its standard error, also per century.
-- intercept: The line's value in the year 0.
-- rho: Correlation with the year.
select
    metric_y as metric,
    n,
    100 * slope as slope_per_century,
    100 * slope_se as slope_se,
    intercept,
    rho
from _metric_lines
where metric_x = 'year' and metric_y in ('richness', 'entropy', 'filling')
