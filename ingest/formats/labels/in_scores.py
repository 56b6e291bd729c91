"""Turns the harmony marks that a reader has met in a score into its analyses: one of numerals, and one of symbols."""

import bisect
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chromadb_music.ingest.formats.labels.analysis import LONGEST_LABEL, Analysis, Label
from chromadb_music.ingest.formats.labels.dcml import OPENING, DcmlLabels
from chromadb_music.ingest.formats.labels.harm import HarmLabels
from chromadb_music.ingest.formats.labels.romantext_numerals import KEY, Numerals
from chromadb_music.ingest.formats.labels.symbols import read_symbol

# TEXT may be anything, as between ABC's quotation marks, and is a label only if it is a symbol.
SYMBOL, NUMERAL, HARM, TEXT = "symbol", "numeral", "harm", "text"
# The start of a first or later ending; its text is the ending's number.
ENDING = "ending"
_ANALYSTS = re.compile(r"(?i)annotators?|analyst")


class Mark(NamedTuple):
    kind: str
    text: str
    # From the written pitch of its part to the sounding one.
    semitones: int = 0


def analyses_in(
    marks: Iterable[tuple[int, Mark]], bars: Sequence[tuple[str, int, int]], headers: Iterable[tuple[str, str]]
) -> list[Analysis]:
    """Each mark comes with its tick."""
    in_time = sorted(dict.fromkeys(marks), key=lambda pair: (pair[0], pair[1].kind != ENDING))
    if all(mark.kind == ENDING for _, mark in in_time):
        return []
    analyst = next((value for name, value in headers if _ANALYSTS.fullmatch(name)), "numerals in the score")
    numerals, symbols = Analysis(analyst[:200]), Analysis("chord symbols")
    reader = _reader_of([mark for _, mark in in_time if mark.kind not in (TEXT, ENDING)])
    starts = [start for _, start, _ in bars]
    key_before_endings = None
    for tick, mark in in_time:
        if mark.kind == ENDING:  # each ending goes on from the bar before the first
            key_before_endings = reader.key if mark.text == "1" else key_before_endings
            reader.key = key_before_endings or reader.key
            continue
        analysis, label = _read(tick, mark, reader, numerals, symbols)
        if label:
            analysis.add(label, bars[max(bisect.bisect_right(starts, tick) - 1, 0)][0] if bars else "1")
    numerals.mark_cadential_six_fours()
    return [analysis for analysis in (numerals, symbols) if analysis.labels]


def _reader_of(marks: list[Mark]) -> DcmlLabels | HarmLabels | Numerals:
    if any(mark.kind == HARM for mark in marks):
        return HarmLabels()
    return DcmlLabels() if any(OPENING.match(mark.text) for mark in marks) else Numerals()


def _read(
    tick: int, mark: Mark, reader: DcmlLabels | HarmLabels | Numerals, numerals: Analysis, symbols: Analysis
) -> tuple[Analysis, Label | None]:
    """Before MuseScore had a field for numerals, they were typed as chord symbols."""
    text = mark.text[: LONGEST_LABEL + 1]
    if mark.kind in (SYMBOL, TEXT):
        try:
            return symbols, Label(tick, text, read_symbol(text, mark.semitones), None)
        except ValueError:
            if mark.kind == TEXT:
                return symbols, None
            if not (reader.key or OPENING.match(text) or KEY.match(text)):
                return symbols, Label(tick, text, None, None, is_read=False)
    try:
        return numerals, reader.read(tick, text)
    except (ValueError, LookupError):
        return numerals, Label(tick, text, None, reader.key, is_read=False)
