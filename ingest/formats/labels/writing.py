"""Lays numerals out as a RomanText file."""

import bisect
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from chromadb_music.harmony import key_of
from chromadb_music.ingest.formats.labels.measures import MOST_BARS_HELD, Measure, beat_of


def romantext_of(
    header: Mapping[str, str], chords: Iterable[tuple[int, str | None, str]], measures: list[Measure], ppq: int
) -> str:
    """Each chord is its tick, the name of its key, such as "Bb minor", if it has one, and its RomanText."""
    starts, by_measure = [measure.start for measure in measures], defaultdict(list)
    for chord in chords:
        by_measure[max(bisect.bisect_right(starts, chord[0]) - 1, 0)].append(chord)
    lines = [f"{name}: {' '.join(value.split())}" for name, value in header.items() if value]
    meter, key, numeral = None, None, ""
    namesakes = Counter(measure.name for measure in measures)
    for place, measure in enumerate(measures):
        words = []
        # A bar that is longer than its meter needs one that holds all its beats.
        above, below = measure.meter
        own = max(above, math.ceil(Fraction((measure.end - measure.downbeat) * below, 4 * ppq))), below
        if has_new_meter := own != meter and bool(numeral or place in by_measure):
            lines += ["", "Time Signature: {}/{}".format(*(meter := own)), ""]
        ends_long_hold = place == len(measures) - 1 and place - max(by_measure, default=place) >= MOST_BARS_HELD
        # Bars that share a number are told apart by their order, so none of them may be skipped.
        if (numeral and (has_new_meter or ends_long_hold)) or namesakes[measure.name] > 1:
            words += [numeral or "NC"] * all(tick > measure.start for tick, _, _ in by_measure.get(place, ()))
        for tick, key_name, numeral in by_measure.get(place, ()):
            beats = Fraction(tick - measure.downbeat, 4 * ppq) / beat_of(own)
            words += [f"b{math.floor(1000 * beats) / 1000 + 1:.10g}"] * (beats > 0)
            if key_name and key_name != key:
                words.append(f"{key_of(key := key_name).letter}:")
            words.append(numeral)
        lines += [f"m{measure.name} {' '.join(words)}"] * bool(words)
    return "\n".join(lines) + "\n"
