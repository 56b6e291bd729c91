"""Makes one chord of a search, a numeral or a symbol, a condition on a named chord.

The condition is on the degree and the quality, and not on the name, so all spellings of one chord find the same.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from chromadb_music.harmony import (
    DEGREES,
    QUALITIES,
    SEARCH,
    SIX_FOUR,
    Chord,
    Key,
    Numeral,
    Quality,
    numeral_in,
    pitch_class_of,
    symbol_in,
    symbol_of,
)

_KEYS = {"major": Key(0, False), "minor": Key(0, True)}
_MAJOR, _MINOR, _SUSPENDED = (QUALITIES[name] for name in ("major", "minor", "suspended fourth"))
# The names by which the analysis writes them, where those are the same in both modes.
_USUAL_NAMES = {("II", "major"): ("V", "/V"), ("#iv", "diminished"): ("vii", "/V"), ("#vii", "diminished"): ("vii", "")}
# What a search may ask of a chord, with the SQL for it.
CHORD_FIELDS = {name: name for name in ("mode", "degree", "root", "quality_id", "bass", "inversion", "changes")} | {
    "bass_above_root": "(bass - root + 12) % 12",
    "is_applied": "contains(bare_numeral, '/')",
}
# For some of those fields, the values that will do.
Way = Mapping[str, Sequence[object]]


@dataclass(frozen=True)
class Sought:
    # As it was understood.
    spelling: str
    # A chord must fit one of these.
    ways: Sequence[Way]
    # Two chords of one family are the same step, since they differ only in their bass or seventh.
    family: str
    is_symbol: bool = False
    # The roots in major and in minor of a major chord, which a cadential six-four may lead to.
    major_roots: tuple[int, ...] = ()
    # The basses in major and in minor of a chord that may be a cadential six-four.
    six_four_basses: tuple[int, ...] = ()
    # Whether it names a suspension or added tone, which makes it a step of its own.
    has_changes: bool = False

    @property
    def condition(self) -> str:
        return " or ".join(
            " and ".join(f"{CHORD_FIELDS[field]} in {list(values)}" for field, values in way.items())
            for way in self.ways
        )


def sought(word: str, any_quality: bool = False, is_in_major: bool = False) -> list[Sought]:
    """The chords that a word may mean; none if it is not understood."""
    with suppress(ValueError):
        numeral = numeral_in(word, SEARCH)
        if numeral.head.lstrip("#") == "vii" and not numeral.sign:  # as many write the chord on the leading note
            return [_numeral(one, any_quality, is_in_major) for one in (replace(numeral, sign="°"), numeral)]
        return [_numeral(numeral, any_quality, is_in_major)]
    with suppress(ValueError):
        return [_symbol(chord, bool(re.search("/[A-Ga-g]", word)))] if (chord := symbol_in(word)) else []
    return []


def _of(qualities: Iterable[Quality]) -> dict[str, Sequence[object]]:
    return {"quality_id": [quality.quality_id for quality in qualities]}


def _family(quality: Quality) -> list[Quality]:
    """Its triad, and then the sevenths on that."""
    own = (one for one in QUALITIES.values() if one is SIX_FOUR or not one.degree)
    return [one for one in own if one.tones[:3] == quality.tones[:3]]


def _symbol(chord: Chord, has_bass: bool) -> Sought:
    (root, name, bass), family = chord.sounding, _family(chord.quality)
    # A diminished seventh sounds the same from each of its notes.
    way = {"root": [*range(root % 3, 12, 3)] if name == "diminished seventh" else [root]}
    ways = [
        {
            **way,
            **_of(family if chord.quality is family[0] else [chord.quality]),
            **({"bass": [bass]} if has_bass else {}),
        }
    ]
    if is_six_four := chord.quality in (_MAJOR, _MINOR) and chord.inversion == 2:
        ways.append({"root": [bass], **_of([SIX_FOUR])})
    return Sought(symbol_of(chord), ways, f"{root} {family[0].name}", True, six_four_basses=(bass,) * is_six_four)


def _numeral(numeral: Numeral, any_quality: bool, is_in_major: bool) -> Sought:
    chords = _chords_of(numeral)
    if chords["major"].quality.degree:
        return _named(numeral, chords)
    if numeral.changes or chords["major"].quality is _SUSPENDED:
        return _changed(numeral, chords, is_in_major)
    return _plain(numeral, any_quality, is_in_major)


def _changed(numeral: Numeral, chords: dict[str, Chord], is_in_major: bool) -> Sought:
    """The DCML's V(4) keeps the quality of V, and other labels have Vsus4. Either spelling finds both."""
    changes, chord = numeral.changes or "4", chords["major"]
    plain = replace(numeral, changes="") if numeral.changes else replace(numeral, figures="", brackets="")
    named = _plain(plain, False, is_in_major)
    ways = [{**way, "changes": [changes]} for way in named.ways]
    if chord.bass != chord.root and not chord.inversion:  # a change in the bass leaves the chord with no figure
        ways = [
            {**way, "bass_above_root": [pitch_class_of(one.bass - one.root)], "changes": [changes]}
            for way, one in zip(_on_degree(chords), chords.values(), strict=True)
        ]
    elif changes == "4":
        ways += [{**way, **_of([_SUSPENDED])} for way in _on_degree(chords)]
    spelling = re.sub(r"(?=/)|$", f"({changes})", named.spelling, count=1)
    return Sought(spelling, ways, spelling, has_changes=True)


