"""Reads the numerals of Humdrum's **harm, such as `V7b/V`. A key such as `g:` comes before the first."""

import re

from chromadb_music.ingest.formats.labels.analysis import QUALITIES, Chord, Key, Label, key_of
from chromadb_music.ingest.formats.labels.numerals import (
    DEGREE,
    applied_key,
    augmented_sixth,
    by_case,
    scale_tone,
    stacked,
    triad_of,
)
from chromadb_music.ingest.formats.labels.romantext_numerals import KEY

# Some corpora put a duration first. Square brackets hold a second reading, and round ones an implied chord.
_NUMERAL = re.compile(
    rf"[\d.%]*\(?~?(?P<head>{DEGREE}|N|Lt|Fr|Gn|Tr)(?P<sign>[o+]?)(?P<intervals>(?:(?:[mMP]|A{{1,2}}|D{{1,2}})?\d)*)"
    rf"(?P<inversion>[a-d]?)(?P<targets>(?:/(?:{DEGREE}|N))*)\)?;?(?:\[.*\])?;?"
)
_SIXTHS = {"Lt": "It", "Fr": "Fr", "Gn": "Ger", "Tr": "Fr"}
_SEVENTHS = {"M": 11, "m": 10, "D": 9}


class HarmLabels:
    def __init__(self) -> None:
        self.key: Key | None = None

    def read(self, tick: int, text: str) -> Label | None:
        if named := KEY.fullmatch(text):
            self.key = key_of(named[1])
            return None
        if re.fullmatch(r"[\d.%]*r;?", text):
            return Label(tick, text, None, self.key)
        if not (self.key and (found := _NUMERAL.fullmatch(text))):
            raise ValueError(text)
        return Label(tick, text, _chord(self.key, *found.groups("")), self.key)


def _chord(key: Key, head: str, sign: str, intervals: str, letter: str, targets: str) -> Chord:
    key, inversion = applied_key(key, targets.replace("N", "bII"), by_case), "abcd".index(letter or "a")
    if head in _SIXTHS:
        chord = augmented_sixth(_SIXTHS[head], "", key)
        return chord._replace(bass=(chord.root + QUALITIES[chord.quality][inversion]) % 12) if letter else chord
    head = head.replace("N", "bII")
    root, seventh = key.tonic + by_case(head, key.is_minor), None
    if intervals or inversion == 3:
        stated = re.search("([mMD])7", intervals)
        seventh = _SEVENTHS[stated[1]] if stated else (scale_tone(key, head, 7) - root) % 12
        if not re.search("7|9|11|13", intervals) and inversion < 3:
            seventh = None
    return stacked(root, triad_of(head, sign), seventh, inversion)
