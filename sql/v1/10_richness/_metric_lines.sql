-- The line of every measure on every other, even where no composer has both.
with points as (
    select
        metric_x as family,
        metric_y as line,
        x,
        y
    from _metric_pairs
)

select
    xs.metric as metric_x,
    ys.metric as metric_y,
    coalesce(lines.n, 0) as n,
    lines.slope,
    lines.slope_se,
    lines.intercept,
    lines.rho
from _metrics as xs
cross join _metrics as ys
left join _least_squares('points') as lines on xs.metric = lines.family and ys.metric = lines.line
