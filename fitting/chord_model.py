"""Fits the model of chords, as sql/v1/04_chords applies it, by Adam on the cross-entropy."""

import numpy as np

HIDDEN_UNITS, QUALITIES, SHORTLIST, LEAST_CHANCE = 24, 12, 4, 0.1
_BATCH = 512
# For each root, the places of the inputs as seen from it.
_TURNS = (np.arange(0, 192, 12)[:, None] + (np.arange(12)[:, None, None] + np.arange(12)) % 12).reshape(12, 192)


def softmax(scores):
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def descend(weights, slopes_at, cases, *, epochs, rate, decay):
    """Changes the arrays of `weights` in place. The rate falls to zero."""
    dice = np.random.default_rng(0)
    means, squares = [0 * part for part in weights], [0 * part for part in weights]
    batches = np.concatenate([dice.permutation(cases)[: cases // _BATCH * _BATCH] for _ in range(epochs)])
    batches = batches.reshape(-1, _BATCH)
    for step, batch in enumerate(batches, start=1):
        pace = rate * (1 - step / len(batches)) * min(1, step / 50)
        for part, slope, mean, square in zip(weights, slopes_at(batch), means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            part -= pace * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8) + decay * part)


def fit_chords(sets, roots, qualities):
    """From each frame's sixteen codewords, its root and its quality counted from 0, to the rows of _chord_weights."""
    inputs = ((sets[:, :, None] >> np.arange(11, -1, -1)) & 1).reshape(len(sets), -1).astype(np.float32)
    root_weights = _fit_roots(inputs, roots)
    hidden, hidden_bias, output, output_bias = _fit_network(inputs, roots, qualities, root_weights)
    layers = {
        "root": ([root_weights], [0]),
        "hidden": (hidden.T, hidden_bias),
        "quality": (output.T, output_bias),
    }
    return [
        {"layer": layer, "unit": unit, "bias": round(float(bias), 3), "weights": [round(float(one), 3) for one in row]}
        for layer, units in layers.items()
        for unit, (row, bias) in enumerate(zip(*units, strict=True), start=1)
    ]


def _root_chances(inputs, weights):
    return softmax(inputs @ weights[np.argsort(_TURNS, axis=1)].T)


def _fit_roots(inputs, roots):
    weights = np.zeros(inputs.shape[1], np.float32)

    def slopes_at(batch):
        errors = _root_chances(inputs[batch], weights) - np.eye(12, dtype=np.float32)[roots[batch]]
        return [np.take_along_axis(errors.T @ inputs[batch], _TURNS, axis=1).sum(axis=0) / len(batch)]

    descend([weights], slopes_at, len(inputs), epochs=2, rate=0.02, decay=0)
    return weights


def _fit_network(inputs, roots, qualities, root_weights):
    """The last class stands for all the roots that are not on the shortlist."""
    chances = _root_chances(inputs, root_weights)
    listed = np.argsort(-chances, axis=1)[:, :SHORTLIST]
    chances = np.take_along_axis(chances, listed, axis=1)
    is_used = (chances >= LEAST_CHANCE) | (np.arange(SHORTLIST) == 0)
    rest = np.log(np.maximum(1 - (chances * is_used).sum(axis=1, keepdims=True), 1e-6))
    is_right = (listed == roots[:, None]) & is_used
    classes = np.where(is_right.any(axis=1), is_right.argmax(axis=1) * QUALITIES + qualities, SHORTLIST * QUALITIES)
    dice = np.random.default_rng(1)
    hidden = dice.normal(0, 0.08, (inputs.shape[1], HIDDEN_UNITS)).astype(np.float32)
    output = dice.normal(0, 0.1, (HIDDEN_UNITS, QUALITIES)).astype(np.float32)
    hidden_bias, output_bias = np.zeros(HIDDEN_UNITS, np.float32), np.full(QUALITIES, -2.5, np.float32)

    def slopes_at(batch):
        case, place = np.nonzero(is_used[batch])
        seen = inputs[batch[case, None], _TURNS[listed[batch[case], place]]]
        sensed = np.maximum(seen @ hidden + hidden_bias, 0)
        scores = np.full((len(batch), SHORTLIST, QUALITIES), -99, np.float32)
        scores[case, place] = sensed @ output + output_bias + np.log(chances[batch[case], place, None])
        errors = softmax(np.hstack([scores.reshape(len(batch), -1), rest[batch]]))
        errors[np.arange(len(batch)), classes[batch]] -= 1
        errors = errors[:, :-1].reshape(scores.shape)[case, place] / len(batch)
        inner = errors @ output.T * (sensed > 0)
        return seen.T @ inner, inner.sum(axis=0), sensed.T @ errors, errors.sum(axis=0)

    weights = [hidden, hidden_bias, output, output_bias]
    descend(weights, slopes_at, len(inputs), epochs=16, rate=0.012, decay=0.03)
    return weights
