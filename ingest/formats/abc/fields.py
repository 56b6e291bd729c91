"""What the fields L:, M:, K: and V: set for the notes after them."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import WHOLE, Time, is_meter, nearest_semitone, scaled

ACCIDENTAL = r"(?:\^\^|__|=|[_^](?:\d{0,3}/\d{0,3}|\d{1,3})?)"

# The order in which sharps are added; flats are added from the other end.
_FIFTHS = "fcgdaeb"
_MODES = {"m": -3, "min": -3, "aeo": -3, "dor": -2, "phr": -4, "lyd": 1, "mix": -1, "loc": -5}
_TONIC = re.compile(r"([A-G])([#b♯♭]?)\s*([A-Za-z]*)")
_CLEF = re.compile(r"(?:^|\s)(?:clef=([A-Za-z]+)|(perc|treble|alto|tenor|bass|baritone)(?![a-z]))\d?([+-]8)?")


@dataclass(frozen=True)
class Fields:
    unit: Time | None = None
    meter: tuple[int, int] | None = None
    signature: tuple[tuple[str, int], ...] = ()
    transpose: int = 0
    octave: int = 0
    clef_octave: int = 0
    has_drum_clef: bool = False
    has_drum_channel: bool = False

    @cached_property
    def alterations(self) -> dict[str, int]:
        return dict(self.signature)

    @cached_property
    def middle_c(self) -> int:
        return 60 + 12 * (self.octave + self.clef_octave) + self.transpose

    @cached_property
    def channel(self) -> int:
        return PERCUSSION_CHANNEL if self.has_drum_clef or self.has_drum_channel else 0


@lru_cache(maxsize=2000)
def after_field(fields: Fields, name: str, value: str) -> Fields:
    """Raises ValueError for a length or meter that cannot be read."""
    value = re.sub(r'"[^"]*"', "", value[:500]).strip()
    if name == "L":
        if not (unit := re.match(r"([1-9]\d{0,5})(?:\s*/\s*([1-9]\d{0,5}))?", value)):
            raise ValueError(value)
        return replace(fields, unit=scaled(WHOLE, int(unit[1]), int(unit[2] or 1)))
    if name == "M":
        return replace(fields, meter=_meter(value))
    if name == "I" and (channel := re.match(r"MIDI[\s=]+channel\s+(\d+)", value)):
        return replace(fields, has_drum_channel=channel[1] == "10")
    if name == "K":
        fields = replace(fields, signature=_signature(value, fields.signature))
    elif name == "V":
        value = "".join(value.split(maxsplit=1)[1:])  # a voice may be called "bass" or "perc"
    elif name != "I" or not value.startswith("clef"):
        return fields
    if moved := re.search(r"\b(?:transpose|t)=([+-]?\d{1,3})", value):
        fields = replace(fields, transpose=int(moved[1]))
    if moved := re.search(r"\boctave=([+-]?\d)", value):
        fields = replace(fields, octave=int(moved[1]))
    if clef := _CLEF.search(value):
        is_drums = (clef[1] or clef[2]) in ("perc", "percussion", "P")
        fields = replace(fields, has_drum_clef=is_drums, clef_octave=int(clef[3] or 0) // 8)
    return fields


def _meter(value: str) -> tuple[int, int] | None:
    if fraction := re.match(r"\(?([\d+\s]+)\)?\s*/\s*(\d+)", value):
        meter = sum(map(int, re.findall(r"\d+", fraction[1]))), int(fraction[2])
        if is_meter(*meter):
            return meter
    elif named := re.match(r"(?i)(c\|?)(?!\w)|none|free|$", value):
        return {"C": (4, 4), "C|": (2, 2)}.get((named[1] or "").upper())
    raise ValueError(value)


@lru_cache(maxsize=200)
def alteration_of(accidental: str) -> int:
    """^/ is half a sharp, and _3/2 a flat and a half."""
    direction = accidental.count("^") - accidental.count("_")
    above, slash, below = accidental.lstrip("^_=").partition("/")
    return nearest_semitone(direction * int(above or 1) / (int(below or 2) or 2 if slash else 1))


def _signature(value: str, before: tuple[tuple[str, int], ...]) -> tuple[tuple[str, int], ...]:
    signature = {} if re.match(r"(?i)none", value) or not value else dict(before)
    if named := _TONIC.match("D" if value.startswith(("HP", "Hp")) else value):
        sharps = _FIFTHS.index(named[1].lower()) - 1 + _MODES.get(named[3][:3].lower(), 0)
        sharps += 7 if named[2] in ("#", "♯") else -7 if named[2] else 0
        signature = {} if "exp" in value.split() else {step: (sharps - n + 6) // 7 for n, step in enumerate(_FIFTHS)}
    for accidentals in re.findall(rf"(?:^|\s)((?:{ACCIDENTAL}[A-Ga-g])+)", value):
        for sign, step in re.findall(rf"({ACCIDENTAL})([A-Ga-g])", accidentals):
            signature[step.lower()] = alteration_of(sign)
    return tuple(signature.items())
