"""Reads a progression as a musician types it, such as `ii6 V7 I`."""

import re
from dataclasses import dataclass
from itertools import pairwise

from chromadb_music.corpus.outcomes import UsageError

NAMED_SEARCHES = {
    "neapolitan": "bII",
    "augmented-sixth": "It6|Fr6|Ger6",
    "italian-sixth": "It6",
    "french-sixth": "Fr6",
    "german-sixth": "Ger6",
    "deceptive": "V vi|VI|bVI",
    "authentic": "V I|i",
    "plagal": "IV|iv I|i",
    "double-dominant": "V/V|vii°/V",
}
_MOST_STEPS = 12
_DEGREE = "[b#]?(?:IV|VI{0,2}|I{1,3}|iv|vi{0,2}|i{1,3})"
_NUMERAL = re.compile(rf"({_DEGREE})([°ø+]?)(maj|M)?(53|63?|64|7|65|43|4?2)?(/{_DEGREE})?")
_SIXTH = re.compile(r"(?i)(it|fr|ger)\+?(?:6|65|43)?")
_SPELLINGS = str.maketrans({"o": "°", "º": "°", "%": "ø", "Ø": "ø", "♭": "b", "♯": "#"})
_FIGURES = {"53": "", "63": "6", "2": "42"}
_EXAMPLES = (
    'Write numerals such as "ii V I", "bII6 V", "V7/V V", "viio7 i", "Ger6 V", "ii|IV V" or "I * V", '
    f"or one of {', '.join(NAMED_SEARCHES)}."
)


@dataclass(frozen=True)
class Wanted:
    bare_numeral: str
    # A regular expression for the whole numeral.
    numeral: str = ".*"


# For each step, the chords that may stand there. Any may, if there are none.
Pattern = list[list[Wanted]]


def pattern_of(text: str) -> Pattern:
    name = re.sub(r"[\s_-]+", "-", text.strip().lower())
    words = re.split(r"[\s,>→–—-]+", NAMED_SEARCHES.get(name, text).strip())
    if not 0 < sum(word not in ("", "*") for word in words) <= len(words) <= _MOST_STEPS:
        raise UsageError(f"A progression has from 1 to {_MOST_STEPS} chords, not all of them *. {_EXAMPLES}")
    pattern = [[] if word == "*" else list(map(_wanted, word.split("|"))) for word in words]
    for one, following in pairwise(pattern):
        if len(one) == len(following) == 1 and one[0].bare_numeral == following[0].bare_numeral:
            raise UsageError(
                f"A chord that is held, inverted or given a seventh is one step, so {one[0].bare_numeral} cannot "
                "follow itself. Name it once."
            )
    return pattern


def mistyped(word: str) -> UsageError:
    return UsageError(f"{word!r} is no numeral that the analysis writes. {_EXAMPLES}")


def _wanted(word: str) -> Wanted:
    if sixth := _SIXTH.fullmatch(word):
        return Wanted(f"{sixth[1].capitalize()}6")
    plain = re.sub(r"^#(?=vii[°ø])", "", re.sub("^N", "bII", word.translate(_SPELLINGS)))
    if not (parts := _NUMERAL.fullmatch(plain)):
        raise mistyped(word)
    head, sign, major, figure, target = parts.groups(default="")
    bare = head + sign.replace("ø", "°") + target
    if not (figure or major or sign == "ø"):
        return Wanted(bare)
    seventh = "maj" if major else "" if sign or head.islower() else "(maj)?"
    return Wanted(
        bare, re.escape(head + sign) + seventh + (_FIGURES.get(figure, figure) if figure else r"\d*") + target
    )
