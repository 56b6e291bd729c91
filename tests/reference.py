"""The method in plain Python with exact fractions, written from its definition and not from the SQL."""

import math
import statistics
from collections import Counter, defaultdict
from fractions import Fraction

KRUMHANSL_KESSLER = {
    "major": [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88],
    "minor": [6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17],
}


def position(tick, meters, ppq):
    """Beats since tick 0."""
    beats, since, denominator = Fraction(0), 0, 4
    for start, _, below in sorted(meters, key=lambda meter: meter[0]):
        if start < tick:
            beats += Fraction((start - since) * denominator, 4 * ppq)
            since, denominator = start, below
    return beats + Fraction((tick - since) * denominator, 4 * ppq)


def chromas(notes, meters, ppq, frame_beats=1, percussion=False):
    length = Fraction(str(frame_beats))
    sums = defaultdict(Fraction)
    for pitch, start, end, *channel in notes:
        if channel == [9] and not percussion:
            continue
        begin, finish = position(start, meters, ppq), position(end, meters, ppq)
        for frame in range(math.floor(begin / length), math.ceil(finish / length)):
            if overlap := min(finish, (frame + 1) * length) - max(begin, frame * length):
                sums[frame, pitch % 12] += overlap
    return sums


def codewords(sums, threshold=0.1):
    """Frame to codeword, trimmed."""
    words = Counter()
    for (frame, pitch_class), beats in sums.items():
        if beats > Fraction(str(threshold)):
            words[frame] += 2 ** (11 - pitch_class)
    return {frame: words[frame] for frame in range(min(words), max(words) + 1)} if words else {}


def pitch_classes(codeword):
    return [index for index, bit in enumerate(f"{codeword:012b}") if bit == "1"]


def ranked_keys(words, profiles=KRUMHANSL_KESSLER):
    """(tonic, mode, correlation), best first."""
    present = Counter(pitch_class for word in words for pitch_class in pitch_classes(word))
    counts = [present[pitch_class] for pitch_class in range(12)]
    if len(set(counts)) == 1:
        return [(0, "major", None)]
    scores = [
        (tonic, mode, round(statistics.correlation(counts[tonic:] + counts[:tonic], profiles[mode]), 9))
        for mode in ("major", "minor")
        for tonic in range(12)
    ]
    return sorted(scores, key=lambda score: -score[2])


def transposed(words, key=None):
    tonic, mode, *_ = key or ranked_keys(words)[0]
    down = tonic - (9 if mode == "minor" else 0)
    return [sum(2 ** (11 - (pitch_class - down) % 12) for pitch_class in pitch_classes(word)) for word in words]


def entropy(items):
    return -sum(count / len(items) * math.log2(count / len(items)) for count in Counter(items).values())


def filling(words):
    return sum(len(pitch_classes(word)) for word in words) / len(words)
