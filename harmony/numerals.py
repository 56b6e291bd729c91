"""The grammar of Roman numerals, such as `viiø65/V`, `V7[b5]` and `V(64)`. Every school's are respelled into it."""

import re
from dataclasses import dataclass

from chromadb_music.harmony.chords import (
    FIFTH,
    MAJOR_SEVENTH,
    MAJOR_THIRD,
    MINOR_SEVENTH,
    MINOR_THIRD,
    QUALITIES,
    SIX_FOUR,
    Chord,
    Reading,
    Tones,
    chord_of,
)
from chromadb_music.harmony.dialects import Dialect, Spellings, respelled
from chromadb_music.harmony.fifths import ROMAN, SCALES, SHARP, Key, alteration_of, major_interval

DEGREE = "[b#]{0,3}(?:IV|VI{0,2}|I{1,3}|iv|vi{0,2}|i{1,3})"
# The chords that have a name of their own, such as Ger and Cad.
NAMED = {quality.figure(0).rstrip("64"): quality for quality in QUALITIES.values() if quality.degree}
_SPELLINGS: Spellings = {
    r"(?:^|(?<=/))-+": lambda flats: "b" * len(flats[0]),
    r"(?<=\d)/(?=[b#]*\d)": "",
    r"(?<=[IViv])(?:/o|%)": "ø",
    r"(?<=[IViv])o": "°",
    r"(?<=[IViv°+])[MΔ]": "maj",
    r"(?:^|(?<=/))N": "bII",
    r"sus([24])": r"[no3][add\1]",
    r"(?<=\d)(?=(?:no|add)[b#]*\d[^\[]*\])": "][",
    r"^([^/]*)(/.*?)(\[.*\])$": r"\1\3\2",  # as in V/V[no3]
    r"(?<=[IV])(\d+)\+": r"+\1",
    r"(?<=[\dIViv])([b#])(?=$|[/\[])": r"\g<1>3",  # an accidental with no number is the third's
}
_NUMBER = r"1[13]|\d"
_FIGURE = re.compile(rf"([b#]{{0,2}})({_NUMBER})")
_BRACKET = re.compile(rf"\[(no|add|[mMP]|A{{1,2}}|D{{1,2}}|)([b#]{{0,2}})({_NUMBER})\]")
_CHANGE = re.compile(r"([-+^v]?)([b#]{0,2})(1[0-4]|\d)")
_NUMERAL = re.compile(
    rf"(?P<head>{DEGREE}|{'|'.join(NAMED)})(?P<sign>[°ø+]?)(?P<seventh>maj|d|)(?P<figures>(?>{_FIGURE.pattern})*)"
    rf"(?P<brackets>(?:{_BRACKET.pattern})*)(?:\((?P<changes>(?>{_CHANGE.pattern})+)\))?(?P<targets>(?:/{DEGREE})*)"
)
# For each figure: its inversion, and whether the chord has a seventh.
_FIGURES = {
    figure: (inversion, has_seventh)
    for has_seventh, name in ((False, "major"), (True, "dominant seventh"))
    for inversion, figure in enumerate(QUALITIES[name].figures)
}
_FULL_FIGURES = {"3|5|53": "", "63": "6", "73|75|753": "7", "653": "65", "643": "43", "2|642": "42"}
_FIGURES |= {full: _FIGURES[short] for some, short in _FULL_FIGURES.items() for full in some.split("|")}
_SUSPENDED = {"4": "", "54": "", "74": "7", "754": "7"}


