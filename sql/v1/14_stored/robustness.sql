-- The composer fit at other frame lengths and thresholds, as `chromadb robustness` last stored it.
--
-- frame_beats: Length of a frame in beats.
-- threshold: Threshold in beats.
-- n: Composers in the fit.
-- alpha: Heaps exponent.
-- alpha_se: Its standard error.
-- log10_k: The intercept.
-- rho: Correlation of log V with log L.
-- sigma_c: Scatter about the line.
-- richness_correlation: Pearson correlation of richness with that at the settings then in force.
-- stale: True if the corpus or the settings have changed since; run the command again.
select
    _robustness.frame_beats,
    _robustness.threshold,
    _robustness.n,
    _robustness.alpha,
    _robustness.alpha_se,
    _robustness.log10_k,
    _robustness.rho,
    _robustness.sigma_c,
    _robustness.richness_correlation,
    _robustness.state <> _state.state as stale
from _robustness
cross join _state
