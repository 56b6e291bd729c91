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
-- @summary
with untransposed as (
    select
        _analysed.composer,
        count(distinct _type_counts.codeword) as types
    from _type_counts
    inner join _analysed on _type_counts.piece_id = _analysed.piece_id
    group by _analysed.composer
),

sizes as (
    select
        'composers' as level,
        tokens,
        types
    from _fitted_composers
    union all
    select
        'composers_untransposed' as level,
        _fitted_composers.tokens,
        untransposed.types
    from _fitted_composers
    inner join untransposed on _fitted_composers.composer = untransposed.composer
    union all
    select
        'pieces' as level,
        tokens,
        types
    from piece_stats
    -- An empty point gives each level its row.
    union all
    select
        level,
        null as tokens,
        null as types
    from (values ('composers'), ('composers_untransposed'), ('pieces')) as levels (level)
),

points as (
    select
        'heaps' as family,
        level as line,
        log10(tokens) as x,
        log10(types) as y
    from sizes
)

select
    line as level,
    n,
    slope as alpha,
    slope_se as alpha_se,
    intercept as log10_k,
    rho,
    scatter as sigma_c
from _least_squares('points')
