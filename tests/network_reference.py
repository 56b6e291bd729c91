"""The network that all three models are, in plain Python, written from docs/chords.md and not from the SQL."""

import csv
import json
import math
from collections import defaultdict
from pathlib import Path

LAYERS = defaultdict(lambda: defaultdict(dict))
with (Path(__file__).parents[1] / "schema" / "reference" / "network_weights.csv").open() as stream:
    for row in csv.DictReader(stream):
        LAYERS[row["model"], row["layer"]][int(row["unit"])][row["input"]] = json.loads(row["weights"])


def _layer(model, layer, inputs):
    inputs = inputs | {"bias": [1]}
    return [
        sum(w * x for name, weights in unit.items() for w, x in zip(weights, inputs[name], strict=True) if x)
        for unit in LAYERS[model, layer].values()
    ]


def outputs(model, cases, least_chance=None):
    """From each place's sets and traits, by name, to each of its shortlisted roots' chance and outputs.

    With no `least_chance`, the root is 0.
    """
    chances, hidden = {}, {}
    for place, (sets, traits) in cases.items():
        views = [
            {name: [one[(root + step) % 12] for step in range(12)] for name, one in sets.items()}
            | {name: [value] for name, value in traits.items()}
            for root in range(12 if least_chance else 1)
        ]
        assert views[0].keys() | {"bias"} == LAYERS[model, "hidden"][1].keys()
        odds = [math.exp(sum(_layer(model, "root", view))) for view in views]
        for root, view in enumerate(views):
            if odds[root] >= min((least_chance or 1) * sum(odds), max(odds)):
                chances[place, root] = odds[root] / sum(odds)
                hidden[place, root] = [max(unit, 0) for unit in _layer(model, "hidden", view)]
    found = defaultdict(dict)
    for (place, root), own in hidden.items():
        around = [unit for step in (-1, 0, 1) for unit in hidden.get((place + step, root), [0] * len(own))]
        context = [max(unit, 0) for unit in _layer(model, "context", {"hidden": around})]
        found[place][root] = chances[place, root], _layer(model, "output", {"context": context})
    return found
