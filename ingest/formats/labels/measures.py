"""A piece's bars as RomanText names them, for reading and writing alike."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

# An analysis whose last label holds for longer may be unfinished.
MOST_BARS_HELD = 12
_LETTERS = "abcdefgh"


@dataclass
class Measure:
    """`end` takes in the second half of a bar that a repeat sign splits, whose `start` is later than its `downbeat`."""

    name: str
    start: int
    downbeat: int
    end: int
    meter: tuple[int, int]


def measures_of(bars: Iterable[Measure]) -> list[Measure]:
    """A bar without a number of its own, such as a second ending, takes the number before and the next letter."""
    measures: list[Measure] = []
    number, letter = "", ""
    for bar in bars:
        printed = re.fullmatch(r"(\d{1,9})([a-h]?)", bar.name)
        is_second_half = bool(measures) and bar.downbeat == measures[-1].downbeat
        if is_second_half:
            measures[-1].end = bar.end
        if printed and (str(int(printed[1])) != number or printed[2] > (letter or "a")):
            number, letter = str(int(printed[1])), printed[2]
        elif not measures:
            number = "0"
        elif is_second_half or letter == _LETTERS[-1]:
            measures[-1].end = bar.end
            continue
        else:
            letter = _LETTERS[_LETTERS.index(letter or "a") + 1]
        measures.append(Measure(number + letter, bar.start, bar.downbeat, bar.end, bar.meter))
    return measures


def beat_of(meter: tuple[int, int]) -> Fraction:
    """In whole notes. A compound meter has dotted beats, and so has 3/8."""
    above, below = meter
    return Fraction(3 if above % 3 == 0 and (above > 3 or below >= 8) else 1, below)
