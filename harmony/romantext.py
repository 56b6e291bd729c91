"""Reads the keys and numerals of RomanText, such as `g:` and `viiø6/5/V`. Numerals under a score are read alike."""

import re

from chromadb_music.ingest.formats.labels.analysis import Chord, Key, Label, alteration_of, key_of, plain_signs
from chromadb_music.ingest.formats.labels.numerals import (
    AUGMENTED_SIXTHS,
    DEGREE,
    FIGURES,
    SCALES,
    applied_key,
    augmented_sixth,
    by_case,
    literally,
    scale_tone,
    stacked,
    step_of,
    triad_of,
)

KEY = re.compile(r"([A-Ga-g][b#-]{0,2});?:")
_NUMERAL = re.compile(
    rf"(?P<head>{DEGREE}|N|Cad|It|Ger|Fr)(?P<sign>[oø%+]?)(?P<seventh>maj|M|d)?(?P<figure>(?:[b#]?\d)*)"
    rf"(?P<changes>(?:\[(?:no|add)?[b#]{{0,2}}\d+\]|sus[24])*)(?P<targets>(?:/{DEGREE})*)"
)
# For the sixth and the seventh degree of minor, under each rule that a header may name.
RULES = {
    "quality": ("quality", "quality"),
    "cautionary": ("cautionary", "cautionary"),
    "courtesy": ("cautionary", "cautionary"),
    "flat": ("flat", "flat"),
    "sharp": ("sharp", "sharp"),
    "raised": ("sharp", "sharp"),
    "harmonic": ("flat", "sharp"),
}


class Numerals:
    def __init__(self) -> None:
        self.key: Key | None = None
        # By the step from the tonic.
        self.rules = {5: "cautionary", 6: "cautionary"}

    def read(self, tick: int, text: str) -> Label | None:
        """A numeral, a key, or both, as in "G: V7". None for a key alone."""
        numeral = plain_signs(text)
        if named := KEY.match(numeral):
            self.key, numeral = key_of(named[1]), numeral[named.end() :].strip()
        if numeral in ("NC", "N.C.", "nc"):
            return Label(tick, text, None, self.key)
        return Label(tick, text, self._chord(numeral), self.key) if numeral else None

    def _semitones(self, degree: str, is_minor: bool) -> int:
        step = step_of(degree)
        rule = self.rules.get(step, "cautionary") if is_minor else "flat"
        if rule == "cautionary":
            return by_case(degree, is_minor)
        is_raised = rule == "sharp" or (rule == "quality" and degree.lstrip("b#-").islower())
        return literally(degree, is_minor) + (SCALES[False][step] - SCALES[is_minor][step]) * is_raised

    def _chord(self, numeral: str) -> Chord:
        found = _NUMERAL.fullmatch(re.sub(r"(?<=\d)/(?=[b#]?\d)", "", numeral).replace("/o", "ø"))
        if not (found and self.key):
            raise ValueError(numeral)
        head, sign, kind, written, changes, targets = found.groups("")
        key, figure = applied_key(self.key, targets, self._semitones), re.sub("[b#]", "", written)
        if figure in ("4", "54"):
            figure, changes = "", "sus4"
        if figure not in FIGURES:
            raise ValueError(numeral)
        if head in AUGMENTED_SIXTHS:
            return augmented_sixth(head, figure, key)
        if head == "Cad":
            return Chord((key.tonic + 7) % 12, "major", (key.tonic + 7) % 12, is_cadential_six_four=True)
        if head == "N":
            head, figure = "bII", figure or "6"
        root, (inversion, has_seventh) = key.tonic + self._semitones(head, key.is_minor), FIGURES[figure]
        triad = _changed(triad_of(head, sign), changes)
        if kind or sign in ("o", "ø", "%") or triad == "minor" or "b7" in written + changes:
            seventh = 11 if kind in ("maj", "M") else 9 if sign == "o" else 10
        else:
            seventh = 11 if (scale_tone(key, head, 7) - root) % 12 == 11 else 10
        chord = stacked(root, triad, seventh if has_seventh else None, inversion)
        altered = re.search(rf"\[([b#]+){2 * inversion + 1}\]", changes) if triad == triad_of(head, sign) else None
        return chord._replace(bass=(chord.bass + alteration_of(altered[1])) % 12) if altered else chord


def _changed(triad: str, changes: str) -> str:
    for number, suspended in ((4, "suspended fourth"), (2, "suspended second")):
        if f"sus{number}" in changes or ("[no3]" in changes and re.search(rf"\[add[b#]?{number}\]", changes)):
            return suspended
    altered = {"minor": ("[b5]", "diminished"), "major": ("[#5]", "augmented")}.get(triad)
    return altered[1] if altered and altered[0] in changes else triad
