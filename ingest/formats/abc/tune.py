"""Reads one ABC tune by the 2.1 standard, with music21 for the key signatures.

music21's own ABC importer is not used, because without a word it loses accidentals over a tie or out of a
chord, ignores inline fields, and plays interleaved voices at the wrong times.
"""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

from music21 import key

from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import Meter, Passage, Tone
from chromadb_music.ingest.limits import RefusedError

_STEPS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
_MODES = {"m": "minor", "min": "minor", "aeo": "minor", "dor": "dorian", "phr": "phrygian"} | {
    "lyd": "lydian",
    "mix": "mixolydian",
    "loc": "locrian",
}
_LENGTH = r"\d*/*\d*"
_NOTE = re.compile(rf"(\^\^?|__?|=)?([A-Ga-g])([,']*)({_LENGTH})(\)*-)?")
_TOKEN = re.compile(
    rf"""\[(?P<field>[A-Za-z]:[^\]]*)\]
    | "[^"]*" | ![^!|\s]*! | \+[^+|\s]*\+
    | \{{(?P<grace>[^}}]*)\}}
    | (?P<bar>\||::)
    | \((?P<tuplet>[2-9](?::\d*){{0,2}})
    | \[(?P<chord>[^\[\]|\d][^\[\]|]*)\](?P<chord_length>{_LENGTH})
    | (?P<note>(?:\^\^?|__?|=)?[A-Ga-g][,']*{_LENGTH})
    | [zx](?P<rest>{_LENGTH}) | [ZX](?P<bars>\d*)
    | (?P<broken>>+|<+) | (?P<tie>-(?!\d)) | (?P<overlay>&)""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class _Fields:
    """What the fields so far have set. Lengths are in quarter notes."""

    unit: Fraction | None = None
    meter: tuple[int, int] | None = None
    signature: tuple[tuple[str, int], ...] = ()
    transpose: int = 0
    octave: int = 0
    channel: int = 0

    def after(self, name: str, value: str) -> "_Fields":
        if name == "L" and (unit := re.match(r"(\d+)(?:\s*/\s*(\d+))?", value)):
            return replace(self, unit=4 * Fraction(int(unit[1]), int(unit[2] or 1)))
        if name == "M":
            return replace(self, meter=_meter(value))
        if name not in "KV":
            return self
        fields = replace(self, signature=_signature(value, self.signature)) if name == "K" else self
        if moved := re.search(r"\b(?:transpose|t)=([+-]?\d+)", value):
            fields = replace(fields, transpose=int(moved[1]))
        if moved := re.search(r"\boctave=([+-]?\d)|(?:treble|alto|tenor|bass)\d?([+-])8", value):
            fields = replace(fields, octave=int(moved[1] or moved[2] + "1"))
        return replace(fields, channel=PERCUSSION_CHANNEL) if re.search(r"[\s=]perc\b", value) else fields


def _meter(value: str) -> tuple[int, int] | None:
    if fraction := re.match(r"\(?([\d+\s]+)\)?\s*/\s*([1-9]\d*)", value):
        return sum(map(int, re.findall(r"\d+", fraction[1]))), int(fraction[2])
    return {"C": (4, 4), "C|": (2, 2)}.get(value)


def _alteration(accidental: str) -> int:
    return accidental.count("^") - accidental.count("_")


def _signature(value: str, before: tuple[tuple[str, int], ...]) -> tuple[tuple[str, int], ...]:
    signature = {} if re.match(r"(?i)none", value) or not value else dict(before)
    if named := re.match(r"([A-G])([#b]?)\s*([A-Za-z]*)", "D" if value.startswith(("HP", "Hp")) else value):
        tonic = named[1] + named[2].replace("b", "-")
        altered = key.Key(tonic, _MODES.get(named[3][:3].lower(), "major")).alteredPitches
        signature = {} if "exp" in value.split() else {pitch.step.lower(): int(pitch.alter) for pitch in altered}
    for accidentals in re.findall(r"(?:^|\s)((?:[_^=]{1,2}[A-Ga-g])+)", value):
        signature |= {step.lower(): _alteration(sign) for sign, step, *_ in _NOTE.findall(accidentals)}
    return tuple(signature.items())


def _length(text: str) -> Fraction:
    above, slash, below = text.partition("/")
    halvings = below.count("/") + bool(slash)
    digits = below.lstrip("/")
    return Fraction(int(above or 1), int(digits) if digits else 2**halvings)


@dataclass
class _Voice:
    number: int
    fields: _Fields
    # How far an accidental reaches in its bar: pitch (all octaves), octave or not.
    reach: str
    tones: list[Tone] = field(default_factory=list)
    now: Fraction = Fraction(0)
    bar_start: Fraction = Fraction(0)
    bar_end: Fraction = Fraction(0)
    first_barline: Fraction | None = None
    accidentals: dict[tuple[str, int], int] = field(default_factory=dict)
    # Factors for the lengths of the next notes, from tuplets and broken rhythm.
    factors: list[Fraction] = field(default_factory=list)
    last_length: Fraction = Fraction(0)
    last: dict[tuple[str, int], Tone] = field(default_factory=dict)
    tied: dict[tuple[str, int], Tone] = field(default_factory=dict)

    def read(self, token: re.Match[str]) -> None:
        if token["note"] or token["chord"]:
            self._sound(token["note"] or token["chord"], _length(token["chord_length"] or ""))
        elif token["rest"] is not None:
            self._sound("", _length(token["rest"]))
        elif token["bars"] is not None:
            above, below = self.fields.meter or (4, 4)
            self.now += int(token["bars"] or 1) * Fraction(4 * above, below)
        elif token["bar"]:
            self.now = self.bar_start = self.bar_end = max(self.now, self.bar_end)
            self.first_barline = self.first_barline or self.now or None
            self.accidentals = {}
        elif token["overlay"]:
            self.bar_end, self.now = max(self.now, self.bar_end), self.bar_start
        elif token["tie"]:
            self.tied = dict(self.last)
        elif token["tuplet"]:
            self._start_tuplet(*(int(part or 0) for part in f"{token['tuplet']}::".split(":")[:3]))
        elif token["broken"]:
            self._break_rhythm((1 - Fraction(1, 2 ** len(token["broken"]))) * (1 if ">" in token["broken"] else -1))
        elif token["grace"]:
            for accidental, letter, octaves, *_ in _NOTE.findall(token["grace"]):
                self._pitch(accidental, letter, octaves)  # not heard, but its accidental lasts

    def _pitch(self, accidental: str, letter: str, octaves: str) -> tuple[tuple[str, int], int]:
        """A note's place on the staff, and its MIDI pitch."""
        step, octave = letter.lower(), letter.islower() + octaves.count("'") - octaves.count(",")
        place = (step, octave if self.reach == "octave" else 0)
        alteration = self.accidentals.get(place, dict(self.fields.signature).get(step, 0))
        if accidental:
            alteration = _alteration(accidental)
            if self.reach != "not":
                self.accidentals[place] = alteration
        pitch = 60 + 12 * (octave + self.fields.octave) + _STEPS[step] + alteration + self.fields.transpose
        return (step, octave), pitch

    def _sound(self, notes: str, multiple: Fraction) -> None:
        """A note, a chord, which lasts as long as its first note, or a rest."""
        assert self.fields.unit is not None
        unit = self.fields.unit * multiple * (self.factors.pop(0) if self.factors else 1)
        heads = _NOTE.findall(re.sub(r'![^!]*!|"[^"]*"', "", notes))
        waiting, self.tied, self.last = self.tied, {}, {}
        for accidental, letter, octaves, length, tie in heads:
            place, pitch = self._pitch(accidental, letter, octaves)
            end = self.now + unit * _length(length)
            tone = waiting.pop(place, None)
            if tone and tone.end == self.now and (not accidental or tone.pitch == pitch):
                tone.end = end
            else:
                tone = Tone(self.number, self.fields.channel, pitch, self.now, end)
                self.tones.append(tone)
            self.last[place] = tone
            if tie:
                self.tied[place] = tone
        self.last_length = unit * _length(heads[0][3]) if heads else unit
        self.now += self.last_length

    def _start_tuplet(self, notes: int, in_time_of: int, count: int) -> None:
        compound = bool(self.fields.meter and self.fields.meter[0] in (6, 9, 12))
        usual = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}.get(notes, 3 if compound else 2)
        self._scale_next([Fraction(in_time_of or usual, notes)] * min(count or notes, 1000))

    def _break_rhythm(self, share: Fraction) -> None:
        """The note before gains this share of its length, and the next loses that of its own."""
        self.now += self.last_length * share
        for tone in self.last.values():
            tone.end = max(tone.end + self.last_length * share, tone.start)
        self._scale_next([1 - share])

    def _scale_next(self, factors: list[Fraction]) -> None:
        self.factors += [Fraction(1)] * (len(factors) - len(self.factors))
        self.factors[: len(factors)] = [old * new for old, new in zip(self.factors, factors, strict=False)]


