"""Reads one chord as a musician types it, a numeral or a symbol, and makes it a condition on a run of chords.

The condition is on the degree and the quality, and not on the name, so all spellings of one chord find the same.
"""

import re
from dataclasses import dataclass

CADENTIAL = 15
# The qualities of _chord_qualities: each triad, and the sevenths that it may have.
_TRIADS = {"major": 1, "minor": 2, "°": 4, "+": 9, "sus2": 13, "sus4": 14}
_WITH_SEVENTHS = {
    "major": (1, 3, 8, CADENTIAL),
    "minor": (2, 6),
    "°": (4, 5, 7),
    "+": (9,),
    "sus2": (13,),
    "sus4": (14,),
}
_AUGMENTED_SIXTHS = {"It6": 10, "Fr6": 11, "Ger6": 12}
SYMBOLS = {"": 1, "m": 2, "7": 3, "dim": 4, "dim7": 5, "m7": 6, "m7b5": 7, "maj7": 8, "aug": 9, "sus2": 13, "sus4": 14}
_SYMBOL_SPELLINGS = {
    **{"maj": "", "M": "", "min": "m", "mi": "m", "min7": "m7", "mi7": "m7", "M7": "maj7", "Δ": "maj7", "Δ7": "maj7"},
    **{"°": "dim", "o": "dim", "°7": "dim7", "o7": "dim7", "ø": "m7b5", "ø7": "m7b5", "+": "aug", "sus": "sus4"},
}
# For each figure: whether it has a seventh, and how many minor thirds its bass may lie above the root.
_FIGURES = {"53": (False, (0,)), "6": (False, (1,)), "64": (False, (2, 3)), "7": (True, (0,))}
_FIGURES |= {"65": (True, (1,)), "43": (True, (2,)), "42": (True, (3,))}
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
_SCALES = {False: (0, 2, 4, 5, 7, 9, 11), True: (0, 2, 3, 5, 7, 8, 10)}
# The degrees on which a major triad needs no other key to explain it.
_AT_HOME = {False: (0, 5, 7), True: (0, 3, 5, 7, 8, 10)}
_DEGREE = "[b#]?(?:IV|VI{0,2}|I{1,3}|iv|vi{0,2}|i{1,3})"
_NUMERAL = re.compile(rf"({_DEGREE})([°ø+]|sus[24]|m(?!aj))?(maj)?(53|63?|64|7|65|43|4?2)?(?:/({_DEGREE}))?")
_RESPELLED = {"^N": "bII", "m7b5|%|Ø": "ø", "dim|o": "°", "aug": "+", "M|Δ": "maj", "sus(?![24])": "sus4"}
_SYMBOL = re.compile(r"([A-G][b#]?)([^/]*)(?:/([A-G][b#]?))?")
_DEGREE_OF_ROOT = "(root + 24 - key_id) % 12"


@dataclass(frozen=True)
class Chord:
    # As it was understood.
    spelling: str
    condition: str
    # Two chords of one family are the same step, since they differ only in their bass or seventh.
    family: str
    is_symbol: bool = False


def chord_of(word: str, any_quality: bool = False) -> Chord | None:
    if sixth := re.fullmatch(r"(?i)(it|fr|ger)\+?(?:6|65|43)?", word):
        name = f"{sixth[1].capitalize()}6"
        return Chord(name, f"quality_id = {_AUGMENTED_SIXTHS[name]}", name)
    if re.fullmatch(r"(?i)cad(?:64)?", word):
        return Chord("Cad64", f"quality_id = {CADENTIAL}", "V")
    return _symbol(word) or _numeral(word, any_quality)


