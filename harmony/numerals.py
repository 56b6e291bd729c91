"""What all schools of Roman numerals share: degrees, applied keys, figures and augmented sixths."""

import re
from collections.abc import Callable

from chromadb_music.ingest.formats.labels.analysis import QUALITIES, Chord, Key, alteration_of, quality_of

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
DEGREE = "[b#-]{0,3}(?:IV|VI{0,2}|I{1,3}|iv|vi{0,2}|i{1,3})"
SCALES = {False: (0, 2, 4, 5, 7, 9, 11), True: (0, 2, 3, 5, 7, 8, 10)}
# For each figure: its inversion, and whether the chord has a seventh.
FIGURES = {
    **dict.fromkeys(["", "5", "53"], (0, False)),
    **dict.fromkeys(["6", "63"], (1, False)),
    "64": (2, False),
    **dict.fromkeys(["7", "73", "75", "753", "9", "97", "11", "13"], (0, True)),
    **dict.fromkeys(["65", "653"], (1, True)),
    **dict.fromkeys(["43", "643"], (2, True)),
    **dict.fromkeys(["2", "42", "642"], (3, True)),
}
# Each one's quality, the semitones from the tonic to its root, and its usual inversion.
AUGMENTED_SIXTHS = {"It": ("Italian sixth", 6, 1), "Fr": ("French sixth", 2, 2), "Ger": ("German sixth", 6, 1)}
TRIAD_SIGNS = {"o": "diminished", "ø": "diminished", "%": "diminished", "+": "augmented"}

# Gives the semitones from the tonic to a degree such as "bVI", in major or in minor.
Spelling = Callable[[str, bool], int]


def step_of(degree: str) -> int:
    return ROMAN.index(degree.lstrip("b#-").upper())


def literally(degree: str, is_minor: bool) -> int:
    """In minor, along the natural scale."""
    return SCALES[is_minor][step_of(degree)] + alteration_of(degree)


def by_case(degree: str, is_minor: bool) -> int:
    """In minor, vi and vii are raised and VI and VII are not. An accidental that says the same is only a reminder."""
    step, alteration = step_of(degree), alteration_of(degree)
    if is_minor and step in (2, 5, 6) and alteration < 0:
        return SCALES[False][step] + alteration
    return literally(degree, is_minor) + (is_minor and step > 4 and not alteration and degree.islower())


def applied_key(key: Key, targets: str, spelling: Spelling) -> Key:
    """The key that a chain such as "/V/vi" leads to."""
    for target in reversed(re.findall(DEGREE, targets)):
        key = Key((key.tonic + spelling(target, key.is_minor)) % 12, target.lstrip("b#-").islower())
    return key


def scale_tone(key: Key, degree: str, interval: int) -> int:
    """The note of the key's scale that lies a second, third and so on above a degree."""
    return (key.tonic + SCALES[key.is_minor][(step_of(degree) + interval - 1) % 7]) % 12


def triad_of(degree: str, sign: str) -> str:
    return TRIAD_SIGNS.get(sign) or ("minor" if degree.lstrip("b#-").islower() else "major")


def stacked(root: int, triad: str, seventh: int | None, inversion: int) -> Chord:
    tones = (*QUALITIES[triad], seventh or 0)
    return Chord(root % 12, quality_of(triad, seventh), (root + tones[inversion]) % 12)


def augmented_sixth(name: str, figure: str, key: Key) -> Chord:
    quality, degree, usual = AUGMENTED_SIXTHS[name]
    inversion = usual if figure in ("", "6") else FIGURES[figure][0]
    root = (key.tonic + degree) % 12
    return Chord(root, quality, (root + QUALITIES[quality][inversion]) % 12)
