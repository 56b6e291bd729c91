-- Every two measures of a composer, where both are known.
select
    xs.metric as metric_x,
    ys.metric as metric_y,
    xs.value as x,
    ys.value as y
from composer_metrics as xs
inner join composer_metrics as ys on xs.composer = ys.composer
where xs.value is not null and ys.value is not null
