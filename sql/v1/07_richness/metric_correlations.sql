-- The correlation matrix of the measures in composer_metrics: 81 rows. Each pair uses the composers that
-- have both; with fewer than three, or a constant measure, the correlations are null.
--
-- metric_x: One measure.
-- metric_y: The other.
-- n: Composers that have both.
-- pearson: Linear correlation.
-- spearman: Rank correlation; ties share their mean rank.
-- kendall: Kendall's tau-b.
with ranks as (
    select
        metric_x,
        metric_y,
        rank() over (partition by metric_x, metric_y order by x)
        + (count(*) over (partition by metric_x, metric_y, x) - 1) / 2 as x,
        rank() over (partition by metric_x, metric_y order by y)
        + (count(*) over (partition by metric_x, metric_y, y) - 1) / 2 as y
    from _metric_pairs
),

spearman as (
    select
        metric_x,
        metric_y,
        covar_pop(x, y) / nullif(sqrt(var_pop(x) * var_pop(y)), 0) as coefficient
    from ranks
    group by metric_x, metric_y
),

kendall as (
    select
        one.metric_x,
        one.metric_y,
        sum(sign(one.x - other.x) * sign(one.y - other.y)) / nullif(
            sqrt(cast(sum(abs(sign(one.x - other.x))) as double) * sum(abs(sign(one.y - other.y)))), 0
        ) as coefficient
    from ranks as one
    inner join ranks as other on one.metric_x = other.metric_x and one.metric_y = other.metric_y
    group by one.metric_x, one.metric_y
)

select
    _metric_lines.metric_x,
    _metric_lines.metric_y,
    _metric_lines.n,
    _metric_lines.rho as pearson,
    case when _metric_lines.n >= 3 then round(spearman.coefficient, 14) end as spearman,
    case when _metric_lines.n >= 3 then round(kendall.coefficient, 14) end as kendall
from _metric_lines
left join spearman on _metric_lines.metric_x = spearman.metric_x and _metric_lines.metric_y = spearman.metric_y
left join kendall on _metric_lines.metric_x = kendall.metric_x and _metric_lines.metric_y = kendall.metric_y
