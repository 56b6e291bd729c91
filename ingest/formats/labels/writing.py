"""Writes chords as RomanText, in numerals that music21 and our own reader take alike."""

import bisect
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache

from chromadb_music.ingest.formats.labels.analysis import QUALITIES, Chord, Key
from chromadb_music.ingest.formats.labels.measures import MOST_BARS_HELD, Measure, beat_of
from chromadb_music.ingest.formats.labels.numerals import AUGMENTED_SIXTHS, ROMAN
from chromadb_music.ingest.formats.labels.romantext_numerals import Numerals

_DEGREES = (*ROMAN, "bII", "bIII", "#IV", "bVI", "bVII", "#III", "#VI", "#VII")
_FIGURES = {3: ("", "6", "64"), 4: ("7", "65", "43", "42")}
# What stands before the figure, plainest first, and after it.
_SIGNS = {
    "dominant seventh": (("", "d"), ""),
    "major seventh": (("maj",), ""),
    "diminished": (("o",), ""),
    "diminished seventh": (("o",), ""),
    "half-diminished seventh": (("ø",), ""),
    "augmented": (("+",), ""),
    "suspended second": (("",), "[no3][add2]"),
    "suspended fourth": (("",), "[no3][add4]"),
}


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
                tonic, mode = (key := key_name).split()
                words.append(f"{tonic.lower() if mode == 'minor' else tonic}:")
            words.append(numeral)
        lines += [f"m{measure.name} {' '.join(words)}"] * bool(words)
    return "\n".join(lines) + "\n"


@cache
def numeral_of(chord: Chord, key: Key, target: str) -> str:
    """The plainest RomanText that is read as this chord. An applied chord has a `target` such as "vi"."""
    tones = QUALITIES[chord.quality]
    above = (chord.bass - chord.root) % 12
    inversion = tones.index(above) if above in tones else min(above // 3, len(tones) - 1)
    wanted = chord._replace(bass=(chord.root + tones[inversion]) % 12)
    reader = Numerals()
    reader.key = key
    for numeral in _candidates(chord, _FIGURES[len(tones)][inversion], target):
        if (label := reader.read(0, numeral)) and label.chord == wanted:
            return numeral
    raise ValueError(chord)


def _candidates(chord: Chord, figure: str, target: str) -> list[str]:
    is_small = QUALITIES[chord.quality][1] == 3
    targets = [f"/{degree}" for degree in (target, *_DEGREES[1:]) if degree]
    if chord.is_cadential_six_four:
        return [f"Cad64{target}" for target in ["", *targets]]
    for name, (quality, _, _) in AUGMENTED_SIXTHS.items():
        if quality == chord.quality:
            return [f"{name}{figure or '53'}{target}" for target in ["", *targets]]
    signs, changes = _SIGNS.get(chord.quality, (("",), ""))
    heads = [degree.lower() if is_small else degree for degree in _DEGREES]
    applied = [f"{'vii' if is_small else 'V'}{signs[0]}{figure}/{target}"] * bool(target)
    # Over a raised root, music21 takes the scale's seventh unless it is told that the chord is a dominant.
    need_sign = {head for head in heads if head.startswith("#") and chord.quality == "dominant seventh"}
    return applied + [
        f"{head}{sign}{figure}{changes}" for sign in signs for head in heads if sign or head not in need_sign
    ]
