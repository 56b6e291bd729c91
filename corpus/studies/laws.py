"""Continuous laws for a tail, fitted by maximum likelihood and tested by simulation, after Deluca and Corral.

Each works on logs, log(x / cut-off), sorted along the last axis; further axes hold further samples.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from chromadb_music.corpus.outcomes import UsageError

Floats = NDArray[np.float64]

ACCEPTABLE_P = 0.2
CUTOFFS_PER_DECADE = 20
# Almost any handful of points passes the test.
SMALLEST_TAIL = 10

_MOST_DRAWS = 100_000
_DRAWS_AT_ONCE = 2_000_000
# If under 6 of the first 100 simulations lie as far out, a true p of 0.2 has a chance of 2 in 100,000.
_FIRST_LOOK, _HOPELESS = 100, 6


class Law(Protocol):
    def refitted(self, logs: Floats) -> "Law": ...
    def cumulative(self, logs: Floats) -> Floats: ...
    def log_density(self, logs: Floats) -> Floats: ...
    def sample(self, random: np.random.Generator, shape: tuple[int, int]) -> Floats: ...


@dataclass(frozen=True)
class PowerLaw:
    """Its logs are exponential, with a rate of the exponent less 1."""

    rate: Any = 1.0

    def refitted(self, logs: Floats) -> "PowerLaw":
        return PowerLaw(1 / logs.mean(axis=-1, keepdims=True))

    def cumulative(self, logs: Floats) -> Floats:
        return np.asarray(-np.expm1(-self.rate * logs))

    def log_density(self, logs: Floats) -> Floats:
        return np.asarray(np.log(self.rate) - self.rate * logs)

    def sample(self, random: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return np.asarray(random.exponential(size=shape) / self.rate)


@dataclass(frozen=True)
class TruncatedPowerLaw:
    """The same up to `width`, log(b / a). The rate may then be negative."""

    width: Any
    rate: Any = 1.0

    def refitted(self, logs: Floats) -> "TruncatedPowerLaw":
        return self.with_mean(logs.mean(axis=-1, keepdims=True))

    def with_mean(self, mean: Floats) -> "TruncatedPowerLaw":
        means, steepness = _truncated_means()
        found = np.interp(mean / self.width, means, steepness)
        return TruncatedPowerLaw(self.width, np.where(abs(found) < 1e-9, 1e-9, found) / self.width)

    def cumulative(self, logs: Floats) -> Floats:
        return np.asarray(np.expm1(-self.rate * np.minimum(logs, self.width)) / np.expm1(-self.rate * self.width))

    def log_density(self, logs: Floats) -> Floats:
        return np.asarray(np.log(-self.rate / np.expm1(-self.rate * self.width)) - self.rate * logs)

    def sample(self, random: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return np.asarray(-np.log1p(random.random(shape) * np.expm1(-self.rate * self.width)) / self.rate)


@cache
def _truncated_means() -> tuple[Floats, Floats]:
    """The mean on [0, 1] for each rate, in rising order, to be read backwards."""
    rates = np.sinh(np.linspace(7, -7, 100_000))
    return 1 / rates - 1 / np.expm1(rates), rates


@dataclass(frozen=True)
class Lognormal:
    """Its logs are normal above 0, which lies `start` deviations above the mean."""

    start: Any = 0.0
    sigma: Any = 1.0

    def refitted(self, logs: Floats) -> "Lognormal":
        """The likelihood is highest where mean and variance match. Past a start of 20 it is a power law in effect."""
        mean = logs.mean(axis=-1, keepdims=True)
        spread = np.maximum(logs.var(axis=-1, keepdims=True) / mean**2, 1e-12)
        starts, _, excesses, spreads = _normal_tails()
        fitted = starts <= 20
        start = np.where(spread < spreads[0], -1 / np.sqrt(spread), np.interp(spread, spreads[fitted], starts[fitted]))
        return Lognormal(start, mean / np.where(start < starts[0], -start, np.interp(start, starts, excesses)))

    def cumulative(self, logs: Floats) -> Floats:
        return np.asarray(-np.expm1(_log_tail(self.start + logs / self.sigma) - _log_tail(self.start)))

    def log_density(self, logs: Floats) -> Floats:
        standard = self.start + logs / self.sigma
        return np.asarray(-(standard**2) / 2 - np.log(self.sigma * math.sqrt(2 * math.pi)) - _log_tail(self.start))

    def sample(self, random: np.random.Generator, shape: tuple[int, int]) -> Floats:
        starts, log_tails, _, _ = _normal_tails()
        depths = np.sort(random.exponential(size=shape), axis=-1) - _log_tail(self.start)  # sorted looks up faster
        return np.asarray(np.maximum(np.interp(depths, -log_tails, starts) - self.start, 0) * self.sigma)


@cache
def _normal_tails() -> tuple[Floats, Floats, Floats, Floats]:
    """For a standard normal above each start: its log probability, mean excess, and variance over that squared."""
    starts = np.arange(-7500, 36_000) / 1000
    tails = np.array([math.erfc(start / math.sqrt(2)) / 2 for start in starts.tolist()])
    means = np.exp(-(starts**2) / 2) / math.sqrt(2 * math.pi) / tails
    excesses = means - starts
    return starts, np.log(tails), excesses, (1 - means * excesses) / excesses**2


def _log_tail(standard: Floats) -> Floats:
    starts, log_tails, _, _ = _normal_tails()
    return np.interp(standard, starts, log_tails)


def ks_distance(law: Law, logs: Floats) -> Floats:
    size = logs.shape[-1]
    fitted, below = law.cumulative(logs), np.arange(size) / size
    return np.asarray(np.maximum(fitted - below, below + 1 / size - fitted).max(axis=-1))


def simulated_p(
    law: Law, size: int, distance: float, simulations: int, random: np.random.Generator, *, may_give_up: bool = False
) -> float:
    """The share of samples from the law that lie at least as far from their own fits."""
    further = done = 0
    while done < simulations:
        rows = min(max(_DRAWS_AT_ONCE // size, 1), (simulations if done >= _FIRST_LOOK else _FIRST_LOOK) - done)
        logs = np.sort(law.sample(random, (rows, size)), axis=-1)
        further += int((ks_distance(law.refitted(logs), logs) >= distance).sum())
        done += rows
        if may_give_up and done == _FIRST_LOOK and further < _HOPELESS:
            break
    return further / done


def check_simulation(draws: int, seed: int, name: str = "simulations") -> None:
    if not (_FIRST_LOOK <= draws <= _MOST_DRAWS and 0 <= seed < 2**63):
        raise UsageError(
            f"The test needs at least {_FIRST_LOOK} {name} and at most {_MOST_DRAWS:,}, and a seed of 0 or more."
        )
