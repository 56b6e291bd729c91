"""Reads a progression as a musician types it, such as `ii6 V7 I` or `Dm7 G7 Cmaj7`."""

import operator
import re
from dataclasses import dataclass, replace
from itertools import pairwise, product

from chromadb_music.corpus.outcomes import UsageError
from chromadb_music.corpus.searches.cadences import cadences_named
from chromadb_music.corpus.searches.chords import Sought, sought
from chromadb_music.harmony import plain_signs

NAMED_SEARCHES = {
    "neapolitan": "bII",
    "neapolitan-sixth": "bII6",
    "augmented-sixth": "It6|Fr6|Ger6",
    "italian-sixth": "It6",
    "french-sixth": "Fr6",
    "german-sixth": "Ger6",
    "cadential-six-four": "Cad64",
    "deceptive": "V53|V7 vi53|vi7|VI53|bVI53",
    "authentic": "V I|i",
    "plagal": "IV|iv I|i",
    "double-dominant": "V/V|vii°/V",
}
OTHER_NAMES = {"interrupted": "deceptive", "perfect": "authentic"}
MOST_STEPS = 12
# A hyphen parts two chords, unless it is a flat before a numeral or the minor sign after a root.
BETWEEN_CHORDS = re.compile(r"-*[=>→⇒–—]+|[\s,](?![^(]*\))|(?<=[^\s|/(-])-(?=-?[b#]*[IViv])|(?<=[^\s|/(])-(?=[A-GN*])")
OF_MAJOR = re.compile(r"(?:I|ii|iii|IV|vi)\d*")
BARE_CAPITAL = re.compile(r"[b#]?[IV]+|\*")
BEFORE_CADENCE = re.compile(r"^|[\s,|=>→⇒–—-]+")
_EXAMPLES = (
    'Write numerals such as "ii V I", "bII6 V", "V7/V V", "viio7 i", "Ger6 V", "ii|IV V", "I * V" or "ii6 V PAC", '
    f'chord symbols such as "Dm7 G7 C", or one of {", ".join(NAMED_SEARCHES)}.'
)


@dataclass(frozen=True)
class Step:
    # The chords that may stand here. Any may, if there are none.
    chords: tuple[Sought, ...]
    # For a dominant that must come by way of a cadential six-four: how that was written.
    six_four: str = ""

    @property
    def condition(self) -> str:
        return " or ".join(f"({chord.condition})" for chord in self.chords) or "true"

    def __str__(self) -> str:
        return f"{self.six_four} ".lstrip() + ("|".join(chord.spelling for chord in self.chords) or "*")


@dataclass(frozen=True)
class Pattern:
    steps: tuple[Step, ...]
    any_quality: bool = False
    # The kinds of cadence that may end it, on its last chord or on the next.
    cadences: tuple[str, ...] = ()
    # Of the local key in which it starts.
    mode: str | None = None
    # Whether each chord must lead straight to the next, with no other inversion between.
    is_direct: bool = False

    @property
    def is_of_symbols(self) -> bool:
        return any(chord.is_symbol for step in self.steps for chord in step.chords)

    @property
    def names_six_four(self) -> bool:
        return any(chord.six_four_basses for step in self.steps for chord in step.chords)

    def __str__(self) -> str:
        """As it was understood."""
        chords = " ".join([*map(str, self.steps), "|".join(self.cadences)]).strip()
        return chords + ", each of any quality" * self.any_quality + f", in {self.mode}" * bool(self.mode)


def pattern_of(text: str, mode: str | None = None) -> Pattern:
    if mode not in (None, "major", "minor"):
        raise UsageError(f"The mode is major or minor, not {mode!r}.")
    text, cadences = _before_cadence(text)
    if cadences and not text:
        return Pattern((), cadences=cadences, mode=mode)
    name = _name_in(text)
    words = _words(NAMED_SEARCHES.get(name, text))
    if not 0 < sum(word != "*" for word in words) <= len(words) <= MOST_STEPS:
        raise UsageError(f"A progression has from 1 to {MOST_STEPS} chords, not all of them *. {_EXAMPLES}")
    # In II V I, as jazz musicians write it, the capitals say nothing of the thirds.
    any_quality = len(words) > 1 and "II" in words and all(map(BARE_CAPITAL.fullmatch, words))
    is_in_major = mode == "major" or any(map(OF_MAJOR.fullmatch, words))
    steps: list[Step] = []
    for word in words:
        names = [] if word == "*" else word.split("|")
        step = Step(tuple(chord for name in names for chord in _chords(name, any_quality, is_in_major)))
        if steps and _delays(steps[-1], step):
            steps[-1] = replace(step, six_four=re.sub(r"^\w+", "Cad64", steps[-1].chords[0].spelling))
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
    return Pattern(tuple(steps), any_quality, cadences, mode, is_direct=name == "deceptive")


def _before_cadence(text: str) -> tuple[str, tuple[str, ...]]:
    """The chords of a search such as "ii6 V PAC|IAC", and its cadences."""
    for gap in BEFORE_CADENCE.finditer(text):
        if cadences := cadences_named(text[gap.end() :]):
            return text[: gap.start()] + "-" * gap[0].startswith("- "), tuple(cadences)
    return text, ()


def _name_in(text: str) -> str:
    name = "-".join(word for word in re.findall(r"[^\W_]+", text.lower()) if word not in ("cadence", "chord"))
    return OTHER_NAMES.get(name, name.replace("6th", "sixth"))


def _words(text: str) -> list[str]:
    text = re.sub(r"\s*\|\s*", "|", plain_signs(text))
    return [word for word in BETWEEN_CHORDS.split(text) if word.strip("-")]


def _delays(before: Step, step: Step) -> bool:
    """Whether a cadential six-four is named before its dominant. Cad64 alone may be that of any."""
    return bool(before.chords and step.chords and not before.six_four) and all(
        any(map(operator.eq, one.six_four_basses, other.major_roots))
        or (one.spelling == "Cad64" and other.family.startswith("V/"))
        for one, other in product(before.chords, step.chords)
    )


def _chords(word: str, any_quality: bool, is_in_major: bool) -> list[Sought]:
    if chords := sought(word, any_quality, is_in_major):
        return chords
    raise UsageError(f"{word!r} is no numeral or chord symbol that is understood. {_EXAMPLES}")
