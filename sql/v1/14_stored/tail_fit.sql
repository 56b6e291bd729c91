-- The power law in the tail of the composers' lengths, as `chromadb tail-fit` last stored it. One row, or
-- none before the first run.
--
-- accepted: False if no cut-off gave an acceptable fit; the fit's columns are then null.
-- composers: Composers in the corpus.
-- cutoff: The lowest length at which the test gives p of 0.2 or more.
-- n: Composers at or above the cut-off.
-- exponent: Maximum-likelihood exponent of the density. The paper finds 1.95.
-- exponent_se: Its standard error.
-- ks_distance: Kolmogorov-Smirnov distance between the tail and the fit.
-- p_value: Share of the simulated samples that lie as far from their own fit.
-- simulations: Simulated samples for each cut-off.
-- seed: Seed of the simulation.
-- stale: True if the corpus or the settings have changed since; run the command again.
select
    _tail_fit.exponent is not null as accepted,
    _tail_fit.composers,
    _tail_fit.cutoff,
    _tail_fit.n,
    _tail_fit.exponent,
    _tail_fit.exponent_se,
    _tail_fit.ks_distance,
    _tail_fit.p_value,
    _tail_fit.simulations,
    _tail_fit.seed,
    _tail_fit.state <> _state.state as stale
from _tail_fit
cross join _state
