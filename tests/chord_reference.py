"""The model of chords in plain Python, for MIDI in 4/4 or 3/4, written from docs/chords.md and not from the SQL."""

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


def _cases(notes, frames, ppq, beats):
    """For each sounding frame, its sets of pitch classes and its traits."""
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

    def opening(*some):
        return [note for frame in some for note in inside[frame] if note[1] < ppq / 12 < note[2]]

    def classes(some):
        return {pitch % 12 for pitch, _, _ in some}

    size = 2 if beats % 3 else 3
    for frame in (frame for frame in frames if frames[frame]):
        pitches = {pitch for pitch, _, _ in inside[frame]}
        beat = frame % beats
        bar = range(frame - beat, frame - beat + beats)
        group = bar[beat - beat % size :][:size]
        sets = {
            "heard": sounding([frame]),
            "held": sounding([frame], ppq / 2),
            "at start": classes(opening(frame)),
            "in first half": classes(note for note in inside[frame] if note[1] < ppq / 2),
            "struck": classes(note for note in opening(frame) if note[1] > -ppq / 12),
            "doubled": {one % 12 for one in pitches for other in pitches if other > one and (other - one) % 12 == 0},
            "top": {max(pitches) % 12},
            "bass at start": lowest(opening(frame)),
            "bass": lowest(inside[frame]),
            **{f"heard {step:+}": sounding([frame + step]) for step in (-2, -1, 1, 2)},
            **{f"bass {step:+}": lowest(inside[frame + step]) for step in (-1, 1)},
            "at start +1": classes(opening(frame + 1)),
            "bass at start +1": lowest(opening(frame + 1)),
            "heard before": sounding(range(frame - 10, frame)),
            "heard after": sounding(range(frame + 1, frame + 11)),
            "earlier in bar": sounding(bar[:beat]),
            "later in bar": sounding(bar[beat + 1 :]),
            "bass of bar": lowest([note for earlier in bar[: beat + 1] for note in inside[earlier]]),
            "earlier in group": sounding(range(group[0], frame)),
            "heard in group": sounding(group),
            "at starts in group": classes(opening(*group)),
            "bass of group": lowest([note for other in group for note in inside[other]]),
        }
        traits = {"starts bar": beat == 0, "starts group": frame == group[0], "ends bar": frame == bar[-1]}
        yield frame, ({name: Counter(one) for name, one in sets.items()}, traits | {"in threes": size == 3})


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


def chords(notes, frames, ppq=480, beats=4):
    """From notes, and frame to codeword, to each sounding frame's root, quality, bass and confidence, without keys."""
    cases = dict(_cases(notes, frames, ppq, beats))
    readings = {frame: _readings(roots) for frame, roots in outputs("chords", cases, 0.07).items()}
    leaders = {frame: max((chance, reading) for reading, (chance, _) in own.items()) for frame, own in readings.items()}
    found = {}
    for frame, own in readings.items():
        beside = (one for one in (frame - 1, frame, frame + 1) if one // beats == frame // beats)
        nearby = [leaders[one] for one in beside if one in leaders]
        _, reading = max((own[reading][0] * chance**2, reading) for chance, reading in nearby if reading in own)
        found[frame] = (*reading, own[reading][1])
    return found
