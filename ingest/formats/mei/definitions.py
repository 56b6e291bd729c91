"""What <scoreDef>, <staffDef> and <layerDef> set: meter, key signature, transposition, clef and instrument."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.notation import (
    Element,
    key_signature,
    nearest_semitone,
    summed_meter,
    text_of,
    transposition,
)

_SEMITONES = {
    **{"n": 0, "s": 1, "f": -1, "ss": 2, "x": 2, "ff": -2, "xs": 3, "sx": 3, "ts": 3, "tf": -3, "nf": -1, "ns": 1},
    **{"su": 1.5, "sd": 0.5, "fu": -0.5, "fd": -1.5, "nu": 0.5, "nd": -0.5, "xu": 2.5, "xd": 1.5, "ffu": -1.5},
    **{"ffd": -2.5, "1qs": 0.5, "3qs": 1.5, "1qf": -0.5, "3qf": -1.5, "sori": 0.5, "koron": -0.5},
}
ALTERATIONS = {sign: nearest_semitone(semitones) for sign, semitones in _SEMITONES.items()}
SIGNS = ("clef", "keySig", "meterSig", "meterSigGrp")
_METER_SIGNS = {"common": (4, 4), "cut": (2, 2), "open": None}

Doubt = Callable[[str], None]


@dataclass(frozen=True)
class Definition:
    meter: tuple[int, int] | None = None
    # The alteration of each step; None until a signature is stated.
    signature: tuple[tuple[str, int], ...] | None = None
    # Whether the signature was stated for this staff, and not for the score.
    has_own_signature: bool = False
    # Whether it went without one while the score had one, as horns and trumpets do.
    is_unsigned: bool = False
    semitones: int = 0
    # The steps of that transposition, as stated.
    steps: str | None = None
    has_drum_clef: bool = False
    plays_drums: bool = False
    # Ticks to a quarter note, for lengths that are given only as played.
    ppq: int = 0
    default_duration: str | None = None
    default_octave: str | None = None
    instrument: str | None = None

    @cached_property
    def alterations(self) -> dict[str, int]:
        return dict(self.signature or ())

    @cached_property
    def fifths(self) -> int:
        return transposition(self.semitones, self.steps)

    @property
    def sharps(self) -> int:
        return sum(self.alterations.values())


def redefined(before: Definition, element: Element, doubt: Doubt) -> Definition:
    """After a definition, without those inside it. What it does not state, or states wrongly, stays."""
    staff = before
    for name, change in _ATTRIBUTES.items():
        if (value := element.get(name)) and value.strip():
            try:
                staff = change(staff, value.strip(), element)
            except (ValueError, KeyError):
                doubt(f"did not understand the {name} of a <{element.tag}>")
    for sign in element.iterchildren(*SIGNS, "instrDef"):
        # Beside the definition's own numbers, a sign with none only says how the meter is drawn.
        if not (sign.tag == "meterSig" and element.get("meter.count") and not (sign.get("count") or sign.get("unit"))):
            staff = after_sign(staff, sign, doubt)
    if element.tag == "scoreDef":
        return replace(staff, has_own_signature=staff.has_own_signature and staff.signature is before.signature)
    return replace(staff, instrument=_instrument(element) or staff.instrument)


def under_score(staff: Definition, concert: Definition, element: Element) -> Definition:
    """After a <scoreDef> that follows `concert`. A transposing staff's own signature, if any, keeps its distance."""
    after = redefined(staff, element, lambda _: None)
    if after.has_own_signature or not (staff.has_own_signature and staff.semitones % 12):
        return after
    if not staff.sharps and (concert.sharps or staff.is_unsigned):
        return replace(_signed(after, ()), is_unsigned=True)
    distance = staff.sharps - concert.sharps if concert.signature is not None else -staff.fifths
    return _signed(after, tuple(key_signature(after.sharps + distance).items()))


