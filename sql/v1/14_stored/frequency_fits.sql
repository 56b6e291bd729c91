-- Four laws for the counts of each composer's types, as `chromadb frequency-fit` last stored them.
--
-- composer: The composer's name.
-- law: One of power_law, truncated_power_law, lognormal and double_power_law.
-- accepted: False if no range gave p of 0.2 or more; the fit's columns are then null.
-- low_cutoff: The count a from which the law holds.
-- high_cutoff: The count b up to which the truncated law holds; for the double law, where the second exponent starts.
-- n: Types whose counts lie in the range.
-- exponent: Of a power law's density; the first of the double law.
-- tail_exponent: The second exponent of the double law.
-- mu: The lognormal's mean of the natural logarithm of the counts, before truncation.
-- sigma: Its standard deviation.
-- log_likelihood: Of the counts in the range; null for the double law.
-- ks_distance: Kolmogorov-Smirnov distance between those counts and the fit; null for the double law.
-- p_value: Share of the simulated samples that lie as far from their own fit; for the double law, the lower of two.
-- best: True for the accepted law with the lowest a, and then the fewest parameters. The truncated law alone is never
--   best.
-- simulations: Simulated samples for each range.
-- seed: Seed of the simulation.
-- stale: True if the corpus or the settings have changed since; run the command again.
select
    fits.composer,
    fits.law,
    fits.low_cutoff is not null as accepted,
    fits.low_cutoff,
    fits.high_cutoff,
    fits.n,
    fits.exponent,
    fits.tail_exponent,
    fits.mu,
    fits.sigma,
    fits.log_likelihood,
    fits.ks_distance,
    fits.p_value,
    fits.best,
    fits.simulations,
    fits.seed,
    fits.state <> _state.state as stale
from _frequency_fits as fits
cross join _state