class _Tune:
    def __init__(self, header: list[tuple[str, str]], reach: str) -> None:
        self.meters: list[Meter] = []
        self._fields = _Fields()
        for name, value in header:
            if name != "V":
                self._fields = self._fields.after(name, value)
        if meter := self._fields.meter:
            self.meters.append((Fraction(0), *meter))
        if self._fields.unit is None:
            is_short = meter and Fraction(*meter) < Fraction(3, 4)
            self._fields = replace(self._fields, unit=Fraction(1, 4 if is_short else 2))
        self._reach = reach
        self.voices: dict[str, _Voice] = {}
        for name, value in header:
            if name == "V":
                self.set_field(name, value)
        # Music before any V: in the body belongs to the first voice.
        self.voice = next(iter(self.voices.values()), None) or self._voice("")

    def _voice(self, name: str) -> _Voice:
        if name not in self.voices:
            if unnamed := self.voices.get(""):
                # Fields that came before any music hold for every voice.
                if not unnamed.now:
                    self._fields = self.voices.pop("").fields
                elif name == "1":
                    return unnamed
            self.voices[name] = _Voice(len(self.voices), self._fields, self._reach)
        return self.voices[name]

    def set_field(self, name: str, value: str) -> None:
        if name == "V":
            self.voice = self._voice(next(iter(value.split()), ""))
        self.voice.fields = self.voice.fields.after(name, re.sub(r'"[^"]*"', "", value).strip())
        if name == "M" and self.voice.fields.meter:
            self.meters.append((self.voice.now, *self.voice.fields.meter))


