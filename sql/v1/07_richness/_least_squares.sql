-- The least-squares line through each set of pairs, with the conventions of heaps_fit.
with moments as (
    select
        metric_x,
        metric_y,
        count(*) as n,
        avg(x) as mean_x,
        avg(y) as mean_y,
        case when count(*) >= 3 and min(x) < max(x) then var_pop(x) end as var_x,
        case when min(y) < max(y) then var_pop(y) else 0 end as var_y,
        case when min(y) < max(y) then covar_pop(x, y) else 0 end as cov
    from _metric_pairs
    group by metric_x, metric_y
)

select
    metric_x,
    metric_y,
    n,
    cov / var_x as slope,
    sqrt(abs(var_y - cov * cov / var_x) / var_x / nullif(n - 2, 0)) as slope_se,
    mean_y - cov / var_x * mean_x as intercept,
    round(cov / sqrt(var_x * nullif(var_y, 0)), 14) as rho
from moments
