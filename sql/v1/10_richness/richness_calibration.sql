-- Least squares of entropy and of filling on richness: what an average vocabulary amounts to.
--
-- metric: Either entropy or filling.
-- n: Composers in the line.
-- at_zero_richness: The measure where richness crosses zero.
-- per_unit_richness: Its change for one unit of richness.
-- rho: Its correlation with richness.
select
    metric_y as metric,
    n,
    intercept as at_zero_richness,
    slope as per_unit_richness,
    rho
from _metric_lines
where metric_x = 'richness' and metric_y in ('entropy', 'filling')
