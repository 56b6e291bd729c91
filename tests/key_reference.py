"""The two key models in plain Python, written from docs/method.md and not from the SQL."""

import csv
import math
from collections import Counter, defaultdict
from pathlib import Path

from reference import pitch_classes

with (Path(__file__).parents[1] / "schema" / "reference" / "key_weights.csv").open() as stream:
    WEIGHTS = {
        (row["feature"], row["mode"], int(row["degree"])): float(row["weight"]) for row in csv.DictReader(stream)
    }
KEYS = [(tonic, mode) for mode in ("major", "minor") for tonic in range(12)]


def _shares(words):
    """Each pitch class's share of all that are heard."""
    sets = [set(pitch_classes(word)) for word in words]
    heard = max(sum(map(len, sets)), 1)
    return {root: sum(root in found for found in sets) / heard for root in range(12)}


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


def local_keys(frames, chords, home):
    """From frame to codeword and frame to chord, to frame to key."""
    blocks = sorted({frame // 4 for frame in frames})
    kinds = {"major": "major", "major seventh": "major", "minor": "minor", "minor seventh": "minor"}
    kinds["dominant seventh"] = "dominant"
    chances = {}
    for block in blocks:
        features = defaultdict(Counter, {f"near {home[1]}_home": Counter([home[0]])})
        for name, (before, after) in {"near": (1, 1), "earlier": (4, 0), "later": (0, 4), "wide": (12, 12)}.items():
            stretch = [other for other in blocks if block - before <= other <= block + after]
            for frame in (frame for frame in frames if frame // 4 in stretch):
                for pitch_class in pitch_classes(frames[frame]):
                    features[f"{name} sounding"][pitch_class] += 1 / len(stretch)
                if frame in chords and chords[frame][1] in kinds:
                    features[f"{name} {kinds[chords[frame][1]]}"][chords[frame][0]] += 1 / len(stretch)
        chances[block] = [chance * (chance >= 0.001) for chance in _chances(features)]
    keys = {}
    for block in blocks:
        support = [
            bool(chances[block][key])
            * sum(
                chances[other][key] * (1 + 2 * (abs(other - block) <= 3)) for other in blocks if abs(other - block) <= 8
            )
            for key in range(24)
        ]
        keys[block] = KEYS[support.index(max(support))]
    return {frame: keys[frame // 4] for frame in frames}
