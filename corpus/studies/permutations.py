"""A permutation test of two groups' vocabularies that shuffles whole pieces, since a piece's tokens hang together."""

import numpy as np
from numpy.typing import NDArray

MEASURES = ("rarefied_types", "entropy", "filling")

_SPLITS_AT_ONCE = 250
_PIECES_AT_ONCE = 1000


def p_values(
    counts: NDArray[np.int64], first_size: int, common_length: int, permutations: int, seed: int
) -> list[float]:
    """Two-sided, for each of MEASURES. `counts` has rows of piece, codeword and tokens, in the order of the pieces,
    which are numbered from 0 with the first side's first.
    """
    pieces, codewords, tokens = counts
    codewords, columns = np.unique(codewords, return_inverse=True)
    size = int(pieces[-1]) + 1
    total = np.bincount(columns, tokens).astype(np.int64)
    log_factorials = np.append(0, np.cumsum(np.log(np.arange(1, total.sum() + 1))))
    random = np.random.default_rng(seed)
    differences = []
    for done in range(0, permutations + 1, _SPLITS_AT_ONCE):
        splits = np.tile(np.arange(size) < first_size, (min(_SPLITS_AT_ONCE, permutations + 1 - done), 1))
        shuffled = splits[not done :]  # the very first split stays the true one
        random.permuted(shuffled, axis=1, out=shuffled)
        first = _pooled(splits, pieces, columns, tokens, len(codewords))
        sides = first, total - first
        drawn = np.minimum(common_length, np.minimum(*(side.sum(axis=1, keepdims=True) for side in sides)))
        differences.append(np.subtract(*(_measures(side, drawn, codewords, log_factorials) for side in sides)))
    found = np.concatenate(differences)
    # Sides of unequal length differ even by chance, so each tail is counted apart.
    tails = np.minimum((found >= found[0] - 1e-9).mean(axis=0), (found <= found[0] + 1e-9).mean(axis=0))
    return [min(2 * float(tail), 1) for tail in tails]


def _pooled(
    splits: NDArray[np.bool_],
    pieces: NDArray[np.int64],
    columns: NDArray[np.intp],
    tokens: NDArray[np.int64],
    types: int,
) -> NDArray[np.int64]:
    pooled = np.zeros((len(splits), types))
    for start in range(0, splits.shape[1], _PIECES_AT_ONCE):
        some = splits[:, start : start + _PIECES_AT_ONCE].astype(float)
        rows = slice(*np.searchsorted(pieces, [start, start + _PIECES_AT_ONCE]))
        matrix = np.zeros((some.shape[1], types))
        matrix[pieces[rows] - start, columns[rows]] = tokens[rows]
        pooled += some @ matrix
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
