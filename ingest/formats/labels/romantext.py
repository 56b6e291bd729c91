"""Reads a RomanText analysis (Tymoczko, Gotham, Cuthbert and Ariza, 2019), and sets it on the bars of a piece."""

import bisect
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile

from chromadb_music.harmony import DEGREES, KEY, Reading, RomanNumerals, key_of, pitch_class_of, place_of
from chromadb_music.ingest.formats.labels.analysis import LONGEST_LABEL, Analysis, Label
from chromadb_music.ingest.formats.labels.credits import credited
from chromadb_music.ingest.formats.labels.export_notes import chords_digest, export_note_in, short_digest
from chromadb_music.ingest.formats.labels.lines import Document, Line, document_of
from chromadb_music.ingest.formats.labels.measures import MOST_BARS_HELD, Measure, beat_of
from chromadb_music.ingest.limits import check_count

_BEAT = re.compile(r"b(\d{1,6}(?:\.\d{1,9})?)(\.\d{1,9})?")
_VARIANT = re.compile(r"var(?:\d+|[A-Z]|):?")
# Phrase marks, repeat signs, key signatures, and keys that are only a second reading.
_NO_LABEL = re.compile(r"[|:]+|[()]|KS-?\d|\?[()].*")
_NOTE_NAME = "[A-Ga-g][b#-]{0,2}"
_PEDAL = re.compile(rf"({_NOTE_NAME})" + r" m+(\d{1,9}[a-h]?)(?: (b[\d.]+))?" * 2)
_MOST_LOST, _MOST_PEDALS = 0.05, 500
# A bar's number and the beats before a place in it; and a pedal's first and last place, with its note.
_Place = tuple[int, Fraction]
_Pedal = tuple[_Place, _Place, int]


def read_romantext(text: str, file_name: str, measures: list[Measure], ppq: int, is_midi: bool = False) -> Analysis:
    document, numerals = document_of(text), RomanNumerals()
    lines, analysis = document.lines, _whose(text, document, file_name)
    analysis.unread += [(0, words) for words in document.unread]
    pedals = _follow_fields(document, analysis, numerals)
    measures = _as_numbered_by(lines, measures, is_midi)
    placed, slow = list(_on_measures(lines, measures)), _slow_meters(lines)
    found: list[tuple[Label, str]] = []
    lost: dict[str, bool] = {}
    for line, measure in placed:
        meter = line.meter or (measure.meter if measure else (4, 4))
        beat = Fraction(1, meter[1]) if line.is_slow or line.meter in slow else beat_of(meter)
        for beats, label in _labels(line, numerals, analysis):
            tick = _tick(measure, beats * beat, measure.meter if measure.start else meter, ppq) if measure else None
            if tick is None:
                lost[f"beat {float(beats) + 1:g} in bar {line.bar}" if measure else f"bar {line.bar}"] = line.is_copy
            else:
                reading = _over_pedal(label.reading, _place(line.bar, beats), pedals)
                found.append((label._replace(tick=tick, reading=reading), line.bar))
    for label, bar in sorted(found, key=lambda pair: pair[0].tick):
        analysis.add(label, bar)
    analysis.unread += [(0, f"{place}, which the music lacks") for place in lost]
    analysis.doubt = _misfit(placed, [place for place, is_copy in lost.items() if not is_copy], measures, ppq)
    return analysis


def _whose(text: str, document: Document, file_name: str) -> Analysis:
    """An export of ours is a program's work until it is edited."""
    credit = document.first("analyst", "analysts")
    analysis = credited(credit, file_name, file_name)
    if not (note := export_note_in(text)):
        return analysis
    has_its_analyst = note.analyst == short_digest(credit)
    analysis.is_automatic = has_its_analyst and note.chords == chords_digest(document)
    if has_its_analyst and credit.startswith("chromadb "):
        analysis.analyst = analysis.analyst if analysis.is_automatic else "edited export"
    elif has_its_analyst:
        name = re.sub(r" \((?:edited|exported)\)$", "", analysis.analyst)
        analysis.analyst = f"{name} ({'exported' if analysis.is_automatic else 'edited'})"
    return analysis


