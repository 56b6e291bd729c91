"""The two key models in plain Python, written from docs/method.md and not from the SQL."""

import csv
import math
from pathlib import Path

from reference import pitch_classes

with (Path(__file__).parents[1] / "schema" / "reference" / "key_weights.csv").open() as stream:
    WEIGHTS = {
        (row["feature"], row["mode"], int(row["degree"])): float(row["weight"]) for row in csv.DictReader(stream)
    }
KEYS = [(tonic, mode) for mode in ("major", "minor") for tonic in range(12)]


def _shares(words, shape=(0,)):
    """For each pitch class, how often the shape stands on it, over all the pitch classes heard."""
    sets = [set(pitch_classes(word)) for word in words]
    heard = max(sum(map(len, sets)), 1)
    return {root: sum({(root + step) % 12 for step in shape} <= found for found in sets) / heard for root in range(12)}


def _chances(features):
    odds = [
        math.exp(
            sum(
                value * WEIGHTS[name, mode, (root - tonic) % 12]
                for name, values in features.items()
                for root, value in values.items()
            )
        )
        for tonic, mode in KEYS
    ]
    return [odd / sum(odds) for odd in odds]


def piece_key(words, notes, ppq):
    onset, release = min(start for _, start, _ in notes), max(end for *_, end in notes)
    stretches = {
        "whole": words,
        "first_8": words[:8],
        "first_32": words[:32],
        "last_32": words[-32:],
        "last_2": words[-2:],
    }
    chances = _chances(
        {name: _shares(stretch) for name, stretch in stretches.items()}
        | {"opening_bass": {min(pitch for pitch, start, _ in notes if start < onset + ppq) % 12: 1}}
        | {"closing_bass": {min(pitch for pitch, _, end in notes if end > release - ppq) % 12: 1}}
    )
    return KEYS[chances.index(max(chances))]


def local_keys(frames, home):
    """From frame to codeword, to frame to key."""
    chances = {}
    for block in {frame // 4 for frame in frames}:

        def around(before, after, block=block):
            return [word for frame, word in frames.items() if block - before <= frame // 4 <= block + after]

        windows = {"near": (1, 1), "earlier": (4, 0), "later": (0, 4), "wide": (12, 12)}
        chords = {"major_triad": (0, 4, 7), "minor_triad": (0, 3, 7), "seventh": (0, 4, 10)}
        chances[block] = _chances(
            {name: _shares(around(*window)) for name, window in windows.items()}
            | {name: _shares(around(2, 2), shape) for name, shape in chords.items()}
            | {f"{home[1]}_home": {home[0]: 1}}
        )
    keys = {}
    for block in chances:
        support = [sum(chances[other][key] for other in chances if abs(other - block) <= 4) for key in range(24)]
        keys[block] = KEYS[support.index(max(support))]
    return {frame: keys[frame // 4] for frame in frames}
