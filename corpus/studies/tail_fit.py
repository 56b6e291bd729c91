"""The power law in the tail of a sample, by the method of Deluca and Corral that the paper uses."""

from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import NDArray

from chromadb_music.corpus.database import Connection, chain_of, insert, scalar, transaction
from chromadb_music.corpus.errors import UsageError

_ACCEPTABLE_P = 0.2
_CUTOFFS_PER_DECADE = 20
# Almost any handful of points passes the test.
_SMALLEST_TAIL = 10
_DRAWS_AT_ONCE = 2_000_000

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class TailFit:
    cutoff: int
    n: int
    exponent: float
    exponent_se: float
    ks_distance: float
    p_value: float


def store_tail_fit(connection: Connection, simulations: int, seed: int) -> None:
    if simulations < 100 or not 0 <= seed < 2**63:
        raise UsageError("The test needs at least 100 simulations and a seed of 0 or more.")
    lengths = [tokens for (tokens,) in connection.execute("select tokens from composer_stats").fetchall()]
    fit = fit_tail(np.array(lengths, dtype=np.float64), simulations, seed)
    state = scalar(connection, chain_of(connection).query("_state", {}))
    row = {"composers": len(lengths), "simulations": simulations, "seed": seed, "state": state}
    with transaction(connection):
        connection.execute("delete from _tail_fit")
        insert(connection, "_tail_fit", [row | (asdict(fit) if fit else {})])


def fit_tail(sample: Floats, simulations: int, seed: int) -> TailFit | None:
    """The fit at the lowest cut-off that the test accepts, if any does."""
    if len(sample) < _SMALLEST_TAIL:
        return None
    sample = np.sort(sample)
    random = np.random.default_rng(seed)
    steps = np.arange(0, np.log10(sample[-_SMALLEST_TAIL] / sample[0]) + 1e-9, 1 / _CUTOFFS_PER_DECADE)
    for cutoff in np.unique(np.round(sample[0] * 10**steps)):
        logs = np.log(sample[sample >= cutoff] / cutoff)
        if not logs.any():
            continue
        distance = float(_ks_distance(logs))
        p_value = float(np.mean(_simulated_distances(len(logs), simulations, random) >= distance))
        if p_value >= _ACCEPTABLE_P:
            rate = 1 / float(logs.mean())
            return TailFit(int(cutoff), len(logs), 1 + rate, rate / len(logs) ** 0.5, distance, p_value)
    return None


def _ks_distance(logs: Floats) -> Floats:
    """Of sorted log(x / cut-off) from its own maximum-likelihood fit, along the last axis."""
    size = logs.shape[-1]
    fitted = 1 - np.exp(-logs / logs.mean(axis=-1, keepdims=True))
    below = np.arange(size) / size
    return np.asarray(np.maximum(fitted - below, below + 1 / size - fitted).max(axis=-1))


def _simulated_distances(size: int, simulations: int, random: np.random.Generator) -> Floats:
    """The logarithms of a power law are exponential, and refitting takes out the rate, so any rate will do."""
    rows = max(_DRAWS_AT_ONCE // size, 1)
    draws = (random.exponential(size=(min(rows, simulations - done), size)) for done in range(0, simulations, rows))
    return np.concatenate([_ks_distance(np.sort(draw, axis=-1)) for draw in draws])
