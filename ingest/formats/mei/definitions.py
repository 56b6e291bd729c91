"""What <scoreDef> and <staffDef> set for a staff: meter, key signature, transposition, clef and instrument."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.notation import Element, key_signature, nearest_semitone, summed_meter, text_of

_SEMITONES = {
    **{"n": 0, "s": 1, "f": -1, "ss": 2, "x": 2, "ff": -2, "xs": 3, "sx": 3, "ts": 3, "tf": -3, "nf": -1, "ns": 1},
    **{"su": 1.5, "sd": 0.5, "fu": -0.5, "fd": -1.5, "nu": 0.5, "nd": -0.5, "xu": 2.5, "xd": 1.5, "ffu": -1.5},
    **{"ffd": -2.5, "1qs": 0.5, "3qs": 1.5, "1qf": -0.5, "3qf": -1.5, "sori": 0.5, "koron": -0.5},
}
ALTERATIONS = {sign: nearest_semitone(semitones) for sign, semitones in _SEMITONES.items()}
_METER_SIGNS = {"common": (4, 4), "cut": (2, 2)}


@dataclass(frozen=True)
class Definition:
    meter: tuple[int, int] | None = None
    signature: tuple[tuple[str, int], ...] = ()
    semitones: int = 0
    has_drum_clef: bool = False
    plays_drums: bool = False
    # Ticks to a quarter note, for lengths that are given only as played.
    ppq: int = 0
    default_duration: str | None = None
    instrument: str | None = None

    @cached_property
    def alterations(self) -> dict[str, int]:
        return dict(self.signature)


def redefined(staff: Definition, element: Element) -> Definition:
    """After a <scoreDef> or <staffDef>, without those inside it. Raises ValueError or KeyError for a bad value."""
    get = element.get
    if get("meter.count") or get("meter.unit") or get("meter.sym"):
        staff = replace(staff, meter=_meter(element, "meter.", staff.meter))
    if sharps := get("keysig") or get("key.sig"):
        staff = replace(staff, signature=_signature(sharps))
    if shape := get("clef.shape"):
        staff = replace(staff, has_drum_clef=shape == "perc")
    if semitones := get("trans.semi"):
        staff = replace(staff, semitones=int(semitones))
    if get("ppq") or get("dur.default"):
        staff = replace(
            staff, ppq=int(get("ppq") or staff.ppq), default_duration=get("dur.default") or staff.default_duration
        )
    for sign in element.iterchildren("meterSig", "meterSigGrp", "keySig", "clef", "instrDef"):
        staff = after_sign(staff, sign)
    return replace(staff, instrument=_instrument(element) or staff.instrument) if element.tag == "staffDef" else staff


def after_sign(staff: Definition, sign: Element) -> Definition:
    match sign.tag:
        case "clef":
            return replace(staff, has_drum_clef=sign.get("shape") == "perc")
        case "instrDef":  # channels count from 0, or with an o after them from 1
            return replace(staff, plays_drums=sign.get("midi.channel") in ("9", "10o"))
        case "keySig":
            signs = {one.get("pname", ""): ALTERATIONS[one.get("accid", "n")] for one in sign.iterchildren("keyAccid")}
            return replace(staff, signature=tuple(signs.items()) or _signature(sign.get("sig", "0")))
        case "meterSig":
            return replace(staff, meter=_meter(sign, "", staff.meter))
    meters = [meter for one in sign.iterchildren("meterSig") if (meter := _meter(one, "", None))]
    return replace(staff, meter=summed_meter(meters if sign.get("func") == "mixed" else meters[:1]))


def _meter(element: Element, prefix: str, before: tuple[int, int] | None) -> tuple[int, int] | None:
    count, unit = element.get(f"{prefix}count"), element.get(f"{prefix}unit")
    if not (count or unit):
        return _METER_SIGNS.get(element.get(f"{prefix}sym", ""))
    above, below = before or (4, 4)
    return summed_meter([(sum(map(int, count.split("+"))) if count else above, int(unit or below))])


def _signature(text: str) -> tuple[tuple[str, int], ...]:
    if not (sharps := re.fullmatch(r"(\d{1,2})([sf]?)", text.strip())):
        raise ValueError(text)
    return tuple(key_signature(int(sharps[1]) * (-1 if sharps[2] == "f" else 1)).items())


def _instrument(staff: Element) -> str | None:
    """A piano's name stands on the group of its staves."""
    for holder in (staff, *list(staff.iterancestors("staffGrp"))[:1]):
        midi = next(holder.iterchildren("instrDef"), holder)
        names = (holder.get("label"), *map(text_of, holder.iterchildren("label")), midi.get("midi.instrname"))
        program = midi.get("midi.instrnum", "")[:4]
        if instrument := instrument_of(*names, program=int(program) if program.isdecimal() else None):
            return instrument
    return None
