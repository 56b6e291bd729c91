-- Heaps' law, V = K L^alpha, by least squares of log10 V on log10 L. Always three rows. A fit needs three
-- points and two different lengths; what is undefined is null.
--
-- level: One of composers, composers_untransposed and pieces.
-- n: Points in the fit.
-- alpha: The exponent: the slope of the line.
-- alpha_se: Its standard error.
-- log10_k: The intercept.
-- rho: Correlation of log V with log L.
-- sigma_c: Population standard deviation of log10 V about the line; 0 for a perfect fit.
with untransposed as (
    select
        _analysed.composer,
        count(distinct _piece_counts.codeword) as types
    from _piece_counts
    inner join _analysed on _piece_counts.piece_id = _analysed.piece_id
    group by _analysed.composer
),

points as (
    select
        'composers' as level,
        log10(tokens) as x,
        log10(types) as y
    from _fitted_composers
    union all
    select
        'composers_untransposed' as level,
        log10(_fitted_composers.tokens) as x,
        log10(untransposed.types) as y
    from _fitted_composers
    inner join untransposed on _fitted_composers.composer = untransposed.composer
    union all
    select
        'pieces' as level,
        log10(tokens) as x,
        log10(types) as y
    from piece_stats
    -- An empty point gives each level its row.
    union all
    select
        level,
        null as x,
        null as y
    from (values ('composers'), ('composers_untransposed'), ('pieces')) as levels (level)
),

moments as (
    select
        level,
        count(x) as n,
        avg(x) as mean_x,
        avg(y) as mean_y,
        case when count(x) >= 3 and min(x) < max(x) then var_pop(x) end as var_x,
        case when min(y) < max(y) then var_pop(y) else 0 end as var_y,
        case when min(y) < max(y) then covar_pop(x, y) else 0 end as cov
    from points
    group by level
),

lines as (
    select
        *,
        cov / var_x as slope,
        -- What is left of the variance of y. Less than rounding error means a perfect fit.
        case
            when var_y - cov * cov / var_x <= 1e-13 * var_y then 0
            else var_y - cov * cov / var_x
        end as unexplained
    from moments
)

select
    level,
    n,
    slope as alpha,
    sqrt(unexplained / var_x / nullif(n - 2, 0)) as alpha_se,
    mean_y - slope * mean_x as log10_k,
    round(cov / sqrt(var_x * nullif(var_y, 0)), 14) as rho,
    sqrt(unexplained) as sigma_c
from lines
