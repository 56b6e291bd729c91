"""Reads the harmony labels of the Digital and Cognitive Musicology Lab, such as `f#.III.V(64)/ii|HC}`."""

import re

from chromadb_music.ingest.formats.labels.analysis import Chord, Key, Label, alteration_of, key_of
from chromadb_music.ingest.formats.labels.numerals import (
    AUGMENTED_SIXTHS,
    DEGREE,
    FIGURES,
    applied_key,
    augmented_sixth,
    literally,
    scale_tone,
    stacked,
    triad_of,
)

OPENING = re.compile(r"\.?[A-Ga-g][b#]{0,2}\.\S")
_CHAIN = rf"{DEGREE}(?:/{DEGREE})*"
_LABEL = re.compile(
    rf"""\.? (?:(?P<home>[A-Ga-g][b#]{{0,2}})\.)? (?:(?P<local>{_CHAIN})\.)? (?:{_CHAIN}\[)?
    (?: (?P<head>{DEGREE}|Ger|It|Fr|@none) (?P<sign>[%o+])? (?P<major>M)? (?P<figure>7|65|43|42|2|64|6|9)?
        (?:\((?P<changes>(?:[-+^v]?[b#]{{0,2}}\d)+)\))? (?P<targets>(?:/{DEGREE})*) )?
    \]? (?:\|(?P<cadence>PAC|IAC|HC|DC|EC|PC)(?:\.[^{{}}\\]+)?)? [{{}}\\]*""".replace("b#", r"b\#"),
    re.VERBOSE,
)
_CHANGE = re.compile(r"([-+^v]?)([b#]*)(1[0-4]|\d)")
# A second reading follows a hyphen that is not within brackets. It may have a cadence of its own.
_ALTERNATIVE = re.compile(r"(\|[A-Z]+[{}\\]*)-.*|-(?![^(]*\))[^|{}]*")


class DcmlLabels:
    def __init__(self) -> None:
        self._home: Key | None = None
        self.key: Key | None = None
        self._chord: Chord | None = None

    def read(self, tick: int, text: str) -> Label | None:
        """None for one that only marks a phrase."""
        parts = _LABEL.fullmatch(_ALTERNATIVE.sub(r"\1", text))
        if parts and parts["home"]:
            self._home = self.key = key_of(parts["home"])
        if not (parts and self._home and self.key):
            self._chord = None
            raise ValueError(text)
        if parts["local"]:
            self.key = applied_key(self._home, parts["local"], _semitones)
        if parts["head"]:
            self._chord = None if parts["head"] == "@none" else _chord(parts.groupdict(""), self.key)
        elif not parts["cadence"]:
            return None
        return Label(tick, text, self._chord, self.key, parts["cadence"] or "")


def _semitones(degree: str, is_minor: bool) -> int:
    """In major, #vii is a slip for the leading note that minor has taught."""
    return 11 if degree == "#vii" else literally(degree, is_minor)


def _chord(parts: dict[str, str], key: Key) -> Chord:
    head, sign = parts["head"], parts["sign"]
    key = applied_key(key, parts["targets"], _semitones)
    if head in AUGMENTED_SIXTHS:
        return augmented_sixth(head, parts["figure"], key)
    inversion, has_seventh = FIGURES[parts["figure"]]
    seventh = 11 if parts["major"] else 9 if sign == "o" else 10
    root = key.tonic + _semitones(head, key.is_minor)
    chord = stacked(root, triad_of(head, sign), seventh if has_seventh else None, inversion)
    changes = _CHANGE.findall(parts["changes"])
    for direction, signs, number in changes:
        if _replaced(direction, signs, int(number)) == 2 * inversion + 1:
            chord = chord._replace(bass=(scale_tone(key, head, int(number)) + alteration_of(signs)) % 12)
    suspended = {number for direction, _, number in changes if direction in ("", "v")}
    is_six_four = head == "V" and not (sign or parts["figure"]) and suspended == {"6", "4"}
    return chord._replace(is_cadential_six_four=is_six_four)


def _replaced(direction: str, signs: str, number: int) -> int | None:
    """The chord tone that a change stands for: itself, the one below, or for a raised note the one above."""
    if direction in ("+", "-") or number > 8:
        return None
    if number % 2:
        return number
    return number + 1 if direction == "^" or ("#" in signs and direction != "v") else number - 1
