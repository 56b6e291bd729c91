"""What the fields L:, M:, K: and V: set for the notes after them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    SEMITONES_ABOVE_C,
    WHOLE,
    Time,
    key_signature,
    nearest_semitone,
    scaled,
    summed_meter,
    transposition,
)

ACCIDENTAL = r"(?:\^\^|__|=|[_^](?:\d{0,3}/\d{0,3}|\d{1,3})?)"

# How many more sharps than the major key of the same tonic.
_MODES = {"maj": 0, "ion": 0, "m": -3, "min": -3, "aeo": -3, "dor": -2, "phr": -4, "lyd": 1, "mix": -1, "loc": -5}
_MODE = rf"(?i:(?:{'|'.join(mode for mode in _MODES if mode != 'm')})[a-z]*+|m(?![a-z=]))"
_KEY = re.compile(rf"([A-Ha-h])([#b♯♭]|[ie]s|(?<=[AEae])s)?(?:\s*({_MODE}))?(?![A-Za-z])")
_ACCIDENTALS = re.compile(rf"(?<![a-z=])((?:{ACCIDENTAL}[A-Ga-g])+)(?![a-z])")
_CLEF = re.compile(r"(?:^|\s)(?:clef=([A-Za-z]+)|(perc|treble|alto|tenor|bass|baritone)(?![a-z]))\d?([+-]8)?")
_PITCH = rf"{ACCIDENTAL}?[A-Ga-g][,']{{0,9}}"
_INTERVAL = re.compile(rf"\b(sound|shift|instrument)=({_PITCH})/?({_PITCH})?")
_MOVED = re.compile(r"\b(transpose|t|octave)=([+-]?\d{1,3})")
_LAYOUT = re.compile(
    r"\b(?:middle|m|stafflines|staffscale|cue|score|nm|name|snm|subname|sname|stems?|gstem)=\S*|\b(?:exp|none)\b|[\^_]8"
)
_METER_PART = r"\(?(\d+(?:\s*\+\s*\d+)*)\)?\s*/\s*(\d+)"


@dataclass(frozen=True)
class Fields:
    unit: Time | None = None
    meter: tuple[int, int] | None = None
    signature: tuple[tuple[str, int], ...] = ()
    # Semitones, by transpose= or sound=, which mean the same, and by shift=.
    transpose: int = 0
    shift: int = 0
    octave: int = 0
    clef_octave: int = 0
    has_drum_clef: bool = False
    has_drum_channel: bool = False

    @cached_property
    def alterations(self) -> dict[str, int]:
        return dict(self.signature)

    @cached_property
    def middle_c(self) -> int:
        return 60 + 12 * (self.octave + self.clef_octave) + self.transpose + self.shift

    @cached_property
    def fifths(self) -> int:
        return transposition(self.middle_c)

    @cached_property
    def channel(self) -> int:
        return PERCUSSION_CHANNEL if self.has_drum_clef or self.has_drum_channel else 0


@lru_cache(maxsize=2000)
def after_field(fields: Fields, name: str, value: str) -> tuple[Fields, str | None]:
    """With a doubt if part of the field was not understood. Raises ValueError if none of it was."""
    value = re.sub(r'"[^"]*"', "", value[:500]).strip()
    doubt, rest = None, ""
    if name == "L":
        if not (unit := re.match(r"([1-9]\d{0,5})(?:\s*/\s*([1-9]\d{0,5}))?", value)):
            raise ValueError(value)
        fields = replace(fields, unit=scaled(WHOLE, int(unit[1]), int(unit[2] or 1)))
    elif name == "M":
        meter, rest = _meter(value)
        fields = replace(fields, meter=meter)
    elif name == "K":
        fields, rest, doubt = _after_key(fields, value)
    elif name == "V":  # a voice may be called "bass" or "perc"
        fields, _ = _after_modifiers(fields, "".join(value.split(maxsplit=1)[1:]))
    elif channel := re.match(r"MIDI[\s=]+channel\s+(\d+)", value):
        fields = replace(fields, has_drum_channel=channel[1] == "10")
    elif value.startswith(("clef", "sound", "shift")):
        fields, _ = _after_modifiers(fields, re.sub(r"^(sound|shift)\s+", r"\1=", value))
    if rest := rest.strip(" \t,;."):
        doubt = f"did not understand {rest[:20]!r} in {name}:{value[:30]}"
    return fields, doubt


def _meter(value: str) -> tuple[tuple[int, int] | None, str]:
    """With what follows it."""
    if fractions := re.match(rf"{_METER_PART}(?:\s*\+\s*{_METER_PART})*", value):
        parts = [
            (sum(map(int, above.split("+"))), int(below)) for above, below in re.findall(_METER_PART, fractions[0])
        ]
        return summed_meter(parts), value[fractions.end() :]
    if named := re.match(r"(?i)(c\|?)(?!\w)|none|free|$", value):
        return {"C": (4, 4), "C|": (2, 2)}.get((named[1] or "").upper()), value[named.end() :]
    raise ValueError(value)


@lru_cache(maxsize=200)
def alteration_of(accidental: str) -> int:
    """^/ is half a sharp, and _3/2 a flat and a half."""
    direction = accidental.count("^") - accidental.count("_")
    above, slash, below = accidental.lstrip("^_=").partition("/")
    return nearest_semitone(direction * int(above or 1) / (int(below or 2) or 2 if slash else 1))


def _after_key(fields: Fields, value: str) -> tuple[Fields, str, str | None]:
    """With what was not understood, and a doubt about a tonic that the standard does not spell that way."""
    rest, doubt = re.sub(r"^H[Pp]", "D", re.sub(r"(?i)^none", "none", value)), None
    signature = {} if rest.startswith("none") or not rest else dict(fields.signature)
    # With something after it that is no mode, as in "Dmoll", a capital tonic still counts.
    if key := _KEY.match(rest) or re.match(r"([A-G])([#b♯♭])?()", rest):
        letter, sign, mode = (group or "" for group in key.groups())
        sharps = "fcgdaeb".index(letter.lower().replace("h", "b")) - 1 + _MODES.get(mode[:3].lower(), 0)
        sharps += 7 if sign in ("#", "♯", "is") else -7 if sign else 0
        signature, rest = {} if "exp" in rest.split() else key_signature(sharps), rest[key.end() :]
        if letter not in "ABCDEFG" or "s" in sign:
            doubt = f"guessed that K:{key[0]} has {abs(sharps)} {'flats' if sharps < 0 else 'sharps'}"
    fields, rest = _after_modifiers(fields, rest)
    for sign, step in re.findall(rf"({ACCIDENTAL})([A-Ga-g])", "".join(_ACCIDENTALS.findall(rest))):
        signature[step.lower()] = alteration_of(sign)
    return replace(fields, signature=tuple(signature.items())), _ACCIDENTALS.sub("", rest), doubt


def _after_modifiers(fields: Fields, text: str) -> tuple[Fields, str]:
    """Clef and transposition, with the text that is left."""
    for name, number in _MOVED.findall(text):
        fields = replace(fields, octave=int(number)) if name == "octave" else replace(fields, transpose=int(number))
    for name, first, second in _INTERVAL.findall(text):
        # An instrument is named by the note that sounds for a written c.
        written, sounding = ("c", second or first) if name == "instrument" else (first, second or "c")
        interval = _semitones(sounding) - _semitones(written)
        fields = replace(fields, shift=interval) if name == "shift" else replace(fields, transpose=interval)
    if clef := _CLEF.search(text):
        is_drums = (clef[1] or clef[2]) in ("perc", "percussion", "P")
        fields = replace(fields, has_drum_clef=is_drums, clef_octave=int(clef[3] or 0) // 8)
    for understood in (_MOVED, _INTERVAL, _CLEF, _LAYOUT):
        text = understood.sub(" ", text)
    return fields, text


def _semitones(pitch: str) -> int:
    octaves = pitch.count("'") - pitch.count(",")
    *sign, letter = list(pitch.rstrip(",'"))
    alteration = alteration_of("".join(sign)) if sign else 0
    return 12 * (letter.islower() + octaves) + SEMITONES_ABOVE_C[letter.lower()] + alteration
