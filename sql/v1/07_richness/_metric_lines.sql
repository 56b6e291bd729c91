-- The line of every measure on every other, even where no composer has both.
select
    xs.metric as metric_x,
    ys.metric as metric_y,
    coalesce(_lines.n, 0) as n,
    _lines.slope,
    _lines.slope_se,
    _lines.intercept,
    _lines.rho
from _metrics as xs
cross join _metrics as ys
left join _lines on xs.metric = _lines.metric_x and ys.metric = _lines.metric_y
