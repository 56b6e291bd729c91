"""Turns the harmony marks that a reader has met in a score into its analyses: one of numerals, and one of symbols."""

import bisect
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from chromadb_music.harmony import ABC, KEY, OPENING, DcmlLabels, HarmLabels, Reading, RomanNumerals, symbol_in
from chromadb_music.ingest.formats.labels.analysis import LONGEST_LABEL, Analysis, Label
from chromadb_music.ingest.formats.labels.credits import credited

# QUOTED is what stands between ABC's quotation marks: a chord symbol, or any other text.
SYMBOL, NUMERAL, HARM, QUOTED = "symbol", "numeral", "harm", "quoted"
# The start of a first or later ending; its text is the ending's number.
ENDING = "ending"
_ANALYSTS = re.compile(r"(?i)annotators?|analyst")
# ABC's annotations, and the directions that people write as if they were chords.
_NO_HARMONY = re.compile(
    r"(?i)[\^_<>@]|\W*(?:$|\d|d\.? ?[cs]\.|da capo|dal segno|fine?\b|end|coda|chorus|bridge|alleg|andant|adagio|accel"
    r"|a tempo|cresc|dim\.|dolce|grave|fast|first|segno|m?(?:f+|p+)$|d\.c$)"
)
_LIKE_A_SYMBOL = re.compile(r"\(?[A-H](?![A-Za-z]{4,}\W*$)\S*")
_Numerals = DcmlLabels | HarmLabels | RomanNumerals


class Mark(NamedTuple):
    kind: str
    text: str
    # From the written pitch of its part to the sounding one, on the line of fifths.
    transposition: int = 0
    # Where the format gives a chord in parts, and not as text.
    reading: Reading | None = None
    # False where the reader could not follow all that the file says of it.
    is_followed: bool = True


def analyses_in(
    marks: Iterable[tuple[int, Mark]], bars: Sequence[tuple[str, int, int]], headers: Iterable[tuple[str, str]]
) -> list[Analysis]:
    """Each mark comes with its tick."""
    in_time = sorted(dict.fromkeys(marks), key=lambda pair: (pair[0], pair[1].kind != ENDING))
    if all(mark.kind == ENDING for _, mark in in_time):
        return []
    credit = next((value for name, value in headers if _ANALYSTS.fullmatch(name)), "")
    numerals, symbols = credited(credit, "numerals in the score"), Analysis("chord symbols")
    reader = _reader_of([mark for _, mark in in_time if mark.kind not in (QUOTED, ENDING)])
    starts = [start for _, start, _ in bars]
    key_before_endings = None
    for tick, mark in in_time:
        mark = mark._replace(text=mark.text[: LONGEST_LABEL + 1])
        bar = bars[max(bisect.bisect_right(starts, tick) - 1, 0)][0] if bars else "1"
        if mark.kind == ENDING:  # each ending goes on from the bar before the first
            key_before_endings = reader.key if mark.text == "1" else key_before_endings
            reader.key = key_before_endings or reader.key
        elif mark.kind == QUOTED:
            _add_quoted(symbols, _symbol(tick, mark), bar)
        elif mark.kind == SYMBOL and ((symbol := _symbol(tick, mark)).is_read or not _may_be_numeral(mark, reader)):
            symbols.add(symbol, bar)
        elif label := _numeral(tick, mark, reader):
            numerals.add(label, bar)
            numerals.home = numerals.home or (reader.home if isinstance(reader, DcmlLabels) else None)
    return [analysis for analysis in (numerals, symbols) if analysis.labels]


def _reader_of(marks: list[Mark]) -> _Numerals:
    if any(mark.kind == HARM for mark in marks):
        return HarmLabels()
    return DcmlLabels() if any(OPENING.match(mark.text) for mark in marks) else RomanNumerals()


def _may_be_numeral(mark: Mark, reader: _Numerals) -> bool:
    """Before MuseScore had a field for numerals, they were typed as chord symbols."""
    return mark.is_followed and bool(reader.key or OPENING.match(mark.text) or KEY.match(mark.text))


def _symbol(tick: int, mark: Mark) -> Label:
    with suppress(ValueError):
        if mark.is_followed:
            reading = mark.reading or Reading(symbol_in(mark.text, ABC if mark.kind == QUOTED else {}))
            return Label(tick, mark.text, reading.moved(mark.transposition))
    return Label(tick, mark.text, Reading(None), is_read=False)


def _numeral(tick: int, mark: Mark, reader: _Numerals) -> Label | None:
    """A key that an earlier label names in words comes before the key signature, and is not transposed."""
    if mark.reading and (not reader.key or KEY.match(mark.text)):
        return Label(tick, mark.text, mark.reading.moved(mark.transposition))
    with suppress(ValueError):
        if mark.is_followed:
            return (reading := reader.read(mark.text)) and Label(tick, mark.text, reading)
    return Label(tick, mark.text, Reading(None, reader.key), is_read=False)


def _add_quoted(symbols: Analysis, label: Label, bar: str) -> None:
    """Of two symbols before one note, the first counts. Other text is counted, but ends no chord."""
    if label.is_read:
        if not (symbols.labels and symbols.labels[-1].tick == label.tick and symbols.labels[-1].is_read):
            symbols.add(label, bar)
    elif _NO_HARMONY.match(label.text):
        return
    elif _LIKE_A_SYMBOL.fullmatch(label.text):
        symbols.add(label, bar)
    else:
        symbols.unread.append((label.tick, f"{label.text!r} in bar {bar}"))
