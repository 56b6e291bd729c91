"""The permutation test and the jackknife of the differences between two groups' vocabularies."""

import numpy as np
from numpy.typing import NDArray

from chromadb_music.corpus.studies.designs import Design

MEASURES = ("rarefied_types", "entropy", "filling")

_SPLITS_AT_ONCE = 250
_UNITS_AT_ONCE = 1000

Flags = NDArray[np.bool_]


class Resampling:
    """`counts` has rows of piece, codeword and tokens. Each result has an entry for each of MEASURES."""

    def __init__(self, counts: NDArray[np.int64], design: Design, common_length: int) -> None:
        self._design, self._common_length = design, common_length
        units = design.units[counts[0]]
        order = np.argsort(units, kind="stable")
        self._units, self._tokens = units[order], counts[2][order]
        self._codewords, self._columns = np.unique(counts[1][order], return_inverse=True)
        self._log_factorials = np.append(0, np.cumsum(np.log(np.arange(1, self._tokens.sum() + 1))))

    def p_values(self, permutations: int, seed: int) -> list[float]:
        """Two-sided."""
        is_first, strata = self._design.is_first, self._design.strata
        in_strata = np.argsort(strata, kind="stable")
        total = self._pooled(np.ones((1, len(strata)), bool))
        random = np.random.default_rng(seed)
        differences = []
        for done in range(0, permutations + 1, _SPLITS_AT_ONCE):
            splits = np.tile(is_first, (min(_SPLITS_AT_ONCE, permutations + 1 - done), 1))
            shuffled = splits[not done :]  # the very first split stays the true one
            shuffled[:, in_strata] = is_first[np.argsort(strata + random.random(shuffled.shape), axis=1)]
            first = self._pooled(splits)
            differences.append(self._differences(first, total - first))
        found = np.concatenate(differences)
        # Sides of unequal length differ even by chance, so each tail is counted apart.
        tails = np.minimum((found >= found[0] - 1e-9).mean(axis=0), (found <= found[0] + 1e-9).mean(axis=0))
        return [min(2 * float(tail), 1) for tail in tails]

    def errors(self) -> list[tuple[float, int] | None]:
        """The stratified jackknife's standard error, with Satterthwaite's degrees of freedom."""
        is_first, parts, strata = self._design.is_first, self._design.parts, self._design.part_strata
        if min(len(set(parts[side].tolist())) for side in (is_first, ~is_first)) < 2:
            return [None] * len(MEASURES)
        differences = []
        for start in range(0, len(strata), _SPLITS_AT_ONCE):
            kept = parts != np.arange(len(strata))[start : start + _SPLITS_AT_ONCE, None]
            differences.append(self._differences(self._pooled(kept & is_first), self._pooled(kept & ~is_first)))
        found = np.concatenate(differences)
        freedoms = np.bincount(strata)[:, None] - 1
        variances = freedoms * np.array([found[strata == stratum].var(axis=0) for stratum in range(len(freedoms))])
        weights = (variances**2 / np.maximum(freedoms, 1)).sum(axis=0)
        return [
            (float(np.sqrt(variance)), max(int(variance**2 / weight + 1e-9), 1)) if variance > 1e-18 else None
            for variance, weight in zip(variances.sum(axis=0), weights, strict=True)
        ]

    def _differences(self, *sides: NDArray[np.int64]) -> NDArray[np.float64]:
        drawn = np.minimum(self._common_length, np.minimum(*(side.sum(axis=1, keepdims=True) for side in sides)))
        first, second = (_measures(side, drawn, self._codewords, self._log_factorials) for side in sides)
        return first - second

    def _pooled(self, chosen: Flags) -> NDArray[np.int64]:
        """For each row of flags, the counts of those units together."""
        types = len(self._codewords)
        pooled = np.zeros((len(chosen), types))
        for start in range(0, chosen.shape[1], _UNITS_AT_ONCE):
            some = chosen[:, start : start + _UNITS_AT_ONCE].astype(float)
            rows = slice(*np.searchsorted(self._units, [start, start + _UNITS_AT_ONCE]))
            cells = (self._units[rows] - start) * types + self._columns[rows]
            pooled += some @ np.bincount(cells, self._tokens[rows], some.shape[1] * types).reshape(-1, types)
        return pooled.astype(np.int64)


def _measures(
    counts: NDArray[np.int64],
    drawn: NDArray[np.int64],
    codewords: NDArray[np.int64],
    log_factorials: NDArray[np.float64],
) -> NDArray[np.float64]:
    length = counts.sum(axis=1, keepdims=True)
    rest = length - counts
    missed = np.exp(
        np.minimum(
            log_factorials[rest]
            - log_factorials[np.maximum(rest - drawn, 0)]
            - log_factorials[length]
            + log_factorials[length - drawn],
            0,
        )
    )
    shares = counts / length
    return np.column_stack(
        [
            (1 - missed * (rest >= drawn)).sum(axis=1),
            -(shares * np.log2(np.where(counts, shares, 1))).sum(axis=1),
            shares @ np.bitwise_count(codewords),
        ]
    )
