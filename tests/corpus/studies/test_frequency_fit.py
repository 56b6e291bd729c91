import math
from collections import Counter

import numpy as np
import pytest
import sample
from helpers import run
from scipy import optimize, stats

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.studies.frequency_fit import fit_frequencies
from chromadb_music.corpus.studies.laws import Lognormal, PowerLaw, TruncatedPowerLaw, ks_distance, simulated_p

SIZE = 2000


def double_power_law(dice):
    """Exponent 1.2 from 1 to 20, then 3.5, so that the first stretch is the wider."""
    in_body = stats.binom.rvs(SIZE, 1 / (1 + 20**-0.2 / 2.5 / ((1 - 20**-0.2) / 0.2)), random_state=dice)
    return np.append(
        stats.truncpareto(0.2, 20).rvs(in_body, dice), stats.pareto(2.5, scale=20).rvs(SIZE - in_body, dice)
    )


DRAWS = {
    "power_law": (lambda dice: stats.pareto(0.8).rvs(SIZE, dice), {"exponent": 1.8}),
    "lognormal": (
        lambda dice: np.exp(stats.truncnorm(-1.5 / 1.2, np.inf, 1.5, 1.2).rvs(SIZE, dice)),
        {"mu": 1.5, "sigma": 1.2},
    ),
    "double_power_law": (double_power_law, {"exponent": 1.2, "tail_exponent": 3.5}),
}


@pytest.mark.parametrize("law", DRAWS)
@pytest.mark.slow
def test_samples_give_back_their_law_and_parameters(law):
    """A true law is rejected at its own cut-off one time in five, so not every sample can."""
    draw, parameters = DRAWS[law]
    fits = [fit_frequencies(draw(dice), 100, dice)[law] for dice in map(np.random.default_rng, range(7))]
    assert sum(fit["best"] for fit in fits) >= 4
    for name, value in parameters.items():
        assert np.median([fit[name] for fit in fits if name in fit]) == pytest.approx(value, rel=0.06)


def test_a_truncated_law_gives_back_its_range():
    dice = np.random.default_rng(0)
    fits = [
        fit_frequencies(stats.truncpareto(0.5, 100).rvs(SIZE, dice), 100, dice)["truncated_power_law"] for _ in range(5)
    ]
    found = [np.median([fit[name] for fit in fits]) for name in ("low_cutoff", "high_cutoff", "exponent")]
    assert found == pytest.approx([1, 100, 1.5], rel=0.03)


def log_likelihood(law, fit, counts, parameters):
    low, high = fit["low_cutoff"], fit["high_cutoff"]
    if law == "lognormal":
        whole = stats.lognorm(parameters[1], scale=np.exp(parameters[0]))
        return (whole.logpdf(counts) - whole.logsf(low)).sum()
    return (
        (
            stats.truncpareto(parameters[0] - 1, high / low, scale=low)
            if high
            else stats.pareto(parameters[0] - 1, scale=low)
        )
        .logpdf(counts)
        .sum()
    )


@pytest.mark.parametrize("law", ["power_law", "truncated_power_law", "lognormal"])
def test_the_likelihood_is_scipys_and_at_its_maximum(law):
    dice = np.random.default_rng(3)
    counts = double_power_law(dice)
    fit = fit_frequencies(counts, 100, dice)[law]
    counts = counts[(counts >= fit["low_cutoff"]) & (counts <= (fit["high_cutoff"] or np.inf))]
    parameters = [fit["mu"], fit["sigma"]] if law == "lognormal" else [fit["exponent"]]
    assert (fit["n"], fit["log_likelihood"]) == (
        len(counts),
        pytest.approx(log_likelihood(law, fit, counts, parameters), abs=1e-3),
    )
    best = optimize.minimize(
        lambda guess: -log_likelihood(law, fit, counts, guess), np.array(parameters) * 1.05, method="Nelder-Mead"
    )
    assert -best.fun == pytest.approx(fit["log_likelihood"], abs=2e-3)


@pytest.mark.parametrize("law", [PowerLaw(0.7), TruncatedPowerLaw(3, -0.4), Lognormal(-1, 2), Lognormal(1, 2)], ids=str)
def test_p_values_of_true_laws_are_uniform(law):
    dice, found = np.random.default_rng(1), []
    for logs in np.sort(law.sample(dice, (150, 60))):
        fitted = law.refitted(logs)
        assert ks_distance(fitted, logs) == pytest.approx(stats.kstest(logs, fitted.cumulative).statistic)
        found.append(simulated_p(fitted, 60, ks_distance(fitted, logs), 100, dice))
    assert stats.kstest(found, "uniform").pvalue > 0.01


@pytest.mark.slow
def test_it_is_stored_and_goes_stale(sample_copy):
    assert "Best laws:" in run("frequency-fit", "--simulations", 100, "--db", sample_copy).stdout
    with Corpus(sample_copy) as corpus:
        rows = corpus.rows("from frequency_fits")
        assert (len(rows), {row["stale"] for row in rows}) == (4 * len(sample.YEARS), {False})
        accepted = [row for row in rows if row["accepted"]]
        assert len(accepted) > 5
        for row in accepted:
            high = row["high_cutoff"] if row["law"] == "truncated_power_law" else math.inf
            assert row["n"] == sum(
                row["low_cutoff"] <= count <= high for count in Counter(sample.POOLED[row["composer"]]).values()
            )
        corpus.configure(beat_unit="felt")
        assert set(corpus.query("select stale from frequency_fits")) == {(True,)}


@pytest.mark.slow
def test_a_double_law_may_break_at_several_hundred():
    def draw(dice):
        in_body = stats.binom.rvs(SIZE, 1 / (1 + 400**-0.2 / 1.5 / ((1 - 400**-0.2) / 0.2)), random_state=dice)
        return np.append(
            stats.truncpareto(0.2, 400).rvs(in_body, dice), stats.pareto(1.5, scale=400).rvs(SIZE - in_body, dice)
        )

    fits = [fit_frequencies(draw(dice), 100, dice)["double_power_law"] for dice in map(np.random.default_rng, range(7))]
    best = [fit for fit in fits if fit["best"]]
    assert len(best) >= 4
    assert [np.median([fit[name] for fit in best]) for name in ("exponent", "tail_exponent", "high_cutoff")] == [
        pytest.approx(1.2, abs=0.05),
        pytest.approx(2.5, abs=0.3),
        pytest.approx(400, rel=0.4),
    ]