def read_abc(text: str) -> Passage:
    reach = re.search(r"(?m)^(?:%%|I:\s*)propagate-accidentals\s+(\w+)", text)
    header: list[tuple[str, str]] = []
    tune = None
    after_blank_line = False
    for raw in re.sub(r"(?ms)^%%begin\w+.*?^%%end\w+", "", text).split("\n"):
        line = re.sub(r"(?<!\\)%.*", "", raw).strip()
        is_field = re.match(r"[A-Za-z+]:(?![|:])", line)
        if tune is None:
            if is_field:
                header.append((line[0], line[2:].strip()))
                tune = _Tune(header, reach[1] if reach else "pitch") if line[0] == "K" else None
        elif is_field:
            tune.set_field(line[0], line[2:])
        elif not raw.strip():
            after_blank_line = True
        elif "|" in line or not after_blank_line:  # prose may follow the tune
            for token in _TOKEN.finditer(line):
                if token["field"]:
                    tune.set_field(token["field"][0], token["field"][2:])
                else:
                    tune.voice.read(token)
    if tune is None:
        raise RefusedError("not readable as abc: no tune with a K: line")
    voices = tune.voices.values()
    return Passage(
        tones=[tone for voice in voices for tone in voice.tones],
        meters=tune.meters,
        first_barline=min((voice.first_barline for voice in voices if voice.first_barline), default=None),
        length=max(voice.now for voice in voices),
    )
