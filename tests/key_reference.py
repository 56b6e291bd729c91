"""The two key models in plain Python, written from docs/method.md and not from the SQL."""

import csv
import math
from collections import Counter, defaultdict
from itertools import groupby
from pathlib import Path
from statistics import mean

from chord_reference import TONES
from network_reference import outputs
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


def _held_chords(chords):
    """The frames of each chord, which ends at a barline of 4/4 or a rest."""

    def sameness(numbered):
        place, frame = numbered
        return frame - place, frame // 4, chords[frame][0], chords[frame][1].replace("six-four", "major")

    return [[frame for _, frame in run] for _, run in groupby(enumerate(sorted(chords)), sameness)]


def _cases(held, frames, chords, home):
    roots = [chords[some[0]][0] for some in held]
    triads = [TONES[chords[some[0]][1]][:3] for some in held]
    heard = [{one for frame in some for one in pitch_classes(frames[frame])} for some in held]
    count = len(held)
    kinds = [
        heard,
        *(
            [{root} if triad == kind else () for root, triad in zip(roots, triads, strict=True)]
            for kind in ((0, 4, 7), (0, 3, 7))
        ),
        [{root} if chords[some[0]][1] == "dominant seventh" else () for root, some in zip(roots, held, strict=True)],
    ]
    kinds = dict(zip(("heard", "major", "minor", "dominant"), kinds, strict=True))
    of_piece = {
        "chords in piece": math.log(min(max(count, 30), 2000)) - 5,
        "pace of piece": 2 * math.log(mean(map(len, held))) - 1,
        "filling of piece": 2 * (mean(map(len, heard)) - 4),
        "confidence of piece": 4 * mean(mean(chords[frame][3] for frame in some) for some in held) - 3,
    }
    stretches = [("heard", "near", 10, 3), ("heard", "far", 31, 1), *((name, "close", 3, 3) for name in kinds)]
    for n in range(count):
        sets = {name: Counter(kind[n]) for name, kind in kinds.items()} | {"bass": Counter([chords[held[n][0]][2]])}
        for mode in ("major", "minor"):
            sets[f"{mode} home"] = Counter([home[0]] * (home[1] == mode))
            sets |= {
                f"{mode} {step:+}": Counter(kinds[mode][n + step] if 0 <= n + step < count else ()) for step in (-1, 1)
            }
        for name, width, reach, most in stretches:
            sides = {"before": range(max(n - reach, 0), n), "after": range(n + 1, min(n + reach + 1, count))}
            for side, others in sides.items():
                sets[f"{name} {width} {side}"] = Counter(
                    one for other in others for one in [*kinds[name][other]] * min(len(held[other]), most)
                )
        share = (n + 1) / count
        of_place = {
            "place": 4 * share - 2,
            "from middle": abs(8 * share - 4) - 2,
            "from start": math.log(min(n + 1, 32)) - 3,
            "from end": math.log(min(count - n, 32)) - 3,
            "length": math.log(min(len(held[n]), 8)),
        }
        yield n, (sets, of_piece | of_place)


def local_keys(frames, chords, home):
    """From frame to codeword and frame to chord, to frame to key."""
    held = _held_chords(chords)
    chances, steadiness, slow = defaultdict(dict), 0, min(len(held) / 400, 1) ** 2
    for place, roots in outputs("keys", dict(_cases(held, frames, chords, home)), 0.03).items():
        odds = {
            key: chance * math.exp(score)
            for root, (chance, scores) in roots.items()
            for key, score in zip([(root, "major"), ((root + 9) % 12, "minor")], scores, strict=False)
        }
        chances[place] = {key: odd / sum(odds.values()) for key, odd in odds.items()}
        for root, (_, (_, _, brief, lasting)) in roots.items():
            chance = chances[place][root, "major"] + chances[place][(root + 9) % 12, "minor"]
            steadiness += chance / (1 + math.exp(brief - lasting)) / len(held)

    def support(key, place):
        def within(reach):
            return sum(chances[other].get(key, 0) for other in range(len(held)) if abs(other - place) <= reach)

        rarity = (within(len(held)) / len(held) + 0.02) ** (-0.4 * (1 - steadiness) * (1 - slow))
        return rarity * (2 * within(0) + within(1) + slow * (within(8) / 2 + within(32) / 4))

    chosen = [max(chances[place], key=lambda key: support(key, place)) for place in range(len(held))]
    runs = [(key, len(list(run))) for key, run in groupby(chosen)]
    least = max(8 * slow, 1 + min(24 * steadiness**2, len(held) / 6))
    current = next((key for key, length in runs if length >= least), chosen[0])
    starts, place = {}, 0
    for key, length in runs:
        starts[held[place][0]] = current = key if length >= least else current
        place += length
    return {frame: starts[max(start for start in starts if start <= frame)] for frame in frames}
