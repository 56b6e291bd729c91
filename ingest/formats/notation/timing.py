"""Exact musical time. It is counted in units so fine that nearly every length is a whole number, which is fast."""

import math
from fractions import Fraction

from chromadb_music.ingest.limits import MAX_BEATS, MAX_SCORE_NOTES, OverLimitError, check_count

QUARTER = 2**10 * 3**3 * 5**2 * 7 * 11 * 13
WHOLE = 4 * QUARTER

Time = int | Fraction
# Where it starts, numerator, denominator.
Meter = tuple[Time, int, int]

# Sums of fractions with ever new denominators would take ever longer, so absurd tuplets are rounded to a unit.
_FINEST_SHARE = 1000


def scaled(time: Time, numerator: int, denominator: int) -> Time:
    units, rest = divmod(time * numerator, denominator)
    if not rest:
        return units
    exact = Fraction(time * numerator, denominator)
    return exact if exact.denominator <= _FINEST_SHARE else units


def dotted(time: Time, dots: int) -> Time:
    dots = min(max(dots, 0), 8)
    return scaled(time, 2 ** (dots + 1) - 1, 2**dots)


def tidied(time: Time) -> Time:
    """A whole number again, once a tuplet has added up."""
    return time.numerator if time.denominator == 1 else time


def bar_length(numerator: int, denominator: int) -> Time:
    return scaled(WHOLE, numerator, denominator)


def is_meter(numerator: int, denominator: int) -> bool:
    return 0 < numerator < 2**31 and 0 < denominator <= 128


def summed_meter(parts: list[tuple[int, int]]) -> tuple[int, int]:
    """2/4 with 3/8 is 7/8. Raises ValueError if that is no meter."""
    below = math.lcm(*(value for _, value in parts[:20]))
    if not below or not is_meter(above := sum(beats * below // value for beats, value in parts[:20]), below):
        raise ValueError("an impossible meter")
    return above, below


def nearest_semitone(semitones: float) -> int:
    """Quarter tones are rounded up."""
    return math.floor(semitones + 0.5)


def check_extent(time: Time, notes: int) -> None:
    """For a reader to call at each bar, so that a small file cannot unfold without end."""
    if time > MAX_BEATS * WHOLE:  # no beat is longer than a whole note
        raise OverLimitError(f"longer than the limit of {MAX_BEATS:,} beats")
    check_count(notes, MAX_SCORE_NOTES, "notes or bars in a score")
