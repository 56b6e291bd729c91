"""The laws of codeword frequency of Serra-Peralta, Serrà and Corral (2022), fitted to each composer's counts."""

import math
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.outcomes import Progress
from chromadb_music.corpus.studies.laws import (
    ACCEPTABLE_P,
    CUTOFFS_PER_DECADE,
    SMALLEST_TAIL,
    Floats,
    Law,
    Lognormal,
    PowerLaw,
    TruncatedPowerLaw,
    check_simulation,
    ks_distance,
    simulated_p,
)
from chromadb_music.corpus.studies.storing import store_result

# Fewest parameters first. The truncated law says nothing of the tail, so it counts only as half of the double one.
_RIVALS = ("power_law", "lognormal", "double_power_law")
_LOW_CUTOFFS = [cutoff for step in range(40) if (cutoff := 10 ** (step / CUTOFFS_PER_DECADE)) < 32]
_LEAST_BEND = 0.5
# Even against a law that was not fitted, √n times the distance passes this only one time in five.
_SURELY_REJECTED = 1.073


def store_frequency_fits(connection: Connection, simulations: int, seed: int, progress: Progress) -> None:
    check_simulation(simulations, seed)
    composers = connection.execute(
        "select composer, list(tokens) from composer_codeword_counts group by 1 order by 1"
    ).fetchall()
    rows = []
    for done, (composer, counts) in enumerate(composers):
        progress("Fitting", done, len(composers))
        # A stream of their own keeps a composer's fits the same whoever else is in the corpus.
        random = np.random.default_rng([seed, zlib.crc32(composer.encode())])
        fits = fit_frequencies(np.array(counts, dtype=np.float64), simulations, random)
        rows += [
            fit | {"composer": composer, "law": law, "simulations": simulations, "seed": seed}
            for law, fit in fits.items()
        ]
    progress("Fitting", len(composers), len(composers))
    store_result(connection, "_frequency_fits", rows)


def fit_frequencies(counts: Floats, simulations: int, random: np.random.Generator) -> dict[str, dict[str, Any]]:
    """Each law's columns of frequency_fits. One that is not accepted has only `best`."""
    counts = np.sort(counts)

    def first_accepted(law: Law, ranges: Iterable[tuple[float, float]]) -> dict[str, Any]:
        for low, high in ranges:
            start = TruncatedPowerLaw(math.log(high / low)) if high < math.inf else law
            if fit := _accepted(start, counts, low, high, simulations, random):
                return fit
        return {}

    tails = [(low, math.inf) for low in _LOW_CUTOFFS]
    # The double law's tail may start anywhere.
    steps = range(len(_LOW_CUTOFFS), math.ceil(CUTOFFS_PER_DECADE * math.log10(counts[-1])))
    high_tails = [(10 ** (step / CUTOFFS_PER_DECADE), math.inf) for step in steps]
    power, truncated = first_accepted(PowerLaw(), tails), first_accepted(PowerLaw(), _promising_ranges(counts))
    fits = {
        "power_law": power,
        "truncated_power_law": truncated,
        "lognormal": first_accepted(Lognormal(), tails),
        "double_power_law": _double(counts, truncated, power or first_accepted(PowerLaw(), high_tails)),
    }
    best = min((law for law in _RIVALS if fits[law]), key=lambda law: fits[law]["low_cutoff"], default=None)
    return {law: fit | {"best": law == best} for law, fit in fits.items()}


def _accepted(
    law: Law, counts: Floats, low: float, high: float, simulations: int, random: np.random.Generator
) -> dict[str, Any]:
    chosen = counts[(counts >= low) & (counts <= high)]
    if len(chosen) < SMALLEST_TAIL or chosen[0] == chosen[-1]:
        return {}
    logs = np.log(chosen / low)
    law = law.refitted(logs)
    distance = float(ks_distance(law, logs))
    if distance * math.sqrt(len(logs)) > _SURELY_REJECTED:
        return {}
    if (p_value := simulated_p(law, len(logs), distance, simulations, random, may_give_up=True)) < ACCEPTABLE_P:
        return {}
    fit = {"low_cutoff": low, "high_cutoff": high if high < math.inf else None, "n": len(logs)}
    fit |= {
        "log_likelihood": float((law.log_density(logs) - np.log(chosen)).sum()),
        "ks_distance": distance,
        "p_value": p_value,
    }
    if isinstance(law, Lognormal):
        return fit | {"mu": math.log(low) - (law.start * law.sigma).item(), "sigma": law.sigma.item()}
    assert isinstance(law, PowerLaw | TruncatedPowerLaw)
    return fit | {"exponent": 1 + law.rate.item()}


def _promising_ranges(counts: Floats) -> list[tuple[float, float]]:
    """The widest first, without those that are surely rejected. All upper cut-offs of a lower one are tried at once."""
    ranges = []
    last_step = math.ceil(CUTOFFS_PER_DECADE * math.log10(counts[-1]) - 1e-9)
    for step, low in enumerate(_LOW_CUTOFFS[: max(last_step, 0)]):
        values, times = np.unique(counts[counts >= low], return_counts=True)
        highs = 10 ** (np.arange(step + 1, last_step + 1)[:, None] / CUTOFFS_PER_DECADE)
        weights, logs = (values <= highs) * times, np.log(values / low)
        sizes = np.maximum(weights.sum(axis=1, keepdims=True), 1)
        law = TruncatedPowerLaw(np.log(highs / low)).with_mean((weights * logs).sum(axis=1, keepdims=True) / sizes)
        above = weights.cumsum(axis=1) / sizes - law.cumulative(logs)
        distances = np.maximum(above, weights / sizes - above).max(axis=1, initial=0)
        promising = (sizes[:, 0] >= SMALLEST_TAIL) & (distances * np.sqrt(sizes[:, 0]) <= _SURELY_REJECTED)
        ranges += [(-index, low, float(highs[index, 0])) for index in np.flatnonzero(promising).tolist()]
    return [(low, high) for _, low, high in sorted(ranges)]


def _double(counts: Floats, body: dict[str, Any], tail: dict[str, Any]) -> dict[str, Any]:
    if not (
        body
        and tail
        and body["high_cutoff"] >= tail["low_cutoff"]
        and abs(body["exponent"] - tail["exponent"]) >= _LEAST_BEND
    ):
        return {}
    return {
        "low_cutoff": body["low_cutoff"],
        "high_cutoff": tail["low_cutoff"],
        "n": int((counts >= body["low_cutoff"]).sum()),
        "exponent": body["exponent"],
        "tail_exponent": tail["exponent"],
        "p_value": min(body["p_value"], tail["p_value"]),
    }
