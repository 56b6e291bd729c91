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
        rank() over (partition by metric_x, metric_y order by x) - 1 as below_x,
        rank() over (partition by metric_x, metric_y order by y) - 1 as below_y,
        count(*) over (partition by metric_x, metric_y, x) as tied_x,
        count(*) over (partition by metric_x, metric_y, y) as tied_y
    from _metric_pairs
    where metric_x <= metric_y
),

spearman as (
    select
        metric_x,
        metric_y,
        covar_pop(below_x + tied_x / 2, below_y + tied_y / 2)
        / nullif(sqrt(var_pop(below_x + tied_x / 2) * var_pop(below_y + tied_y / 2)), 0) as coefficient,
        -- Each pair that is not tied is counted once, by its higher member.
        sqrt(cast(sum(below_x) as double) * sum(below_y)) as untied_pairs,
        max(below_y) as highest
    from ranks
    group by metric_x, metric_y
),

bits as (
    select unnest(generate_series(0, 30)) as bit
),

-- Comparing every two composers would take quadratic time. Two ranks of y first differ at one bit, so for each bit
-- the rows that agree above it are counted against each other, the ones against the zeros.
halves as (
    select
        ranks.metric_x,
        ranks.metric_y,
        bits.bit,
        ranks.below_y >> bits.bit + 1 as prefix,
        ranks.below_x,
        sum(ranks.below_y >> bits.bit & 1) as ones,
        sum(1 - (ranks.below_y >> bits.bit & 1)) as zeros
    from ranks
    inner join spearman on ranks.metric_x = spearman.metric_x and ranks.metric_y = spearman.metric_y
    inner join bits on spearman.highest >> bits.bit > 0
    group by ranks.metric_x, ranks.metric_y, bits.bit, prefix, ranks.below_x
),

-- The zeros with a lower x are concordant, and those with a higher x discordant.
balances as (
    select
        metric_x,
        metric_y,
        ones * (
            2 * sum(zeros) over (partition by metric_x, metric_y, bit, prefix order by below_x) - zeros
            - sum(zeros) over (partition by metric_x, metric_y, bit, prefix)
        ) as balance
    from halves
),

kendall as (
    select
        metric_x,
        metric_y,
        sum(balance) as balance
    from balances
    group by metric_x, metric_y
)

select
    _metric_lines.metric_x,
    _metric_lines.metric_y,
    _metric_lines.n,
    _metric_lines.rho as pearson,
    case when _metric_lines.n >= 3 then round(spearman.coefficient, 14) end as spearman,
    case when _metric_lines.n >= 3 then round(kendall.balance / nullif(spearman.untied_pairs, 0), 14) end as kendall
from _metric_lines
left join spearman
    on
        least(_metric_lines.metric_x, _metric_lines.metric_y) = spearman.metric_x
        and greatest(_metric_lines.metric_x, _metric_lines.metric_y) = spearman.metric_y
left join kendall on spearman.metric_x = kendall.metric_x and spearman.metric_y = kendall.metric_y
