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


def _readings(roots):
    """From a frame's shortlist to each likely root, quality and bass, with its chance and its chord's confidence."""
    odds = {
        (root, quality): chance * math.exp(score)
        for root, (chance, scores) in roots.items()
        for quality, score in zip(TONES, scores, strict=False)
    }
    total = sum(odds.values()) + 1 - sum(chance for chance, _ in roots.values())
    found = {}
    for (root, quality), own in odds.items():
        basses = dict(zip(TONES[quality], map(math.exp, roots[root][1][len(TONES) :]), strict=False))
        for tone, bass in basses.items():
            if (part := own * bass / sum(basses.values())) >= max(odds.values()) / 20:
                found[root, quality, (root + tone) % 12] = part / total, round(own / total, 3)
    return found


def chords(notes, frames, ppq=480):
    """From notes, and frame to codeword, to each sounding frame's root, quality, bass and confidence, without keys."""
    cases = {frame: ([Counter(one) for one in sets], []) for frame, sets in _sets(notes, frames, ppq) if frames[frame]}
    readings = {frame: _readings(roots) for frame, roots in outputs("chords", cases, 0.07).items()}
    leaders = {frame: max((chance, reading) for reading, (chance, _) in own.items()) for frame, own in readings.items()}
    found = {}
    for frame, own in readings.items():
        nearby = [leaders[one] for one in (frame - 1, frame, frame + 1) if one in leaders and one // 4 == frame // 4]
        _, reading = max((own[reading][0] * chance**2, reading) for chance, reading in nearby if reading in own)
        found[frame] = (*reading, own[reading][1])
    return found