@dataclass(frozen=True)
class Numeral:
    dialect: Dialect
    head: str
    sign: str
    # Either maj, or d for a minor seventh whatever the key.
    seventh: str
    figures: str
    # Tones that are left out, added or altered, as in [no3][add4][b5].
    brackets: str
    # Suspensions and added tones, which leave the quality as it is, as in (64) or (+9).
    changes: str
    # Such as /V/vi.
    targets: str

    def read(self, key: Key) -> Reading:
        return Reading(self.chord_in(key), key, is_tonic=self.head in ("I", "i"), changes=self.all_changes)

    @property
    def all_changes(self) -> str:
        """In the DCML's notation, whichever the label has: V54 and V[no3][add4] have 4, and V9 has +9."""
        figures, brackets = _FIGURE.findall(self.figures), _BRACKET.findall(self.brackets)
        tones = [f"+{signs}{number}" for signs, number in figures if int(number) >= 9]
        tones += ["4"] * ("".join(number for _, number in figures if int(number) < 9) in _SUSPENDED)
        for action, signs, number in brackets:
            if action == "no" or (number != "7" and (action == "add" or signs)):
                tones.append({"no": "-", "add": "+"}.get(action, "") + signs + number)
        if "-3" in tones and (suspended := next((one for one in ("+4", "+2") if one in tones), None)):
            tones = [one.removeprefix("+") if one == suspended else one for one in tones if one != "-3"]
        return "".join(tones) + self.changes

    def chord_in(self, key: Key) -> Chord:
        key = applied_key(key, self.targets, self.dialect)
        figures = [(alteration_of(signs), int(number)) for signs, number in _FIGURE.findall(self.figures)]
        figure = "".join(dict.fromkeys(str(number) for _, number in figures if number < 9))
        if any(number >= 9 for _, number in figures) and figure in ("", "3", "5", "53", "4", "54"):
            figure = f"7{figure}"  # a ninth chord has a seventh
        if self.head in NAMED:
            return self._named(key, figure)
        if (stacked := _FIGURES.get(_SUSPENDED.get(figure, figure))) is None:
            raise ValueError(figure)
        inversion, has_seventh = stacked
        root = key.tonic + degree_of(self.head, key.is_minor, self.dialect)
        scale = {number: key.scale[(step_of(self.head) + number - 1) % 7] - root for number in range(15)}
        tones = self._tones(has_seventh, scale)
        if figure in _SUSPENDED:
            del tones[3]
            tones[4] = scale[4]
        for alteration, number in figures:  # a figure counts from the bass
            if alteration and number < 9:
                self._alter(tones, (2 * inversion + number - 1) % 7 + 1, alteration, scale)
        self._apply_brackets(tones, scale)
        chord = chord_of(root + tones[1], {number: tone - tones[1] for number, tone in tones.items()}, inversion)
        return self._with_changes(chord, 2 * inversion + 1, {number: root + tone for number, tone in scale.items()})

    def _named(self, key: Key, figure: str) -> Chord:
        quality = NAMED[self.head]
        is_usual = figure in ("", quality.figure(0).removeprefix(self.head))
        if self.brackets or not (is_usual or (figure in _FIGURES and quality is not SIX_FOUR)):
            raise ValueError(figure)
        inversion = quality.usual_inversion if is_usual else _FIGURES[figure][0]
        if inversion >= len(quality.tones):
            raise ValueError(figure)
        root = key.tonic + degree_of(quality.degree, False, Dialect())
        return Chord(root, quality, root + quality.tones[inversion])

    def _tones(self, has_seventh: bool, scale: Tones) -> Tones:
        is_diminished = self.sign in ("°", "ø")
        is_minor = is_diminished or (self.head.lstrip("b#").islower() and self.sign != "+")
        fifth = FIFTH + SHARP * ((self.sign == "+") - is_diminished)
        tones = {1: 0, 3: MINOR_THIRD if is_minor else MAJOR_THIRD, 5: fifth}
        if has_seventh and self.seventh:
            tones[7] = MAJOR_SEVENTH if self.seventh == "maj" else MINOR_SEVENTH
        elif has_seventh:
            is_major = self.dialect.sevenths_follow_key and not is_minor and (scale[7] - MAJOR_SEVENTH) % 12 == 0
            tones[7] = MINOR_SEVENTH + SHARP * (is_major - (self.sign == "°"))
        return tones

    def _alter(self, tones: Tones, number: int, alteration: int, scale: Tones) -> None:
        """An accidental that only says what the numeral does, as in V#3 in minor, is a reminder."""
        if tones.setdefault(number, scale[number]) != scale[number] + alteration:
            tones[number] += alteration
        if number == 5:
            tones[5] = min(max(tones[5], FIFTH - SHARP), FIFTH + SHARP)
        elif number == 7:
            tones[7] = min(max(tones[7], MINOR_SEVENTH - SHARP * (self.sign == "°")), MAJOR_SEVENTH)

    def _apply_brackets(self, tones: Tones, scale: Tones) -> None:
        own = dict(tones)
        for action, signs, digits in _BRACKET.findall(self.brackets):
            if not (number := int(digits)):
                raise ValueError(digits)
            if action == "no":
                tones.pop(number, None)
            elif action == "add":
                tones[number] = scale[number] + alteration_of(signs)
            elif action:  # an interval by name, such as m7 or A5
                is_perfect = number % 7 in (1, 4, 5)
                steps = action.count("A") - action.count("D") - (action[0] in "mD" and not is_perfect)
                tones[number] = major_interval(number) + SHARP * steps
            elif signs:
                self._alter(tones, number, alteration_of(signs), scale)
            else:
                tones.setdefault(number, scale[number])
        # A tone that is only left out still tells the quality.
        tones |= {number: own[number] for number in (1, 5) if number not in tones}
        if tones.keys().isdisjoint((2, 3, 4)):
            tones[3] = own.get(3, MAJOR_THIRD)

    def _with_changes(self, chord: Chord, in_bass: int, scale: Tones) -> Chord:
        changes = _CHANGE.findall(self.changes)
        for direction, signs, number in changes:
            if _replaced(direction, signs, int(number)) == in_bass:
                chord = chord._replace(bass=scale[int(number)] + alteration_of(signs))
        suspended = {number for direction, _, number in changes if direction in ("", "v")}
        is_six_four = self.head == "V" and not (self.sign or self.figures) and suspended == {"6", "4"}
        return chord._replace(quality=SIX_FOUR) if is_six_four else chord


def _replaced(direction: str, signs: str, number: int) -> int | None:
    """The chord tone that a change stands for: itself, the one below, or for a raised note the one above."""
    if direction in ("+", "-") or number > 8:
        return None
    if number % 2:
        return number
    return number + 1 if direction == "^" or ("#" in signs and direction != "v") else number - 1


def numeral_in(text: str, dialect: Dialect) -> Numeral:
    if not (parts := _NUMERAL.fullmatch(respelled(text, dialect.spellings, _SPELLINGS))):
        raise ValueError(text)
    return Numeral(dialect, **parts.groupdict(""))


def step_of(degree: str) -> int:
    return ROMAN.index(degree.lstrip("b#").upper())


def degree_of(degree: str, is_minor: bool, dialect: Dialect) -> int:
    """The interval from the tonic to a degree such as bVI."""
    is_minor = bool(
        re.fullmatch(dialect.along_minor, degree) or (is_minor and not re.fullmatch(dialect.along_major, degree))
    )
    return SCALES[is_minor][step_of(degree)] + alteration_of(degree)


def applied_key(key: Key, targets: str, dialect: Dialect) -> Key:
    """The key that a chain such as "/V/vi" leads to."""
    for target in reversed(re.findall(DEGREE, targets)):
        key = Key(key.tonic + degree_of(target, key.is_minor, dialect), target.lstrip("b#").islower())
    return key
