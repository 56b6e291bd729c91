"""Fits the model of a piece's key: a multinomial logistic regression whose weights all tonics share."""

import numpy as np
from network import softmax
from scipy.optimize import minimize

PENALTY = 1e-3
_DEGREES = (np.arange(12)[None] - np.arange(12)[:, None]) % 12


def fit_piece_key(features, keys):
    """From an array of case × pitch class for each feature's name, to the rows of key_weights."""
    scales = {name: 1 if name.endswith("_bass") else 4 for name in features}  # alike for the penalty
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
        {"model": "piece", "feature": name, "mode": mode, "degree": degree, "weight": round(float(weight * scale), 4)}
        for index, (name, scale) in enumerate(scales.items())
        for is_minor, mode in enumerate(("major", "minor"))
        for degree, weight in enumerate(weights[is_minor, index])
    ]
