-- One cell of the robustness grid.
with agreement as (
    select
        covar_pop(cell.richness, baseline.richness)
        / nullif(stddev_pop(cell.richness) * stddev_pop(baseline.richness), 0) as correlation
    from composer_richness as cell
    inner join _baseline_richness as baseline on cell.composer = baseline.composer
    where cell.richness is not null and baseline.richness is not null
)

select
    settings.frame_beats,
    settings.threshold,
    heaps_fit.n,
    heaps_fit.alpha,
    heaps_fit.alpha_se,
    heaps_fit.log10_k,
    heaps_fit.rho,
    heaps_fit.sigma_c,
    round(agreement.correlation, 14) as richness_correlation
from heaps_fit
cross join settings
cross join agreement
where heaps_fit.level = 'composers'
