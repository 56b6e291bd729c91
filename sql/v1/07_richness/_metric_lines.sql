-- The least-squares line of every measure on every other, with the conventions of heaps_fit.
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
    xs.metric as metric_x,
    ys.metric as metric_y,
    coalesce(moments.n, 0) as n,
    moments.cov / moments.var_x as slope,
    sqrt(abs(moments.var_y - moments.cov * moments.cov / moments.var_x) / moments.var_x / nullif(moments.n - 2, 0))
        as slope_se,
    moments.mean_y - moments.cov / moments.var_x * moments.mean_x as intercept,
    round(moments.cov / sqrt(moments.var_x * nullif(moments.var_y, 0)), 14) as rho
from _metrics as xs
cross join _metrics as ys
left join moments on xs.metric = moments.metric_x and ys.metric = moments.metric_y
