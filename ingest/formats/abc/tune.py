"""Reads one ABC tune by the 2.1 standard: its lines, its fields and its voices."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from chromadb_music.ingest.formats.abc.fields import Fields, after_field
from chromadb_music.ingest.formats.abc.voice import LENGTH, NOTE, QUOTED, Voice
from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.notation import QUARTER, Doubts, check_extent, decoded, line_up, to_music
from chromadb_music.ingest.limits import MAX_TUNE_BYTES, RefusedError, check_count

_TOKEN = re.compile(
    rf"""(?P<note>{NOTE}) | (?P<bar>\||::) | (?P<dotted_bar>\.\|(?![|:\]]))
    | \[(?P<field>[A-Za-z]:[^\]\[]*+)\]
    | (?P<quoted>{QUOTED}) | "[^"]*+" | !(?!\s)[^!|]*+!
    | \+(?!f+\+)(?P<old_chord>(?:{NOTE}-?\ ?){{2,20}}+\+{LENGTH}) | \+(?!\s)[^+|]*+\+
    | \{{(?P<grace>[^{{}}]*+)\}}
    | \((?P<tuplet>\d{{1,4}}(?::\d{{0,4}}){{0,2}})
    | \[(?P<chord>[^\[\]|\d][^\[\]|]*+\]{LENGTH})
    | (?P<rest>[zx]{LENGTH}) | (?P<bars>[ZX]\d{{0,9}})
    | (?P<broken>>{{1,4}}|<{{1,4}}) | (?P<tie>-(?!\d)) | (?P<overlay>\(&|&\)|&)
    | (?P<odd>["^_={{}}'/])""",
    re.VERBOSE,
)
# A note or rest before a repeat sign, as in "A:|", is no field.
_FIELD = re.compile(r"(?![A-Ga-gxyzZ]:[|:])[A-Za-z+]:")
_WORDS_AMONG_NOTES = re.compile(rf"{QUOTED}|![^!]*+!|\+[^+]*+\+|\[[A-Za-z]:[^\]\[]*+\]")
_COMMENT = re.compile(r"(?<!\\)%.*")
_UNAPPLIED = re.compile(r"MIDI[\s=]+r?transpose\s+-?[1-9]|abc-include")


def read_abc(data: bytes) -> Music:
    check_count(len(data), MAX_TUNE_BYTES, "bytes in a tune")
    text = decoded(data)
    reach = re.search(r"(?:%%|I: ?)propagate-accidentals\s+(\w+)", text)
    header: list[tuple[str, str]] = []
    doubts = Doubts()
    tune = None
    for name, value in _lines(text):
        if tune is None:
            if name:
                header.append((name, value))
                tune = _Tune(header, reach[1] if reach else "pitch", doubts) if name == "K" else None
            elif "|" in value and re.search(r"[A-Ga-g]\S*\s*\|", value):
                doubts.add("left out music before the K: line")
        elif name:
            tune.set_field(name, value)
        else:
            tune.read_line(value)
    if tune is None:
        raise RefusedError("no ABC tune with a K: line in the file")
    parts = list(enumerate(voice.finish() for voice in tune.voices.values()))
    staves = _share_staves(text, tune.voices)
    return to_music([line_up(parts, doubts, staves)], header, doubts, tune.instruments())


def _share_staves(text: str, voices: dict[str, Voice]) -> list[int]:
    """The staff of each voice. In `%%score (S A) B` two share one, and their notes are numbered by voice."""
    layout = re.search(r"(?m)^(?:%%|I: ?)(?:score|staves)\s([^%\n]{0,1000})", text)
    groups = [re.findall(r"\w+", group) for group in re.findall(r"\([^()]*\)|\w+", layout[1] if layout else "")]
    groups += [[name] for name in voices if not any(name in group for group in groups)]
    places = {name: (staff, place) for staff, group in enumerate(groups, 1) for place, name in enumerate(group)}
    for name, voice in voices.items():
        for tone in (tone for bar in voice.bars for tone in bar.tones) if places[name][1] else ():
            tone.voice += places[name][1]
    return [places[name][0] for name in voices]


def _lines(text: str) -> Iterator[tuple[str, str]]:
    """Each field with its letter, and each line of music with none. Continued lines are joined."""
    name, pending = "", list[str]()
    is_continued = in_block = after_blank_line = False
    for raw in text.split("\n"):
        line = raw.strip()
        if in_block or line.startswith("%%begin"):
            in_block = not line.startswith("%%end")
            continue
        after_blank_line = (after_blank_line or not line) and not line.startswith(("K:", "X:"))
        line = "I:" + line[2:] if line.startswith("%%") else line
        line = _COMMENT.sub("", line).rstrip() if "%" in line else line
        if not line:
            continue
        letter = line[0] if _FIELD.match(line) else ""
        content = (line[2:] if letter else line).removesuffix("\\")
        if not letter and after_blank_line and "|" not in line and not is_continued:  # prose may follow the tune
            continue
        if (letter == "+" and name) or (is_continued and not letter and not (name and "|" in line)):
            pending.append(" " + content.strip() if name else content)
        else:
            if pending:
                yield name, "".join(pending).strip()
            name, pending = letter, [content]
        is_continued = line.endswith("\\")
    if pending:
        yield name, "".join(pending).strip()


def _is_prose(line: str) -> bool:
    """Over half the letters of a sentence are ones that music hardly uses."""
    if not re.search(r"[h-tw\x80-\U0010ffff]|^[A-Z .,]+$", line):
        return False
    text = _WORDS_AMONG_NOTES.sub("", line)[:2000]
    letters = re.findall(r"[^\W\d_]", text.lower() if re.fullmatch(r"[A-Z .,]+", text) else text)
    foreign = sum(letter in "hijklmnopqrstw" or not letter.isascii() for letter in letters)
    return foreign >= max(2, len(letters) * (0.4 if "|" in text else 0.25))


class _Tune:
    def __init__(self, header: list[tuple[str, str]], reach: str, doubts: Doubts) -> None:
        self._doubts = doubts
        self._reach = reach
        self._fields = Fields()
        self._bars = self._symbols = 0
        self._names: set[str] = set()
        self._programs: set[int] = set()
        self.voices: dict[str, Voice] = {}
        is_for_a_voice = False
        for name, value in header:
            is_for_a_voice |= name == "V"
            if name != "V" and not (name == "I" and is_for_a_voice):
                self._fields = self._after(self._fields, name, value, 1)
        if self._fields.unit is None:
            is_short = self._fields.meter and Fraction(*self._fields.meter) < Fraction(3, 4)
            self._fields = replace(self._fields, unit=QUARTER // (4 if is_short else 2))
        for name, value in header:
            if name == "V" or (name == "I" and self.voices):
                self.set_field(name, value)
        # Music before any V: in the body belongs to the first voice.
        self._voice: Voice = next(iter(self.voices.values()), None) or self._named("")

    def _named(self, name: str) -> Voice:
        if name not in self.voices:
            if unnamed := self.voices.get(""):
                # Fields that came before any music hold for every voice.
                if unnamed.is_empty:
                    self._fields = self.voices.pop("").fields
                elif name == "1":
                    return unnamed
            self.voices[name] = Voice(self._fields, self._reach)
        return self.voices[name]

    def _after(self, fields: Fields, name: str, value: str, bar: int) -> Fields:
        if name == "V" and (named := re.search(r'\b(?:name|nm)=("[^"]*"|\S+)', value)):
            self._names.add(named[1])
        elif name == "I" and (program := re.match(r"MIDI[\s=]+program\s+(?:\d+\s+)?(\d{1,3})", value)):
            self._programs.add(int(program[1]))
        if name == "m" or (name == "I" and _UNAPPLIED.match(value)):
            self._doubts.add(f"did not apply {name}:{value[:30]}", bar)
        try:
            fields, doubt = after_field(fields, name, value) if name in "LMKVI" else (fields, None)
        except ValueError:
            doubt = f"did not understand {name}:{value[:20]}"
        if doubt:
            self._doubts.add(doubt, bar)
        return fields

    def instruments(self) -> list[str | None]:
        names = [instrument_of(name) for name in self._names]
        return names if any(names) else [instrument_of(program=program) for program in self._programs]

    def set_field(self, name: str, value: str) -> None:
        if name == "V":
            self._voice = self._named(next(iter(value.split()), ""))
        self._voice.fields = self._after(self._voice.fields, name, value, self._voice.bar_number)
        if name == "M":
            self._voice.state_meter()
        elif name == "s":
            self._symbols += self._voice.align(value)
            check_extent(0, self._symbols)

    def read_line(self, line: str) -> None:
        if _is_prose(line):
            self._doubts.add(f"left out the words {line[:20]!r}", self._voice.bar_number)
            return
        for token in _TOKEN.finditer(line):
            if kind := token.lastgroup:
                self._symbols += 1 if kind != "chord" else len(token[0]) // 2
                check_extent(0, self._symbols)
                try:
                    self._read_token(kind, token[kind])
                except ValueError:
                    self._doubts.add(f"did not understand {token[0][:20]!r}", self._voice.bar_number)

    def _read_token(self, kind: str, text: str) -> None:
        voice = self._voice
        match kind:
            case "note":
                voice.sound(text)
            case "bar":
                voice.barline()
            case "dotted_bar":
                voice.dotted_barline()
            case "rest":
                voice.sound("", text[1:])
            case "chord" | "old_chord":
                notes, _, length = text.rpartition("]" if kind == "chord" else "+")
                if not re.search(r"[A-Ga-gzx]", notes):
                    raise ValueError(text)
                voice.sound(notes, length)
            case "quoted":
                voice.mark(text[1:-1])
            case "tie":
                voice.tie()
            case "broken":
                voice.break_rhythm(text)
            case "tuplet":
                voice.start_tuplet(text)
            case "grace":
                voice.grace(text)
            case "bars":
                self._bars += int(text[1:] or 1)
                check_extent(0, 10 * self._bars)
                voice.rest_bars(int(text[1:] or 1))
            case "overlay":
                voice.overlay(text)
            case "field":
                self.set_field(text[0], text[2:].strip())
            case _:
                raise ValueError(text)