def _symbol(word: str) -> Chord | None:
    if not (parts := _SYMBOL.fullmatch(word)) or (kind := _SYMBOL_SPELLINGS.get(parts[2], parts[2])) not in SYMBOLS:
        return None
    triad = next(name for name, qualities in _WITH_SEVENTHS.items() if SYMBOLS[kind] in qualities)
    qualities = _WITH_SEVENTHS[triad] if SYMBOLS[kind] == _TRIADS[triad] else (SYMBOLS[kind],)
    root = _pitch_class(parts[1])
    # A diminished seventh sounds the same from each of its notes.
    condition = f"root % 3 = {root % 3}" if kind == "dim7" else f"root = {root}"
    condition += f" and quality_id in {list(qualities)}" + (f" and bass = {_pitch_class(parts[3])}" if parts[3] else "")
    return Chord(parts[1] + kind + (f"/{parts[3]}" if parts[3] else ""), condition, f"{root} {triad}", is_symbol=True)


def _pitch_class(name: str) -> int:
    return ("C D EF G A B".index(name[0]) + name[1:].count("#") - name[1:].count("b")) % 12


def _numeral(word: str, any_quality: bool) -> Chord | None:
    for typed, usual in _RESPELLED.items():
        word = re.sub(typed, usual, word)
    if not (parts := _NUMERAL.fullmatch(word)):
        return None
    head, sign, major, figure, target = parts.groups(default="")
    if sign == "m":
        head, sign = head.lower(), ""
    if head.lstrip("#") == "vii" and not sign:
        sign = "°"
    figure = {"63": "6", "2": "42"}.get(figure, figure)
    triad = sign.replace("ø", "°") or ("minor" if head.islower() else "major")
    has_seventh = bool(major or sign == "ø" or (figure and _FIGURES[figure][0]))
    if (major and triad != "major") or (has_seventh and figure and not _FIGURES[figure][0]):
        return None
    usual_head, usual_target = _usual_name(head, triad, target)
    sevenths = {
        "major": (8,) if major else (3,) if usual_target else (3, 8),
        "minor": (6,),
        "°": (7,) if sign == "ø" else (5,),
    }
    qualities = sevenths.get(triad) if has_seventh else (_TRIADS[triad],) if figure else _WITH_SEVENTHS[triad]
    if not qualities:
        return None
    in_modes = " or ".join(_in_mode(is_minor, head, target, triad, has_seventh or any_quality) for is_minor in _SCALES)
    condition = f"({in_modes})" + f" and quality_id in {list(qualities)}" * (not any_quality)
    if figure:
        condition += f" and (bass + 12 - root) % 12 // 3 in {list(_FIGURES[figure][1])}"
    head, target = (head, target) if any_quality else (usual_head, usual_target)
    applied = f"/{target}" * bool(target)
    return Chord(f"{head}{sign}{major}{figure}{applied}", condition, head + sign.replace("ø", "°") + applied)


def _in_mode(is_minor: bool, head: str, target: str, triad: str, is_any_use: bool) -> str:
    """Without `is_any_use`, a major triad that has a plain name is not the same as an applied dominant."""
    if target:
        degree = (_semitones(target, is_minor) + _semitones(head, is_minor=False)) % 12
    else:
        degree = 11 if head.lstrip("#") == "vii" and triad == "°" else _semitones(head, is_minor)
    condition = f"key_id {'>=' if is_minor else '<'} 12 and {_DEGREE_OF_ROOT} = {degree}"
    if triad != "major" or is_any_use:
        return condition
    if not (is_minor or target) and head in ("III", "VI", "VII"):  # these are the chords of minor
        return "false"
    if degree in _AT_HOME[is_minor]:
        condition += f" and contains(bare_numeral, '/') = {bool(target)}"
    return condition


def _semitones(degree: str, is_minor: bool) -> int:
    """In minor, III, VI and VII are flat already, so a flat before them says nothing new."""
    place = _ROMAN.index(degree.lstrip("b#").upper())
    if degree.startswith("b"):
        return (_SCALES[False][place] - 1) % 12
    return (_SCALES[is_minor][place] + degree.startswith("#")) % 12


def _usual_name(head: str, triad: str, target: str) -> tuple[str, str]:
    """The head and target by which the analysis writes it, where those are the same in both modes."""
    usual = {("II", "major", ""): ("V", "V"), ("#iv", "°", ""): ("vii", "V"), ("#vii", "°", ""): ("vii", "")}
    return usual.get((head, triad, target), (head, "V" if target == "v" else target))
