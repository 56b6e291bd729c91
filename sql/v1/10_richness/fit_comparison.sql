-- This corpus's Heaps fits and the paper's, a row for each.
--
-- level: One of composers, composers_untransposed and pieces.
-- source: Either corpus or paper.
-- n: Points in the fit.
-- alpha: The exponent.
-- alpha_se: Its standard error.
-- log10_k: The intercept.
-- rho: Correlation of log V with log L.
-- sigma_c: Scatter about the line.
select
    level,
    'corpus' as source,
    n,
    alpha,
    alpha_se,
    log10_k,
    rho,
    sigma_c
from heaps_fit
union all
select
    level,
    'paper' as source,
    n,
    alpha,
    alpha_se,
    log10_k,
    rho,
    sigma_c
from published_fits
