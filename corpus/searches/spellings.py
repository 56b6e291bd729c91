"""The grammar of searches as a table, for the page, which has no parser of its own."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from chromadb_music.corpus.searches import patterns
from chromadb_music.corpus.searches.cadences import CADENCE_NAMES, CADENCES
from chromadb_music.corpus.searches.chords import sought
from chromadb_music.harmony import QUALITIES, ROMAN, SIGNS, SIX_FOUR, name_of

_TRIADS, _SEVENTHS = ("", "53", "6", "64"), ("7", "65", "43", "42")
_TARGETS = ("ii", "iii", "III", "iv", "IV", "v", "V", "vi", "VI", "VII", "bII", "bIII", "bVI", "bVII")
# As people also type them.
_OTHER_WAYS = (
    ("°", "o"),
    ("ø", "%"),
    ("^bII", "N"),
    ("42", "2"),
    (r"([64])([5432])", r"\1/\2"),
    (r"(?<=^[A-G])m(?!aj)", "-"),
)


def spelling_table(printed: Iterable[str]) -> dict[str, Any]:
    """The usual words and those in `printed`, each with what it seeks, and how a search is cut into words.

    A word that means something else in a search in major, or in one of any quality, is there again with "major " or
    "any " in front.
    """
    meanings: dict[str, int] = {}
    words: dict[str, int] = {}
    usual = {*printed, *_usual_words()}
    for word in sorted(usual.union(re.sub(*way, word) for word in usual for way in _OTHER_WAYS)):
        senses = {word: sought(word)}
        if word.startswith(("III", "VI")):
            senses[f"major {word}"] = sought(word, is_in_major=True)
        if patterns.BARE_CAPITAL.fullmatch(word):
            senses[f"any {word}"] = sought(word, any_quality=True)
        for key, chords in senses.items():
            if chords:
                words[key] = meanings.setdefault(json.dumps([vars(one) for one in chords]), len(meanings))
    rules = ("BETWEEN_CHORDS", "OF_MAJOR", "BARE_CAPITAL", "BEFORE_CADENCE")
    return {
        "words": words,
        "meanings": [*map(json.loads, meanings)],
        "rules": {name: getattr(patterns, name).pattern for name in rules},
        "signs": {chr(code): sign for code, sign in SIGNS.items()},
        "names": patterns.NAMED_SEARCHES,
        "otherNames": patterns.OTHER_NAMES,
        "cadences": {kind.lower(): kind for kind in CADENCES} | CADENCE_NAMES,
        "mostSteps": patterns.MOST_STEPS,
        "sixFour": SIX_FOUR.quality_id,
    }


def _usual_words() -> Iterator[str]:
    plain = _TRIADS + _SEVENTHS
    for sign, degree in product(("", "b", "#"), ROMAN):
        yield from (sign + degree + figure for figure in (*plain, "+", "+6", "maj7"))
        yield from (sign + degree.lower() + figure for figure in (*plain, *(f"°{one}" for one in plain)))
        yield from (f"{sign}{degree.lower()}ø{figure}" for figure in ("", *_SEVENTHS))
    applied = [head + figure for head in ("V", "vii°") for figure in plain] + ["viiø7", "ii", "IV"]
    named = ["Cad64", "It6", "Fr6", "Ger6"]
    yield from (f"{chord}/{target}" for chord, target in product(applied + named, _TARGETS))
    yield from (*named, "It", "Fr", "Ger", "Ger65", "Fr43", "V9", "V(4)", "V7(4)", "V(64)", "I(4)", "i(4)", "Vsus4")
    symbols = [quality for quality in QUALITIES.values() if not quality.degree]
    for root in range(-7, 12):
        yield from (name_of(root) + suffix for suffix in ("dim", "aug", "6", "9", *(one.symbol for one in symbols)))
        yield from (
            f"{name_of(root)}{one.symbol}/{name_of(root + tone)}"
            for one in symbols
            for tone in one.tones[1:]
            if one.symbol in ("", "m", "7", "m7")
        )
