"""The model of chords in plain Python, for MIDI in 4/4, written from docs/chords.md and not from the SQL."""

import csv
import json
import math
from collections import defaultdict
from pathlib import Path

TONES = {
    "major": (0, 4, 7),
    "minor": (0, 3, 7),
    "dominant seventh": (0, 4, 7, 10),
    "diminished": (0, 3, 6),
    "diminished seventh": (0, 3, 6, 9),
    "minor seventh": (0, 3, 7, 10),
    "half-diminished seventh": (0, 3, 6, 10),
    "major seventh": (0, 4, 7, 11),
    "augmented": (0, 4, 8),
    "Italian sixth": (0, 2, 6),
    "French sixth": (0, 4, 6, 10),
    "German sixth": (0, 2, 6, 9),
}
LAYERS = defaultdict(list)
with (Path(__file__).parents[1] / "schema" / "reference" / "chord_weights.csv").open() as stream:
    for row in csv.DictReader(stream):
        LAYERS[row["layer"]].append((float(row["bias"]), json.loads(row["weights"])))


def codeword(root, quality):
    return sum(2048 >> (root + tone) % 12 for tone in TONES[quality])


def _layer(name, inputs):
    return [bias + sum(w * x for w, x in zip(weights, inputs, strict=True) if x) for bias, weights in LAYERS[name]]


def _sets(notes, frames, ppq):
    """For each frame, its sixteen sets of pitch classes."""
    inside = defaultdict(list)
    for pitch, start, end in notes:
        for frame in range(start // ppq, math.ceil(end / ppq)):
            if frame in frames:
                inside[frame].append((pitch, start - frame * ppq, end - frame * ppq))

    def sounding(some, least=ppq / 10 + 0.01):
        ticks = defaultdict(int)
        for frame in some:
            for pitch, start, end in inside[frame]:
                ticks[frame, pitch % 12] += min(end, ppq) - max(start, 0)
        return {pitch_class for (_, pitch_class), length in ticks.items() if length >= least}

    def lowest(some):
        return {min(some)[0] % 12} if some else set()

    for frame in frames:
        opening = [note for note in inside[frame] if note[1] < ppq / 12 < note[2]]
        downbeat = frame - frame % 4
        yield (
            frame,
            [
                sounding([frame]),
                sounding([frame], ppq / 2),
                {pitch % 12 for pitch, _, _ in opening},
                {pitch % 12 for pitch, start, _ in opening if start > -ppq / 12},
                lowest(opening),
                lowest(inside[frame]),
                *(sounding([frame + step]) for step in (-2, -1, 1, 2)),
                *(lowest(inside[frame + step]) for step in (-1, 1)),
                sounding(range(frame - 4, frame + 5)),
                sounding(range(downbeat, frame)),
                sounding(range(frame + 1, downbeat + 4)),
                lowest([note for earlier in range(downbeat, frame + 1) for note in inside[earlier]]),
            ],
        )


def chords(notes, frames, ppq=480):
    """From notes, and frame to codeword, to each sounding frame's root, quality and confidence, without keys."""
    found = {}
    for frame, sets in _sets(notes, frames, ppq):
        views = [[(root + step) % 12 in one for one in sets for step in range(12)] for root in range(12)]
        odds = [math.exp(_layer("root", view)[0]) for view in views]
        chances = [odd / sum(odds) for odd in odds]
        listed = [root for root in range(12) if chances[root] >= min(0.1, max(chances))]
        scores = {
            (root, quality): chances[root] * math.exp(score)
            for root in listed
            for quality, score in zip(
                TONES, _layer("quality", [max(unit, 0) for unit in _layer("hidden", views[root])]), strict=True
            )
        }
        best = max(scores, key=scores.get)
        if frames[frame]:
            found[frame] = (*best, scores[best] / (sum(scores.values()) + 1 - sum(chances[root] for root in listed)))
    return found
