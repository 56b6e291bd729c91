"""Fits a model as the SQL applies it, for chords, keys and cadences alike, by Adam on the cross-entropy.

A case is a frame or a chord, and its inputs are sets of twelve numbers, one for each pitch class. A linear softmax
shortlists roots. A hidden layer sees the case from each of those. A second, the context layer, sees that and the hidden
units for the same root in the cases before and after, and the output layer sees the second.
"""

from dataclasses import dataclass

import numpy as np

# A batch is made of runs of cases, so that each has its neighbours.
_RUNS, _RUN = 32, 18
_FAINT = 0.03
_TURNS = (np.arange(12)[:, None] + np.arange(12)) % 12


@dataclass
class Cases:
    set_names: list
    # Case × set × pitch class.
    sets: np.ndarray
    trait_names: list
    # Case × trait. A trait is the same from every root.
    traits: np.ndarray
    # Whether each follows the one before.
    follows: np.ndarray


def softmax(scores):
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def _descend(weights, slopes_at, importance, dice, *, steps, rate, decay):
    """Changes the arrays of `weights` in place. Cases are drawn by their importance, and the rate falls to zero."""
    starts = dice.choice(len(importance), (steps, _RUNS, 1), p=importance / importance.sum())
    means, squares = [0 * part for part in weights], [0 * part for part in weights]
    for step, first in enumerate(starts, start=1):
        batch = ((first + np.arange(_RUN) - _RUN // 2) % len(importance)).ravel()
        pace = rate * (1 - step / steps) * min(1, step / 50)
        for part, slope, mean, square in zip(weights, slopes_at(batch), means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            part -= pace * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8) + decay * part)


class Network:
    """With no `least_chance` there is no shortlist, and the root is always 0.

    `dropout` is the share of the sets that each batch goes without.
    """

    def __init__(self, cases, dice, *, least_chance, dropout):
        self.cases, self.dice, self.least_chance, self.dropout = cases, dice, least_chance, dropout
        self.inputs, self.traits = cases.sets.astype(np.uint8), cases.traits.astype(np.float32)
        # Counts over long windows would otherwise swamp the rest.
        self.scale = (1 / np.maximum(self.inputs[::20].std(axis=(0, 2), dtype=np.float32) * 2.5, 1))[:, None]

    def fit(self, roots, classes, extras, importance, *, kinds, extra_kinds, units, steps, rate, decay, lengths=None):
        """A root of -1 has no label. `extras` has a second thing to tell once the root is known, or -1.

        An error counts by its case's length, if `lengths` are given.
        """
        counts = (roots >= 0) * np.float32(1 if lengths is None else lengths)
        if self.least_chance:
            self._fit_roots(roots, importance, steps=min(steps, 1500))
        self._shortlist()
        self.kinds, dice = kinds, self.dice
        outputs = kinds + extra_kinds
        self.weights = [
            dice.normal(0, 0.08, (self.seen.shape[1] + self.traits.shape[1], units)).astype(np.float32),
            np.zeros(units, np.float32),
            dice.normal(0, 0.1, (3 * units, units)).astype(np.float32),
            np.zeros(units, np.float32),
            dice.normal(0, 0.05, (units, outputs)).astype(np.float32),
            np.full(outputs, -np.log(kinds), np.float32),
        ]
        is_inner = np.tile(np.arange(_RUN) % (_RUN - 1) > 0, _RUNS)

        def slopes_at(batch):
            case, root, neighbours, (seen, hidden, around, context), scores = self._forward(batch, self._kept())
            is_right = (root == roots[batch[case]]).nonzero()[0]
            errors = np.zeros_like(scores)
            errors[:, :kinds] = self._chances(batch, case, root, scores)
            errors[is_right, classes[batch[case[is_right]]]] -= 1
            if outputs > kinds:
                told = is_right[extras[batch[case[is_right]]] >= 0]
                errors[told, kinds:] = softmax(scores[told, kinds:])
                errors[told, kinds + extras[batch[case[told]]]] -= 1
            errors *= (is_inner * counts[batch])[case, None] / np.float32(len(batch))
            outer = errors @ self.weights[4].T * (context > 0)
            before, own, after = np.split(outer @ self.weights[2].T, 3, axis=1)
            inner = np.vstack([own, np.zeros_like(own[:1])])
            inner[neighbours[0]] += before
            inner[neighbours[1]] += after
            inner = inner[:-1] * (hidden > 0)
            layers = (seen, inner), (around, outer), (context, errors)
            return [slope for given, blame in layers for slope in (given.T @ blame, blame.sum(axis=0))]

        _descend(self.weights, slopes_at, importance, dice, steps=steps, rate=rate, decay=decay)
        self._prune()
        return self

    def _prune(self):
        """Decay leaves some units with no weights to speak of, which would still cost the SQL its time."""
        hidden, hidden_bias, context, context_bias, output, _ = self.weights
        first, second = (np.linalg.norm(weights, axis=0) > _FAINT for weights in (hidden, context))
        context = context[np.tile(first, 3)][:, second]
        self.weights[:5] = hidden[:, first], hidden_bias[first], context, context_bias[second], output[second]

    def _kept(self):
        """The scale of each set for one batch."""
        return self.scale * (self.dice.random(self.scale.shape) >= self.dropout) / np.float32(1 - self.dropout)

    def _fit_roots(self, roots, importance, steps):
        self.root_weights = np.zeros(self.inputs.shape[1:], np.float32)

        def slopes_at(batch):
            batch = batch[roots[batch] >= 0]
            inputs = (self.inputs[batch] * self._kept()).reshape(len(batch), self.inputs[0].size)
            errors = self._root_chances(inputs) - np.eye(12, dtype=np.float32)[roots[batch]]
            slopes = (errors.T @ inputs).reshape(12, -1, 12) / max(len(batch), 1)
            return [np.take_along_axis(slopes, _TURNS[:, None], axis=2).sum(axis=0)]

        _descend([self.root_weights], slopes_at, importance, self.dice, steps=steps, rate=0.02, decay=0.01)

    def _root_chances(self, inputs):
        return softmax(inputs @ self.root_weights[:, np.argsort(_TURNS)].transpose(0, 2, 1).reshape(-1, 12))

    def _shortlist(self):
        if self.least_chance:
            parts = np.array_split(self.inputs, len(self.inputs) // 10_000 + 1)
            self.chances = np.vstack([self._root_chances((part * self.scale).reshape(len(part), -1)) for part in parts])
        else:
            self.chances = np.eye(12, dtype=np.float32)[np.zeros(len(self.inputs), int)]
        self.is_listed = self.chances >= np.minimum(self.least_chance or 1, self.chances.max(axis=1, keepdims=True))
        self.rows = np.cumsum(self.is_listed).reshape(self.is_listed.shape) - 1
        case, roots = self.is_listed.nonzero()
        self.seen = np.empty((len(case), self.inputs[0].size), self.inputs.dtype)
        for root in range(12):
            own = roots == root
            self.seen[own] = self.inputs[case[own]][:, :, _TURNS[root]].reshape(-1, self.seen.shape[1])

    def _forward(self, batch, scale):
        case, root = self.is_listed[batch].nonzero()
        turned = self.seen[self.rows[batch[case], root]] * np.repeat(scale, 12)
        seen = np.hstack([turned, self.traits[batch[case]]])
        hidden = np.maximum(seen @ self.weights[0] + self.weights[1], 0)
        # Where each root of each case stands among the rows; -1 is a row of zeros.
        rows = np.full((len(batch) + 1, 12), -1)
        rows[case, root] = np.arange(len(case))
        follows = np.append(self.cases.follows[batch], False)
        neighbours = (
            np.where(follows[case], rows[case - 1, root], -1),
            np.where(follows[case + 1], rows[case + 1, root], -1),
        )
        padded = np.vstack([hidden, np.zeros_like(hidden[:1])])
        around = np.hstack([padded[neighbours[0]], hidden, padded[neighbours[1]]])
        context = np.maximum(around @ self.weights[2] + self.weights[3], 0)
        return case, root, neighbours, (seen, hidden, around, context), context @ self.weights[4] + self.weights[5]

    def _chances(self, batch, case, root, scores):
        """Listed root × class. The roots that are not listed count with their linear chances."""
        odds = np.exp(np.minimum(scores[:, : self.kinds], 50)) * self.chances[batch[case], root, None]
        rest = np.maximum(1 - (self.chances[batch] * self.is_listed[batch]).sum(axis=1), 1e-6)
        return odds / (np.bincount(case, odds.sum(axis=1), len(batch)) + rest).astype(np.float32)[case, None]

    def answers(self):
        """Each case with each of its listed roots, and the outputs. The SQL must give the same."""
        case, root, *_, scores = self._forward(np.arange(len(self.inputs)), self.scale)
        return case, root, scores

    def as_rows(self, model):
        """For the table _network_weights."""

        def of_sets(weights):
            return dict(zip(self.cases.set_names, weights.reshape(-1, 12) * self.scale, strict=True))

        def of_hidden(weights):
            sets, traits = np.split(weights, [self.seen.shape[1]])
            return of_sets(sets) | dict(zip(self.cases.trait_names, traits[:, None], strict=True))

        layers = {
            "root": [of_sets(self.root_weights)] if self.least_chance else [],
            "hidden": [of_hidden(weights) for weights in self.weights[0].T],
            "context": [{"hidden": weights} for weights in self.weights[2].T],
            "output": [{"context": weights} for weights in self.weights[4].T],
        }
        for layer, biases in zip(("hidden", "context", "output"), self.weights[1::2], strict=True):
            for inputs, bias in zip(layers[layer], biases, strict=True):
                inputs["bias"] = [bias]
        return [
            {"model": model, "layer": layer, "unit": unit, "input": name, "weights": list(map(_short, weights))}
            for layer, units in layers.items()
            for unit, inputs in enumerate(units, start=1)
            for name, weights in inputs.items()
        ]


def _short(weight):
    return round(float(weight), 4)
