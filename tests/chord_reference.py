"""The model of chords in plain Python, for MIDI in 4/4, written from docs/chords.md and not from the SQL."""

import math
from collections import Counter, defaultdict

from network_reference import outputs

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
    "suspended second": (0, 2, 7),
    "suspended fourth": (0, 5, 7),
    "six-four": (0, 4, 7),
}


def codeword(root, quality):
    return sum(2048 >> (root + tone) % 12 for tone in TONES[quality])


def _sets(notes, frames, ppq):
    """For each frame, its 21 sets of pitch classes."""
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
        pitches = {pitch for pitch, _, _ in inside[frame]}
        downbeat = frame - frame % 4
        size = 3 if min(max(frames) - downbeat, 3) == 2 else 2  # a last bar may end after three beats
        group = range(frame - frame % 4 % size, frame - frame % 4 % size + size)
        yield (
            frame,
            [
                sounding([frame]),
                sounding([frame], ppq / 2),
                {pitch % 12 for pitch, _, _ in opening},
                {pitch % 12 for pitch, start, _ in opening if start > -ppq / 12},
                {one % 12 for one in pitches for other in pitches if other > one and (other - one) % 12 == 0},
                {max(pitches) % 12} if pitches else set(),
                lowest(opening),
                lowest(inside[frame]),
                *(sounding([frame + step]) for step in (-2, -1, 1, 2)),
                *(lowest(inside[frame + step]) for step in (-1, 1)),
                sounding(range(frame - 4, frame + 5)),
                sounding(range(downbeat, frame)),
                sounding(range(frame + 1, downbeat + 4)),
                lowest([note for earlier in range(downbeat, frame + 1) for note in inside[earlier]]),
                sounding(range(group[0], frame)),
                sounding(group),
                lowest([note for other in group for note in inside[other]]),
            ],
        )


def chords(notes, frames, ppq=480):
    """From notes, and frame to codeword, to each sounding frame's root, quality, bass and confidence, without keys."""
    cases = {frame: ([Counter(one) for one in sets], []) for frame, sets in _sets(notes, frames, ppq) if frames[frame]}
    best = {}
    for frame, roots in outputs("chords", cases, 0.1).items():
        odds = {
            (root, quality): chance * math.exp(score)
            for root, (chance, scores) in roots.items()
            for quality, score in zip(TONES, scores, strict=False)
        }
        root, quality = max(odds, key=odds.get)
        _, tone = max(zip(roots[root][1][len(TONES) :], TONES[quality], strict=False))
        share = odds[root, quality] / (sum(odds.values()) + 1 - sum(chance for chance, _ in roots.values()))
        best[frame] = (root, quality, (root + tone) % 12), round(1000 * share)
    found = {}
    for frame, (chord, sure) in best.items():
        in_bar = sorted(other for other in best if other // 4 == frame // 4)
        beside = [best[other] for other in in_bar if abs(in_bar.index(other) - in_bar.index(frame)) == 1]
        other, surer = max(beside, key=lambda pair: pair[1], default=(None, 0))
        found[frame] = (*(other if sure < 550 and surer > sure + 150 else chord), sure / 1000)
    return found
