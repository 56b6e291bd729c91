"""RomanText's keys and numerals, such as `g:` and `viiø6/5/V`. Numerals under a score are read alike."""

import re
from dataclasses import replace
from functools import cache

from chromadb_music.harmony.chords import SIX_FOUR, Chord, Reading
from chromadb_music.harmony.dialects import REMINDERS, Dialect, plain_signs
from chromadb_music.harmony.fifths import DEGREES, ROMAN, Key, key_of
from chromadb_music.harmony.numerals import NAMED, numeral_in

KEY = re.compile(r"([A-Ga-g][b#-]{0,2});?:")
ROMANTEXT = Dialect({r"^N(?!\d)": "N6"}, along_major=f"{REMINDERS}|vii?", along_minor="#vii", sevenths_follow_key=True)
# Under each rule that a header may name: how the sixth or seventh degree of minor, here x, is written if it counts
# along the major scale.
_RAISED = {
    **dict.fromkeys(["cautionary", "courtesy"], "x|b+(?i:x)"),
    **dict.fromkeys(["sharp", "raised"], "[b#]*(?i:x)"),
    "quality": "[b#]*x",
    "flat": "",
}
_HEADS = tuple(dict.fromkeys([*ROMAN, *(row["name"] for rows in DEGREES.values() for row in rows)]))


class RomanNumerals:
    def __init__(self, key: Key | None = None) -> None:
        self.key = key
        self._dialect, self._raised = ROMANTEXT, dict.fromkeys(("vi", "vii"), _RAISED["cautionary"])

    def set_rule(self, degree: str, rule: str) -> None:
        """For vi or vii in minor. Raises KeyError."""
        rule = {"vi": "flat", "vii": "sharp"}[degree] if rule == "harmonic" else rule
        self._raised[degree] = _RAISED[rule]
        along_major = ["b+(?i:iii)", *(raised.replace("x", one) for one, raised in self._raised.items())]
        self._dialect = replace(ROMANTEXT, along_major="|".join(along_major))

    def read(self, text: str) -> Reading | None:
        """A numeral, a key, or both, as in "G: V7". None for a key alone."""
        numeral = plain_signs(text)
        if named := KEY.match(numeral):
            self.key, numeral = key_of(named[1]), numeral[named.end() :].strip()
        if numeral in ("NC", "N.C.", "nc"):
            return Reading(None, self.key)
        if not numeral:
            return None
        if not self.key:
            raise ValueError(text)
        return numeral_in(numeral, self._dialect).read(self.key)


@cache
def romantext_numeral(chord: Chord, key: Key, target: str = "") -> str:
    """The plainest that music21 and we read as this chord. An applied chord has a `target` such as "vi".

    RomanText cannot say a bass that is no chord tone.
    """
    wanted = chord._replace(bass=chord.root + chord.quality.tones[chord.inversion])
    for numeral in _candidates(chord, target):
        if numeral_in(numeral, ROMANTEXT).chord_in(key).sounding == wanted.sounding:
            return numeral
    raise ValueError(chord)


def _candidates(chord: Chord, target: str) -> list[str]:
    quality = chord.quality
    figure = (("53", "6", "64"), ("7", "65", "43", "42"))[len(quality.tones) > 3][chord.inversion]
    for name, own in NAMED.items():
        if own is quality:
            named = quality.figure(0) if quality is SIX_FOUR else name + figure
            return [named, *(f"{named}/{degree}" for degree in (target, *_HEADS) if degree)]
    figure, changes = quality.figure(chord.inversion).replace("°", "o"), ""
    if suspended := re.search(r"sus(\d)", figure):
        figure, changes = ("", "6", "64")[chord.inversion], f"[no3][add{suspended[1]}]"
    # A d makes a seventh minor, whatever the key has.
    figures = [figure, re.sub(r"(?<![a-z])(?=7|65|43|42)", "d", figure)]
    heads = [degree.lower() if quality.is_lower_case else degree for degree in _HEADS]
    applied = [f"{'vii' if quality.is_lower_case else 'V'}{figure}/{target}"] * bool(target)
    # Over a raised root, music21 takes the scale's seventh unless it is told that the chord is a dominant.
    unclear = {f"{head}{figure}" for head in heads if head.startswith("#") and quality.name == "dominant seventh"}
    return applied + [head + one + changes for one in figures for head in heads if head + one not in unclear]
