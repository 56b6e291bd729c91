"""Fits a model as the SQL applies it, for chords and for keys alike, by Adam on the cross-entropy.

A case is a frame or a chord, and its inputs are sets of twelve numbers, one for each pitch class. A linear softmax
shortlists roots. A hidden layer sees the case from each of those. A second, the context layer, sees that and the hidden
units for the same root in the cases before and after, and the output layer sees the second.
"""

import numpy as np

SHORTLIST = 4
# A batch is made of runs of cases, so that each has its neighbours.
_RUNS, _RUN = 32, 18
_TURNS = (np.arange(12)[:, None] + np.arange(12)) % 12


def softmax(scores):
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def _descend(weights, slopes_at, importance, *, steps, rate, decay):
    """Changes the arrays of `weights` in place. Cases are drawn by their importance, and the rate falls to zero."""
    dice = np.random.default_rng(0)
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
    """`inputs` is case × set × pitch class, and `traits` case × further inputs, which are the same from every root.

    `follows` says of each case whether it follows the one before. `dropout` is the share of the sets that each batch
    goes without.
    """

    def __init__(self, inputs, traits, follows, *, least_chance, dropout):
        self.least_chance, self.dropout = least_chance, dropout
        self.inputs, self.traits, self.follows = inputs.astype(np.uint8), traits.astype(np.float32), follows
        # Counts over long windows would otherwise swamp the rest.
        self.scale = (1 / np.maximum(inputs[::20].std(axis=(0, 2), dtype=np.float32) * 2.5, 1))[:, None]

    def fit(self, roots, classes, extras, importance, *, units, steps, rate, decay, lengths=None):
        """A root of -1 has no label. `extras` has a second thing to tell once the root is known, or -1.

        An error counts by its case's length, if `lengths` are given.
        """
        counts = (roots >= 0) * np.float32(1 if lengths is None else lengths)
        self._fit_roots(roots, importance)
        self._shortlist()
        kinds, dice = classes.max() + 1, np.random.default_rng(1)
        self.kinds, outputs = kinds, kinds + extras.max() + 1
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
            case, place, neighbours, (seen, hidden, around, context), scores = self._forward(batch, self._kept(dice))
            is_right = (self.listed[batch[case], place] == roots[batch[case]]).nonzero()[0]
            errors = np.zeros_like(scores)
            errors[:, :kinds] = self._chances(batch, case, place, scores)[case, place]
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

        _descend(self.weights, slopes_at, importance, steps=steps, rate=rate, decay=decay)
        return self

    def _kept(self, dice):
        """The scale of each set for one batch."""
        return self.scale * (dice.random(self.scale.shape) >= self.dropout) / np.float32(1 - self.dropout)

    def _fit_roots(self, roots, importance):
        self.root_weights, dice = np.zeros(self.inputs.shape[1:], np.float32), np.random.default_rng(2)

        def slopes_at(batch):
            batch = batch[roots[batch] >= 0]
            inputs = (self.inputs[batch] * self._kept(dice)).reshape(len(batch), -1)
            errors = self._root_chances(inputs) - np.eye(12, dtype=np.float32)[roots[batch]]
            slopes = (errors.T @ inputs).reshape(12, -1, 12)
            return [np.take_along_axis(slopes, _TURNS[:, None], axis=2).sum(axis=0) / len(batch)]

        _descend([self.root_weights], slopes_at, importance, steps=1500, rate=0.02, decay=0.01)

    def _root_chances(self, inputs):
        return softmax(inputs @ self.root_weights[:, np.argsort(_TURNS)].transpose(0, 2, 1).reshape(-1, 12))

    def _shortlist(self):
        parts = np.array_split(self.inputs, 50)
        chances = np.vstack([self._root_chances((part * self.scale).reshape(len(part), -1)) for part in parts])
        self.listed = np.argsort(-chances, axis=1)[:, :SHORTLIST]
        self.chances = np.take_along_axis(chances, self.listed, axis=1)
        self.is_used = (self.chances >= self.least_chance) | (np.arange(SHORTLIST) == 0)
        self.rows = np.cumsum(self.is_used).reshape(self.is_used.shape) - 1
        case, place = self.is_used.nonzero()
        self.seen = np.empty((len(case), self.inputs[0].size), self.inputs.dtype)
        for root in range(12):
            own = self.listed[case, place] == root
            self.seen[own] = self.inputs[case[own]][:, :, _TURNS[root]].reshape(-1, self.seen.shape[1])

    def _forward(self, batch, scale):
        case, place = self.is_used[batch].nonzero()
        roots = self.listed[batch[case], place]
        turned = self.seen[self.rows[batch[case], place]] * np.repeat(scale, 12)
        seen = np.hstack([turned, self.traits[batch[case]]])
        hidden = np.maximum(seen @ self.weights[0] + self.weights[1], 0)
        # Where each root of each case stands among the rows; -1 is a row of zeros.
        rows = np.full((len(batch) + 1, 12), -1)
        rows[case, roots] = np.arange(len(case))
        follows = np.append(self.follows[batch], False)
        neighbours = (
            np.where(follows[case], rows[case - 1, roots], -1),
            np.where(follows[case + 1], rows[case + 1, roots], -1),
        )
        padded = np.vstack([hidden, np.zeros_like(hidden[:1])])
        around = np.hstack([padded[neighbours[0]], hidden, padded[neighbours[1]]])
        context = np.maximum(around @ self.weights[2] + self.weights[3], 0)
        return case, place, neighbours, (seen, hidden, around, context), context @ self.weights[4] + self.weights[5]

    def _chances(self, batch, case, place, scores):
        """Case × place on the shortlist × class. The roots that are not listed count with their linear chances."""
        odds = np.zeros((len(batch), SHORTLIST, self.kinds), np.float32)
        odds[case, place] = np.exp(np.minimum(scores[:, : self.kinds], 50)) * self.chances[batch[case], place, None]
        rest = np.maximum(1 - (self.chances[batch] * self.is_used[batch]).sum(axis=1), 1e-6)
        return odds / (odds.sum(axis=(1, 2)) + rest)[:, None, None]

    def as_rows(self, model):
        """For the table _network_weights."""
        scale = np.repeat(self.scale, 12)
        layers = {
            "root": ([np.append(self.root_weights.ravel() * scale, np.zeros(self.traits.shape[1]))], [0]),
            "hidden": (self.weights[0].T * np.append(scale, np.ones(self.traits.shape[1])), self.weights[1]),
            "context": (self.weights[2].T, self.weights[3]),
            "output": (self.weights[4].T, self.weights[5]),
        }
        return [
            {"model": model, "layer": layer, "unit": unit, "bias": _short(bias), "weights": list(map(_short, row))}
            for layer, units in layers.items()
            for unit, (row, bias) in enumerate(zip(*units, strict=True), start=1)
        ]


def _short(weight):
    return round(float(weight), 4)
