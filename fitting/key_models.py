"""Fits the two key models: multinomial logistic regressions whose weights all tonics share."""

import numpy as np
from chord_model import softmax
from scipy.optimize import minimize

PENALTY = 1e-3
# Blocks before and after, as in _block_keys.sql.
STRETCHES = {"near": (1, 1), "earlier": (4, 0), "later": (0, 4), "wide": (12, 12)}
_DEGREES = (np.arange(12)[None] - np.arange(12)[:, None]) % 12


def _scale(model, name):
    """Puts the features on a like scale for the penalty."""
    return 1 if name.endswith(("_bass", "_home")) else {"piece": 4, "local": 0.5}[model]


def fit_keys(model, features, keys):
    """From an array of case × pitch class for each feature's name, to the rows of key_weights."""
    scales = {name: _scale(model, name) for name in features}
    cases = np.hstack([values * scales[name] for name, values in features.items()]).astype(np.float32)
    size, rows = 24 * len(features), np.arange(len(keys))
    shared = np.arange(size).reshape(2, -1, 12)[:, :, _DEGREES].transpose(1, 3, 0, 2).reshape(-1, 24)

    def loss(weights):
        chances = softmax((cases @ weights[shared].astype(np.float32)).astype(float))
        value = -np.log(chances[rows, keys]).mean() + PENALTY * weights @ weights
        chances[rows, keys] -= 1
        slopes = np.bincount(shared.ravel(), (cases.T @ chances.astype(np.float32)).ravel(), size) / len(keys)
        return value, slopes + 2 * PENALTY * weights

    weights = minimize(loss, np.zeros(size), jac=True, method="L-BFGS-B", options={"maxiter": 100}).x.reshape(2, -1, 12)
    return [
        {"model": model, "feature": name, "mode": mode, "degree": degree, "weight": round(float(weight * scale), 4)}
        for index, (name, scale) in enumerate(scales.items())
        for is_minor, mode in enumerate(("major", "minor"))
        for degree, weight in enumerate(weights[is_minor, index])
    ]


def in_stretches(features, pieces):
    """The means of the blocks' features over each stretch. `pieces` has each block's piece, in order."""
    places = np.arange(len(pieces))
    first, last = np.searchsorted(pieces, pieces), np.searchsorted(pieces, pieces, side="right")
    means = {}
    for name, values in features.items():
        sums = np.vstack([np.zeros(12), values.cumsum(axis=0)])
        for stretch, (before, after) in STRETCHES.items():
            start, end = np.maximum(places - before, first), np.minimum(places + after + 1, last)
            if stretch == "near" or not name.endswith("_home"):  # which is the same in all
                means[f"{stretch} {name}"] = (sums[end] - sums[start]) / (end - start)[:, None]
    return means
