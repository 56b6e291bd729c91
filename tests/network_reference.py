"""The network that both models are, in plain Python, written from docs/chords.md and not from the SQL."""

import csv
import json
import math
from collections import defaultdict
from pathlib import Path

LAYERS = defaultdict(list)
with (Path(__file__).parents[1] / "schema" / "reference" / "network_weights.csv").open() as stream:
    for row in csv.DictReader(stream):
        LAYERS[row["model"], row["layer"]].append((float(row["bias"]), json.loads(row["weights"])))


def _layer(units, inputs):
    return [bias + sum(w * x for w, x in zip(weights, inputs, strict=True) if x) for bias, weights in units]


def outputs(model, cases, least_chance):
    """From each place's sets and traits, to each of its shortlisted roots' chance and outputs."""
    chances, hidden = {}, {}
    for place, (sets, traits) in cases.items():
        views = [[one[(root + step) % 12] for one in sets for step in range(12)] + traits for root in range(12)]
        odds = [math.exp(_layer(LAYERS[model, "root"], view)[0]) for view in views]
        for root in (root for root in range(12) if odds[root] >= min(least_chance * sum(odds), max(odds))):
            chances[place, root] = odds[root] / sum(odds)
            hidden[place, root] = [max(unit, 0) for unit in _layer(LAYERS[model, "hidden"], views[root])]
    found = defaultdict(dict)
    for (place, root), own in hidden.items():
        around = [unit for step in (-1, 0, 1) for unit in hidden.get((place + step, root), [0] * len(own))]
        context = [max(unit, 0) for unit in _layer(LAYERS[model, "context"], around)]
        found[place][root] = chances[place, root], _layer(LAYERS[model, "output"], context)
    return found
