"""The grammar of chord symbols, such as `Bbm7/F`, and the words by which MusicXML and **mxhm name their kinds."""

import re

from chromadb_music.harmony.chords import (
    FIFTH,
    MAJOR_SEVENTH,
    MAJOR_THIRD,
    MINOR_SEVENTH,
    MINOR_THIRD,
    Chord,
    Tones,
    quality_of,
)
from chromadb_music.harmony.dialects import Spellings, plain_signs, respelled
from chromadb_music.harmony.fifths import SHARP, alteration_of, major_interval, name_of, pitch_class_of, place_of

_NO_CHORD = re.compile(r"(?i)\(?(?:n\.? ?c\.?|no chord|none|tacet)\)?")
_SYMBOL = re.compile(r"([A-G](?:bb?|##?)?)♮?(.*?)(?:/([A-Ga-g](?:bb?|##?)?)♮?)?")
_AROUND: Spellings = {
    r"^\(([^()]*(?:\([^()]*\))?[^()]*)\)$": r"\1",
    r"\s*\([A-G](?!dd|ug|lt).*\)$": "",  # an alternative
    r"\s*/\s*": "/",
    r"/(?=[b#+-]?\d)": ",",  # as in 6/9 and 7/b9
}
ABC: Spellings = {
    r"\s*;.*": "",  # an alternative
    r"\\([b#])": r"\1",
    r"(?<=[A-Ga-g])\\?=": "♮",
    r"\\u(266[d-fD-F])": lambda escape: plain_signs(chr(int(escape[1], 16))),
    r"(/[a-g])\+$": r"\1#",
    r"(/[a-g])-$": r"\1b",
}
# What follows the root.
_SPELLINGS: Spellings = {
    r"[()\s]": ",",
    r"^,+": "",
    r"[Δ^]$|^[Δ^t](?!\d)": "maj7",
    r"^(m?)(7|9)M(?!\d)": r"\1maj\2",
    r"(?i:maj(?:or)?)|MA(?!DD)|[Mm]a(?!dd)|M(?![Ii])|^[jt]|[Δ^]": "maj",
    r"^(?:(?i:min(?:or)?|mi)|-)": "m",
    r"^[ø0]7?": "m7b5,",
    r"°|(?<![a-z])o(?!mit)": "dim",
    r"\+$|^\+|\+(?=[7,])": "aug",
    r"omit": "no",
    r"(?:sus|^)4|sus(?![2\d])": "sus4",
    r"sus([79])": r"\1sus4",
    r"^(m?)69": r"\g<1>6,add9",
}
_NUMBER = "1[13]|[2-79]"
_OPENING = re.compile(rf"(m(?!aj)|dim|aug)?,*(maj)?({_NUMBER})?")
_CHANGE = re.compile(rf",+|(sus|no|add|maj|)([b#+-]?)({_NUMBER})|(alt|aug|dim)")
_KINDS = {
    **{"major": "", "minor": "m", "augmented": "+", "diminished": "dim", "dominant": "7", "power": "5"},
    **{"major-seventh": "maj7", "minor-seventh": "m7", "diminished-seventh": "dim7", "augmented-seventh": "+7"},
    **{"half-diminished": "m7b5", "major-minor": "mmaj7", "major-sixth": "6", "minor-sixth": "m6"},
    **{"dominant-seventh": "7", "half-diminished-seventh": "m7b5", "minor-major": "mmaj7", "Tristan": "m7b5"},
    **{"suspended-second": "sus2", "suspended-fourth": "sus4", "Neapolitan": ""},
    **{
        f"{kind}-{word}": sign + number
        for kind, sign in (("dominant", ""), ("major", "maj"), ("minor", "m"))
        for word, number in (("ninth", "9"), ("11th", "11"), ("13th", "13"))
    },
}


def suffix_of(kind: str) -> str:
    """For a kind of MusicXML's. One that is not known is kept, and so is named as not understood."""
    return _KINDS.get(kind, f" {kind}")


def dominant_interval(number: int) -> int:
    """What an added tone is before any accidental: major or perfect, except for the minor seventh."""
    return MINOR_SEVENTH if number == 7 else major_interval(number)


def tones_of(suffix: str) -> Tones:
    text = respelled(suffix, _SPELLINGS)
    opening = _OPENING.match(text)
    triad, major, digits = opening.groups("") if opening else ("", "", "")
    tones = {1: 0, 3: MINOR_THIRD if triad in ("m", "dim") else MAJOR_THIRD}
    tones[5] = FIFTH + SHARP * ((triad == "aug") - (triad == "dim"))
    number, at = int(digits or 3), opening.end() if opening else 0
    tones |= {one: dominant_interval(one) for one in (range(7, number + 1, 2) if number >= 7 else {number} - {3, 5})}
    if number >= 7 and (major or triad == "dim"):
        tones[7] = MAJOR_SEVENTH if major else MINOR_SEVENTH - SHARP
    while at < len(text):
        if not (change := _CHANGE.match(text, at)):
            raise ValueError(suffix)
        _change(tones, *change.groups(""))
        at = change.end()
    return tones


def _change(tones: Tones, action: str, sign: str, digits: str, word: str) -> None:
    number = int(digits or 0)
    if word == "alt":
        tones.setdefault(7, MINOR_SEVENTH)
    elif word:
        tones |= {5: FIFTH + SHARP} if word == "aug" else {3: MINOR_THIRD, 5: FIFTH - SHARP}
    elif action == "no":
        tones.pop(number, None)
    elif action == "maj":
        tones[7] = MAJOR_SEVENTH
    elif number == 7 and sign in ("b", "-"):
        tones[7] = MINOR_SEVENTH
    elif number:
        tones[number] = dominant_interval(number) + alteration_of(sign.replace("+", "#"))
        if action == "sus":
            tones.pop(3, None)


def over_bass(root: int, tones: Tones, bass: int) -> Chord:
    """A triad over its seventh, as in C/Bb, is a seventh chord. Any other bass leaves the quality as it is."""
    for seventh in (MINOR_SEVENTH, MAJOR_SEVENTH):
        if not pitch_class_of(root + seventh - bass):
            tones = {7: seventh} | tones
    return Chord(root, quality_of(tones, is_symbol=True), bass)


def symbol_in(text: str, *spellings: Spellings) -> Chord | None:
    """None for "no chord". `spellings` are those of a format."""
    if _NO_CHORD.fullmatch(plain_signs(text)):
        return None
    if not (parts := _SYMBOL.fullmatch(respelled(text, *spellings, _AROUND))):
        raise ValueError(text)
    return over_bass(place_of(parts[1]), tones_of(parts[2]), place_of(parts[3] or parts[1]))


def symbol_of(chord: Chord) -> str:
    return name_of(chord.root) + chord.quality.symbol + f"/{name_of(chord.bass)}" * (chord.bass != chord.root)