def after_sign(staff: Definition, sign: Element, doubt: Doubt) -> Definition:
    try:
        match sign.tag:
            case "clef":
                return replace(staff, has_drum_clef=sign.get("shape") == "perc")
            case "instrDef":  # channels count from 0, or with an o after them from 1
                return replace(staff, plays_drums=sign.get("midi.channel") in ("9", "10o"))
            case "keySig" if signs := list(sign.iterchildren("keyAccid")):
                return _signed(
                    staff, tuple((str(one.attrib["pname"]), ALTERATIONS[one.get("accid", "n")]) for one in signs)
                )
            case "keySig":
                return _signed(staff, _signature(text, sign, "sig.mixed")) if (text := sign.get("sig")) else staff
            case "meterSig":
                return replace(staff, meter=_meter(sign, "", staff.meter))
        meters = [meter for one in sign.iterchildren("meterSig") if (meter := _meter(one, "", None))]
        return replace(staff, meter=summed_meter(meters if sign.get("func") == "mixed" else meters[:1]))
    except (ValueError, KeyError):
        doubt(f"did not understand a <{sign.tag}>")
        return staff


def _signed(staff: Definition, signature: tuple[tuple[str, int], ...]) -> Definition:
    return replace(staff, signature=signature, has_own_signature=True, is_unsigned=False)


def _with_key(staff: Definition, text: str, element: Element) -> Definition:
    is_spelled_inside = text == "mixed" and element.find("keySig") is not None
    return staff if is_spelled_inside else _signed(staff, _signature(text, element, "key.sig.mixed"))


def _with_meter(staff: Definition, _: str, element: Element) -> Definition:
    return replace(staff, meter=_meter(element, "meter.", staff.meter))


_ATTRIBUTES: dict[str, Callable[[Definition, str, Element], Definition]] = {
    **dict.fromkeys(["meter.count", "meter.unit", "meter.sym"], _with_meter),
    **dict.fromkeys(["keysig", "key.sig"], _with_key),
    "clef.shape": lambda staff, shape, _: replace(staff, has_drum_clef=shape == "perc"),
    "trans.semi": lambda staff, text, element: replace(staff, semitones=int(text), steps=element.get("trans.diat")),
    "ppq": lambda staff, ticks, _: replace(staff, ppq=int(ticks)),
    "dur.default": lambda staff, duration, _: replace(staff, default_duration=duration),
    "oct.default": lambda staff, octave, _: replace(staff, default_octave=octave),
}


def _meter(element: Element, prefix: str, before: tuple[int, int] | None) -> tuple[int, int] | None:
    count, unit, symbol = (element.get(prefix + name) for name in ("count", "unit", "sym"))
    if not (count or unit):
        return _METER_SIGNS[symbol] if symbol else before
    above, below = before or (4, 4)
    return summed_meter([(sum(map(int, count.split("+"))) if count else above, int(unit or below))])


def _signature(text: str, element: Element, mixed: str) -> tuple[tuple[str, int], ...]:
    """`mixed` is the attribute in which MEI 3 spells a mixed signature, as in "b4f f5s"."""
    if text == "mixed":
        return tuple((sign[0], ALTERATIONS[sign[2:]]) for sign in str(element.attrib[mixed]).split())
    if not (sharps := re.fullmatch(r"(\d{1,2})([sf]?)", text.strip())):
        raise ValueError(text)
    return tuple(key_signature(int(sharps[1]) * (-1 if sharps[2] == "f" else 1)).items())


def _instrument(staff: Element) -> str | None:
    """A piano's name stands on the group of its staves."""
    for holder in (staff, *list(staff.iterancestors("staffGrp"))[: staff.tag == "staffDef"]):
        midi = next(holder.iterchildren("instrDef"), holder)
        names = (holder.get("label"), *map(text_of, holder.iterchildren("label")), midi.get("midi.instrname"))
        program = midi.get("midi.instrnum", "")[:4]
        if instrument := instrument_of(*names, program=int(program) if program.isdecimal() else None):
            return instrument
    return None
