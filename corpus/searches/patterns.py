"""Reads a progression as a musician types it, such as `ii6 V7 I` or `Dm7 G7 Cmaj7`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import pairwise

from chromadb_music.corpus.outcomes import UsageError
from chromadb_music.corpus.searches.chords import Chord, chord_of

NAMED_SEARCHES = {
    "neapolitan": "bII",
    "neapolitan-sixth": "bII6",
    "augmented-sixth": "It6|Fr6|Ger6",
    "italian-sixth": "It6",
    "french-sixth": "Fr6",
    "german-sixth": "Ger6",
    "cadential-six-four": "Cad64",
    "deceptive": "V vi|VI|bVI",
    "authentic": "V I|i",
    "plagal": "IV|iv I|i",
    "double-dominant": "V/V|vii°/V",
}
_OTHER_NAMES = {"interrupted": "deceptive", "perfect": "authentic"}
_MOST_STEPS = 12
_SIGNS = str.maketrans({"♭": "b", "♯": "#", "º": "°"})
_EXAMPLES = (
    'Write numerals such as "ii V I", "bII6 V", "V7/V V", "viio7 i", "Ger6 V", "ii|IV V" or "I * V", '
    f'chord symbols such as "Dm7 G7 C", or one of {", ".join(NAMED_SEARCHES)}.'
)


@dataclass(frozen=True)
class Step:
    # The chords that may stand here. Any may, if there are none.
    chords: tuple[Chord, ...]
    # A dominant that must come by way of a cadential six-four.
    after_six_four: bool = False

    @property
    def condition(self) -> str:
        return " or ".join(f"({chord.condition})" for chord in self.chords) or "true"

    def __str__(self) -> str:
        return "Cad64 " * self.after_six_four + ("|".join(chord.spelling for chord in self.chords) or "*")


@dataclass(frozen=True)
class Pattern:
    steps: tuple[Step, ...]
    any_quality: bool

    @property
    def is_of_symbols(self) -> bool:
        return any(chord.is_symbol for step in self.steps for chord in step.chords)

    def __str__(self) -> str:
        """As it was understood."""
        return " ".join(map(str, self.steps)) + ", each of any quality" * self.any_quality


def pattern_of(text: str) -> Pattern:
    words = _words(text)
    if not 0 < sum(word != "*" for word in words) <= len(words) <= _MOST_STEPS:
        raise UsageError(f"A progression has from 1 to {_MOST_STEPS} chords, not all of them *. {_EXAMPLES}")
    # In II V I, as jazz musicians write it, the capitals say nothing of the thirds.
    any_quality = len(words) > 1 and "II" in words and all(re.fullmatch(r"[b#]?[IV]+|\*", word) for word in words)
    steps: list[Step] = []
    for word in words:
        step = Step(() if word == "*" else tuple(_chord(one, any_quality) for one in word.split("|")))
        if steps and _is_six_four(steps[-1]) and {chord.family for chord in step.chords} == {"V"}:
            steps[-1] = replace(step, after_six_four=True)
        else:
            steps.append(step)
    if len({chord.is_symbol for step in steps for chord in step.chords}) > 1:
        raise UsageError(f"{text!r} mixes numerals with chord symbols. {_EXAMPLES}")
    for one, following in pairwise(step.chords for step in steps):
        if len(one) == len(following) == 1 and one[0].family == following[0].family:
            raise UsageError(
                f"A chord that is held, inverted or given a seventh is one step, so {following[0].spelling} cannot "
                f"follow {one[0].spelling}. Name it once."
            )
    return Pattern(tuple(steps), any_quality)


def _words(text: str) -> list[str]:
    name = "-".join(word for word in re.findall(r"[^\W_]+", text.lower()) if word not in ("cadence", "chord"))
    name = name.replace("6th", "sixth")
    text = NAMED_SEARCHES.get(_OTHER_NAMES.get(name, name), unicodedata.normalize("NFKC", text.translate(_SIGNS)))
    text = "|".join(part.strip() for part in re.sub(r"(?<=\d)/(?=\d)", "", text).split("|"))
    return [word for word in re.split(r"[\s,=>→⇒–—−-]+", text) if word]


def _is_six_four(step: Step) -> bool:
    return (
        bool(step.chords)
        and not step.after_six_four
        and all(chord.spelling in ("Cad64", "I64", "i64") for chord in step.chords)
    )


def _chord(word: str, any_quality: bool) -> Chord:
    if chord := chord_of(word, any_quality):
        return chord
    raise UsageError(f"{word!r} is no numeral or chord symbol that is understood. {_EXAMPLES}")
