"""Reads a RomanText analysis (Tymoczko, Gotham, Cuthbert and Ariza, 2019), and sets it on the bars of a piece."""

import bisect
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile

from chromadb_music.harmony import KEY, Reading, RomanNumerals
from chromadb_music.ingest.formats.labels.analysis import LONGEST_LABEL, Analysis, Label
from chromadb_music.ingest.formats.labels.measures import MOST_BARS_HELD, Measure, beat_of
from chromadb_music.ingest.limits import MAX_LABELS, check_count

_MEASURE = re.compile(r"m(\d{1,9})([a-h]?)(var\w*)?(?:\s+|$)(.*)")
_COPY = re.compile(r"m(\d{1,9})([a-h]?)(?:-m?(\d{1,9})[a-h]?)?\s*=\s*m(\d{1,9})([a-h]?)(?:-m?(\d{1,9})[a-h]?)?")
_BEAT = re.compile(r"b(\d{1,6}(?:\.\d{1,9})?)(\.\d{1,9})?")
_METER = re.compile(r"(slow |fast )?([1-9]\d{0,8})/([1-9]\d{0,2})\??")
_METER_SIGNS = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2"}
# Phrase marks, repeat signs, key signatures, and keys that are only a second reading.
_NO_LABEL = re.compile(r"[|:]+|[()]|KS-?\d|\?[()].*")
_IS_AUTOMATIC = re.compile(r"(?i)automatic|augmentednet")
_MOST_LOST = 0.05
_COUNTED = "labels and bars in an analysis"


@dataclass(frozen=True)
class _Line:
    bar: str
    words: list[str]
    # None until the analysis states one.
    meter: tuple[int, int] | None
    is_slow: bool = False
    is_copy: bool = False


def is_romantext(text: str) -> bool:
    """Lyrics and notes lie beside scores too, and so do templates that have bars but no key."""
    return bool(re.search(r"(?m)^[ \t]*m\d+[a-h]?[ \t](?:.{0,40}[ \t])?[A-Ga-g][b#-]{0,2};?:", text))


def read_romantext(text: str, file_name: str, measures: list[Measure], ppq: int, is_midi: bool = False) -> Analysis:
    analysis, numerals = Analysis(""), RomanNumerals()
    lines = _lines(text, analysis, numerals)
    analysis.is_automatic = bool(_IS_AUTOMATIC.search(f"{analysis.analyst} {file_name}"))
    analysis.analyst = analysis.analyst[:200] or file_name
    if is_midi and lines and lines[0].bar == "0":  # MIDI has no bar numbers, so its first bar is the pickup
        measures = [replace(measure, name=str(place)) for place, measure in enumerate(measures)]
    placed, slow = list(_on_measures(lines, measures)), _slow_meters(lines)
    found: list[tuple[Label, str]] = []
    lost: dict[str, bool] = {}
    for line, measure in placed:
        meter = line.meter or (measure.meter if measure else (4, 4))
        beat = Fraction(1, meter[1]) if line.is_slow or line.meter in slow else beat_of(meter)
        for beats, label in _labels(line.words, numerals):
            tick = _tick(measure, beats * beat, measure.meter if measure.start else meter, ppq) if measure else None
            if tick is None:
                lost[f"beat {float(beats) + 1:g} in bar {line.bar}" if measure else f"bar {line.bar}"] = line.is_copy
            else:
                found.append((label._replace(tick=tick), line.bar))
    for label, bar in sorted(found, key=lambda pair: pair[0].tick):
        analysis.add(label, bar)
    analysis.unread += [(0, f"{place}, which the music lacks") for place in lost]
    analysis.doubt = _misfit(placed, [place for place, is_copy in lost.items() if not is_copy], measures, ppq)
    return analysis


def _on_measures(lines: list[_Line], measures: list[Measure]) -> Iterator[tuple[_Line, Measure | None]]:
    places, named = defaultdict(list), {line.bar for line in lines}
    for place, measure in enumerate(measures):
        places[measure.name.removesuffix("a")].append(place)
    place = -1
    for line in lines:
        same = places.get(line.bar.removesuffix("a"))
        if not same and line.bar.endswith("b") and (following := str(int(line.bar[:-1]) + 1)) not in named:
            same = places.get(following)  # a last ending that the score numbers on
        if same:  # numbers may start again, as in a file of several movements
            place = same[min(bisect.bisect_right(same, place), len(same) - 1)]
        yield line, measures[place] if same else None


def _misfit(placed: list[tuple[_Line, Measure | None]], lost: list[str], measures: list[Measure], ppq: int) -> str:
    """A slip or two is no misfit, and nor is a repeat that is copied out beyond the end."""
    if "bar 0" in lost or len(lost) > _MOST_LOST * len(placed):
        return f"the music has no {', '.join(lost[:3])}" + f" and {len(lost) - 3:,} more" * (len(lost) > 3)
    found = [(line.meter, measure) for line, measure in placed if measure]
    other = [
        "it is in {}/{} where the music is in {}/{}".format(*meter, *measure.meter)
        for meter, measure in found
        if meter
        and Fraction(*meter) != Fraction(*measure.meter)
        and not 0 <= Fraction(*meter) - Fraction(measure.end - measure.downbeat, 4 * ppq) < Fraction(1, meter[1])
    ]
    if 2 * len(other) > len(found):
        return other[0]
    last = max((measure for _, measure in found), key=lambda measure: measure.start, default=None)
    rest = sum(measure.start > last.start for measure in measures) if last else 0
    return f"it ends {rest:,} bars before the music" * (rest >= max(MOST_BARS_HELD, len(measures) / 4))


