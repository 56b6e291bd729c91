"""The power law in the tail of the composers' lengths."""

from dataclasses import asdict, dataclass

import numpy as np

from chromadb_music.corpus.database import Connection
from chromadb_music.corpus.studies.laws import (
    ACCEPTABLE_P,
    CUTOFFS_PER_DECADE,
    SMALLEST_TAIL,
    Floats,
    PowerLaw,
    check_simulation,
    ks_distance,
    simulated_p,
)
from chromadb_music.corpus.studies.storing import store_result


@dataclass(frozen=True)
class TailFit:
    cutoff: int
    n: int
    exponent: float
    exponent_se: float
    ks_distance: float
    p_value: float


def store_tail_fit(connection: Connection, simulations: int, seed: int) -> None:
    check_simulation(simulations, seed)
    lengths = [tokens for (tokens,) in connection.execute("select tokens from composer_stats").fetchall()]
    fit = fit_tail(np.array(lengths, dtype=np.float64), simulations, seed)
    row = {"composers": len(lengths), "simulations": simulations, "seed": seed}
    store_result(connection, "_tail_fit", [row | (asdict(fit) if fit else {})])


def fit_tail(sample: Floats, simulations: int, seed: int) -> TailFit | None:
    """The fit at the lowest cut-off that the test accepts, if any does."""
    if len(sample) < SMALLEST_TAIL:
        return None
    sample = np.sort(sample)
    random = np.random.default_rng(seed)
    steps = np.arange(0, np.log10(sample[-SMALLEST_TAIL] / sample[0]) + 1e-9, 1 / CUTOFFS_PER_DECADE)
    for cutoff in np.unique(np.round(sample[0] * 10**steps)):
        logs = np.log(sample[sample >= cutoff] / cutoff)
        if not logs.any():
            continue
        law = PowerLaw().refitted(logs)
        distance, rate = float(ks_distance(law, logs)), law.rate.item()
        if (p_value := simulated_p(law, len(logs), distance, simulations, random)) >= ACCEPTABLE_P:
            return TailFit(int(cutoff), len(logs), 1 + rate, rate / len(logs) ** 0.5, distance, p_value)
    return None