def _chords_of(numeral: Numeral) -> dict[str, Chord]:
    has_seventh = numeral.seventh or numeral.sign == "ø"
    numeral = replace(numeral, figures=numeral.figures or "7" * bool(has_seventh))
    return {mode: numeral.chord_in(key) for mode, key in _KEYS.items()}


def _on_degree(chords: dict[str, Chord]) -> list[Way]:
    return [{"mode": [mode], "degree": [pitch_class_of(one.root)]} for mode, one in chords.items()]


def _plain(numeral: Numeral, any_quality: bool, is_in_major: bool) -> Sought:
    chords, has_figure = _chords_of(numeral), bool(numeral.figures)
    chord, roots = chords["major"], tuple(pitch_class_of(one.root) for one in chords.values())
    family = _family(chord.quality)
    has_seventh = chord.quality is not family[0]
    head = re.sub(
        "[IViv]+", lambda roman: roman[0].lower() if chord.quality.is_lower_case else roman[0].upper(), numeral.head
    )
    target = re.sub("/v$", "/V", numeral.targets)
    if not (target or any_quality):
        head, target = _USUAL_NAMES.get((head, family[0].name), (head, target))
    qualities = family if not (has_figure or has_seventh) else [chord.quality]
    if has_seventh and family[0] is _MAJOR and not (numeral.seventh or numeral.brackets):
        # 7 alone is either seventh, unless the chord is an applied dominant.
        qualities = [QUALITIES["dominant seventh"], *[QUALITIES["major seventh"]] * (head + target[:1] != "V/")]
    is_any_use = family[0] is not _MAJOR or has_seventh or any_quality
    in_modes: list[Way] = []
    for mode, root in zip(_KEYS, roots, strict=True):
        # In minor, most people mean the raised sixth degree by vi°.
        degrees = [root, root + 1] if (mode, head, target, family[0].sign) == ("minor", "vi", "", "°") else [root]
        use = {} if is_any_use else _use(numeral, mode, root, is_in_major)
        in_modes.append({"mode": [mode], "degree": degrees, **use})
    in_both = {} if any_quality else _of(qualities)
    figure = qualities[0].figure(chord.inversion) if has_figure else qualities[0].figure(0).removesuffix("7")
    if has_figure:
        is_plain_triad = not (has_seventh or chord.inversion)
        in_both |= {"bass_above_root": [0]} if is_plain_triad else {"inversion": [chord.inversion]}
        figure += "53" * (is_plain_triad and not figure[-1:].isdigit())
    is_six_four = numeral.head in ("I", "i") and chord.quality in (_MAJOR, _MINOR) and chord.inversion == 2
    return Sought(
        head + figure + target,
        [{**way, **in_both} for way in in_modes],
        head + family[0].sign + target,
        major_roots=roots * (family[0] is _MAJOR),
        six_four_basses=tuple(pitch_class_of(one.bass) for one in chords.values()) * is_six_four,
    )


def _named(numeral: Numeral, chords: dict[str, Chord]) -> Sought:
    """An augmented sixth or a cadential six-four. With no target, it is that of any degree."""
    quality, target = chords["major"].quality, numeral.targets
    ways = [{**way, **_of([quality])} for way in (_on_degree(chords) if target else [{}])]
    roots = tuple(pitch_class_of(one.root) for one in chords.values())
    return Sought(
        quality.figure(0) + target, ways, quality.sign + target, six_four_basses=roots * (quality is SIX_FOUR)
    )


def _use(numeral: Numeral, mode: str, degree: int, is_in_major: bool) -> Way:
    """A major triad that has a plain name is not the same as an applied dominant."""
    triad = DEGREES[mode == "minor"][degree]["triad"]
    has_plain_name = triad == "major" or (mode == "minor" and bool(triad))
    # Unless the rest of the search is in major, these are the chords of minor.
    is_of_minor = numeral.head in ("III", "VI", "VII") and not (numeral.targets or is_in_major)
    return {"is_applied": [bool(numeral.targets)]} if has_plain_name or is_of_minor else {}