def _follow_fields(document: Document, analysis: Analysis, numerals: RomanNumerals) -> list[_Pedal]:
    pedals = []
    for number, name, value in document.fields:
        try:
            if name in ("sixthminor", "seventhminor"):
                numerals.set_rule("vi" if name == "sixthminor" else "vii", value.lower())
            elif name == "globaltonic" and re.fullmatch(f"{_NOTE_NAME}(?: major| minor)?", value):
                analysis.home = key_of(value)
            elif name == "pedal" and (pedal := _PEDAL.fullmatch(value)):
                note, *places = pedal.groups("b1")
                first, last = (
                    _place(bar, _beats_before(beat) or Fraction(0)) for bar, beat in (places[:2], places[2:])
                )
                pedals.append((first, last, place_of(note)))
            elif name in ("globaltonic", "pedal"):
                raise KeyError(value)
        except KeyError:
            analysis.unread.append((0, f"{value[:40]!r} in line {number}"))
    check_count(len(pedals), _MOST_PEDALS, "pedals in an analysis")
    return pedals


def _place(bar: str, beats: Fraction) -> _Place:
    return int(bar.rstrip("abcdefgh")), beats


def _over_pedal(reading: Reading, place: _Place, pedals: list[_Pedal]) -> Reading:
    note = next((note for first, last, note in pedals if first <= place <= last), None)
    if note is None or not reading.key:
        return reading
    return reading._replace(pedal=DEGREES[reading.key.is_minor][pitch_class_of(note - reading.key.tonic)]["name"])


def _as_numbered_by(lines: list[Line], measures: list[Measure], is_midi: bool) -> list[Measure]:
    """The bars are counted straight through if the analysis has numbers that the music lacks, and then ends with it.

    A score may call its pickup 1, or start again at a trio. MIDI has no numbers, so its first bar may be the pickup.
    """
    bars = {line.bar for line in lines if line.bar.isdecimal()}
    first = int("0" not in bars)
    counted = [replace(measure, name=str(place)) for place, measure in enumerate(measures, first)]
    if not bars or bars <= {measure.name.removesuffix("a") for measure in measures}:
        return measures
    # The last chord often holds into the last bar.
    ends_together = 0 <= len(measures) + first - 1 - max(map(int, bars)) <= 1
    return counted if ends_together or (is_midi and not first) else measures


def _on_measures(lines: list[Line], measures: list[Measure]) -> Iterator[tuple[Line, Measure | None]]:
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


def _misfit(placed: list[tuple[Line, Measure | None]], lost: list[str], measures: list[Measure], ppq: int) -> str:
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


def _slow_meters(lines: list[Line]) -> set[tuple[int, int]]:
    """Those in which the analyst counts more beats than there are dotted ones, as in 3/8 counted in three."""
    return {
        line.meter
        for line in lines
        if line.meter and beat_of(line.meter).numerator == 3
        for word in line.words
        if (beats := _beats_before(word)) and 3 * beats >= line.meter[0]
    }


def _labels(line: Line, numerals: RomanNumerals, analysis: Analysis) -> list[tuple[Fraction, Label]]:
    """Each with the beats before it in its bar. A pivot chord is named in two keys, of which the first counts."""
    labels: dict[Fraction, Label] = {}
    beats, is_pivot = Fraction(0), False
    words = list(takewhile(lambda word: not _VARIANT.fullmatch(word), line.words))
    for word, following in zip(words, [*words[1:], "b1"], strict=False):
        if (stated := _beats_before(word)) is not None:
            beats, is_pivot = stated, False
            if labels and _beats_before(following) is not None:
                analysis.unread.append((0, f"{word!r} in bar {line.bar}, which no chord follows"))
            continue
        is_pivot = is_pivot or bool(KEY.match(word.lstrip("?()")))
        if word == "||" and labels:
            last = labels[max(labels)]
            labels[max(labels)] = last._replace(reading=last.reading._replace(phrase="}"))
        if not KEY.match(word) and _NO_LABEL.fullmatch(word):
            continue
        try:
            label = (reading := numerals.read(word[: LONGEST_LABEL + 1])) and Label(0, word, reading)
        except ValueError:
            label = Label(0, word, Reading(None, numerals.key), is_read=False)
        if label and labels.setdefault(beats, label) is not label and not (is_pivot and label.is_read):
            why = ", which has no beat of its own" * label.is_read
            analysis.unread.append((0, f"{word[:LONGEST_LABEL]!r} in bar {line.bar}{why}"))
        is_pivot = is_pivot and not label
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