def _lines(text: str, analysis: Analysis, numerals: RomanNumerals) -> list[_Line]:
    """The bars in order, with copies written out. Header fields go to the analysis and the reader of numerals."""
    lines: list[_Line] = []
    by_bar: dict[str, _Line] = {}
    state, words = _Line("", [], None), 0
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        added = []
        try:
            if copy := _COPY.fullmatch(line):
                words += max(int(copy[3] or 0) - int(copy[1]), 0)  # copied bars take time even if they are empty
                check_count(words, MAX_LABELS, _COUNTED)
                added = _copies(copy, by_bar, replace(state, is_copy=True))
            elif measure := _MEASURE.fullmatch(line):
                added = [replace(state, bar=f"{int(measure[1])}{measure[2]}", words=measure[4].split())]
                added *= not measure[3]
            elif line and not line.startswith("#"):
                state = _after_field(line, state, analysis, numerals)
        except (ValueError, KeyError):
            analysis.unread.append((0, f"{line[:40]!r} in line {number}"))
        words += sum(len(one.words) + 1 for one in added)
        check_count(words, MAX_LABELS, _COUNTED)
        lines += added
        by_bar.update((one.bar.removesuffix("a"), one) for one in added)
    return lines


def _copies(copy: re.Match[str], by_bar: dict[str, _Line], state: _Line) -> list[_Line]:
    """A copied numeral is in the key that holds where it is copied to."""
    first, letter, last, source, source_letter, source_last = copy.groups("")
    count = int(last or first) - int(first) + 1
    if count < 1 or count != int(source_last or source) - int(source) + 1:
        raise ValueError(copy[0])
    if count == 1:
        return [replace(state, bar=first + letter, words=by_bar[(source + source_letter).removesuffix("a")].words)]
    originals = ((step, by_bar.get(str(int(source) + step))) for step in range(count))
    return [replace(state, bar=str(int(first) + step), words=one.words) for step, one in originals if one]


def _after_field(line: str, state: _Line, analysis: Analysis, numerals: RomanNumerals) -> _Line:
    name, colon, value = (part.strip() for part in line.partition(":"))
    name = name.lower().replace(" ", "")
    if not colon or re.match(r"m\d", name):
        raise ValueError(line)
    if name == "analyst":
        analysis.analyst = analysis.analyst or value
    elif name in ("sixthminor", "seventhminor"):
        numerals.set_rule("vi" if name == "sixthminor" else "vii", value.lower())
    elif name == "timesignature":
        if not (meter := _METER.fullmatch(_METER_SIGNS.get(value.lower(), value.lower()))):
            raise ValueError(line)
        return replace(state, meter=(int(meter[2]), int(meter[3])), is_slow=meter[1] == "slow ")
    return state


def _slow_meters(lines: list[_Line]) -> set[tuple[int, int]]:
    """Those in which the analyst counts more beats than there are dotted ones, as in 3/8 counted in three."""
    return {
        line.meter
        for line in lines
        if line.meter and beat_of(line.meter).numerator == 3
        for word in line.words
        if (beats := _beats_before(word)) and 3 * beats >= line.meter[0]
    }


def _labels(words: list[str], numerals: RomanNumerals) -> list[tuple[Fraction, Label]]:
    """Each with the beats before it in its bar. A pivot chord is named in two keys, of which the first counts."""
    labels: dict[Fraction, Label] = {}
    beats = Fraction(0)
    for word in takewhile(lambda word: not word.startswith("var"), words):
        if (stated := _beats_before(word)) is not None:
            beats = stated
        elif KEY.match(word) or not _NO_LABEL.fullmatch(word):
            try:
                label = (reading := numerals.read(word[: LONGEST_LABEL + 1])) and Label(0, word, reading)
            except ValueError:
                label = Label(0, word, Reading(None, numerals.key), is_read=False)
            if label:
                labels.setdefault(beats, label)
    return list(labels.items())


@lru_cache(maxsize=1000)
def _beats_before(word: str) -> Fraction | None:
    """1.33 and 1.66 are thirds, and 1.66.5 lies half a third later."""
    if not (beat := _BEAT.fullmatch(word)):
        return None
    value, digits = Fraction(beat[1]), len(beat[1].partition(".")[2])
    near = Fraction(round(value * 12), 12)
    value = near if digits > 1 and abs(near - value) < Fraction(1, 10**digits) else value
    return max(value - 1 + Fraction(f"0{beat[2] or ''}") / value.denominator, Fraction(0))


def _tick(measure: Measure, wholes: Fraction, meter: tuple[int, int], ppq: int) -> int | None:
    tick = measure.downbeat + int(wholes * 4 * ppq)
    if tick < measure.end:
        return max(tick, measure.start)
    # A pickup's beats are counted back from its end.
    tick = measure.end - int((Fraction(*meter) - wholes) * 4 * ppq)
    return tick if measure.start <= tick < measure.end else None
