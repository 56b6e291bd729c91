"""Reads the bars of one MuseScore staff."""

import bisect
from contextlib import suppress

from chromadb_music.ingest.formats.instruments import may_play_harmonics
from chromadb_music.ingest.formats.labels import ENDING, Mark
from chromadb_music.ingest.formats.musescore.chords import GRACES, NoteReader, fraction_of_whole, written_length
from chromadb_music.ingest.formats.musescore.harmonies import mark_of
from chromadb_music.ingest.formats.musescore.parts import StaffSetup, transposition_of
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    WHOLE,
    Bar,
    Changes,
    Doubts,
    Element,
    Time,
    Tone,
    bar_length,
    is_meter,
    scaled,
    select,
    sound_together,
    text_of,
    transposition,
)

_OCTAVE_LINES = {"8va": 12, "8vb": -12, "15ma": 24, "15mb": -24, "22ma": 36, "22mb": -36}
_ROUNDING, _GRID = WHOLE // 1024, WHOLE // 48
_HEADINGS = "Text/text | voice/*[self::SystemText or self::StaffText or self::RehearsalMark or self::Tempo]/text"
_REPEAT_SIGNS = ("RepeatMeasure", "MeasureRepeat")
_SIGNS = (
    "TimeSig",
    "Spanner",
    "Clef",
    "InstrumentChange",
    "StaffText",
    "Capo",
    "Harmony",
    "FretDiagram",
    *_REPEAT_SIGNS,
)
_TIMED = ("Chord", "Rest", "location", "Tuplet", "endTuplet", *_SIGNS)


class Staff:
    def __init__(self, setup: StaffSetup, marks_courtesy: bool, doubts: Doubts) -> None:
        """From version 4.5 a signature that only warns of the next is marked, and a real one may end the bar before."""
        self._setup = setup
        self._marks_courtesy = marks_courtesy
        self._next_meter: Element | None = None
        self._notes = NoteReader(may_play_harmonics(setup.instrument), self._doubt)
        self._doubts = doubts
        self._bars: list[Bar] = []
        self._full: Time = WHOLE
        # Under a meter of its own, a staff's notes are squeezed into the common bar.
        self._stretch = (1, 1)
        self._number = 0
        self._has_drum_clef = Changes(False)
        # The fret, and the strings that it leaves open.
        self._capo: Changes[tuple[int, set[str | None]] | None] = Changes(None)
        # Each repeat sign's first bar and size, and each octave line's first and last place and semitones.
        self._repeats: list[tuple[int, int]] = []
        self._octave_lines: list[tuple[tuple[int, Time], tuple[int, Time], int]] = []

    def read(self, staff: Element) -> None:
        # While a section has no bar yet: its heading so far.
        heading: str | None = ""
        for element in staff.iterchildren("Measure", "VBox", "HBox", "TBox"):
            fields = {child.tag: child for child in element}
            if "multiMeasureRest" in fields:  # it only stands in for bars that are there too
                continue
            if heading == "":
                heading = next(filter(None, map(text_of, select(element, _HEADINGS))), "")
            if element.tag == "Measure":
                self._read_bar(element, fields)
                self._bars[-1].heading, heading = heading, None
            for mark in element.iterchildren("LayoutBreak") if "LayoutBreak" in fields else ():
                if mark.findtext("subtype") == "section":
                    heading = ""
                    self._number *= mark.findtext("startWithMeasureOne") == "0"

    def finish(self) -> list[Bar]:
        """Call it once all staves are read, since another may change this one's instrument."""
        self._apply_octave_lines()
        self._apply_changes()
        self._transpose_marks()
        for first, size in self._repeats:
            for index in range(max(first, 0), min(first + size, len(self._bars))):
                if index >= size and not self._bars[index].tones:
                    self._bars[index].tones = self._bars[index - size].tones
        return self._bars

    def _doubt(self, what: str) -> None:
        self._doubts.add(what, self._bars[-1].number)

    def _read_bar(self, measure: Element, fields: dict[str, Element]) -> None:
        bar = Bar(None)
        self._bars.append(bar)
        with suppress(ValueError):
            self._number += "irregular" not in fields or fields["irregular"].text == "0"
            self._number += int(fields["noOffset"].text or 0) if "noOffset" in fields else 0
        bar.number = str(self._number)
        if self._next_meter is not None:
            signature, self._next_meter = self._next_meter, None
            try:
                self._read_meter(signature, bar)
            except ValueError:
                self._doubt("did not understand a <TimeSig>")
        ends = [self._read_voice(voice, number, bar) for number, voice in enumerate(measure.iterchildren("voice"))]
        bar.full = bar.length = self._full
        try:
            bar.length = max(fraction_of_whole(measure.get("len", "0")), 0) or self._full
        except (ValueError, ArithmeticError):
            self._doubt("did not understand the stated length")
        if any(tone.end > bar.length for tone in bar.tones) and max(ends) > bar.length:
            self._doubt("a voice runs past the barline")
        if "Chord" in fields:
            self._doubt("left out notes that lie in no voice")

    def _read_voice(self, voice: Element, number: int, bar: Bar) -> Time:
        now: Time = 0
        ratios = [(1, 1)]
        tremolo: list[Tone] | None = None
        for element in voice.iterchildren(*_TIMED):
            tag = element.tag
            try:
                if tag == "Chord" or tag == "Rest":
                    fields = {child.tag: child for child in element}
                    if not GRACES.isdisjoint(fields):
                        continue
                    start, now = now, now + self._length(fields, ratios[-1])
                    tones = self._tones(element, start, now, number) if tag == "Chord" else []
                    bar.tones += tones
                    if tremolo is not None:
                        sound_together(tremolo, tones)
                    tremolo = tones if tremolo is None and _opens_tremolo(fields) else None
                elif tag == "location":
                    now = _moved(now, fraction_of_whole(element.findtext("fractions", "0")))
                elif tag == "Tuplet":
                    ratios.append(ratios[-1])
                    normal, actual = (int(element.findtext(name, "")) for name in ("normalNotes", "actualNotes"))
                    if min(normal, actual) < 1 or len(ratios) > 20:
                        raise ValueError("an impossible tuplet")
                    ratios[-1] = (ratios[-1][0] * normal, ratios[-1][1] * actual)
                elif tag == "endTuplet":
                    del ratios[max(len(ratios) - 1, 1) :]
                else:
                    self._read_sign(element, now, bar)
            except (ValueError, ArithmeticError, KeyError):
                self._doubt(f"did not understand a <{tag}>")
        return now

    def _length(self, fields: dict[str, Element], ratio: tuple[int, int]) -> Time:
        if "duration" not in fields and fields["durationType"].text == "measure":
            return self._full
        length = written_length(fields)
        if length < 0:
            raise ValueError("a negative length")
        if ratio == self._stretch == (1, 1):
            return length
        return scaled(length, ratio[0] * self._stretch[1], ratio[1] * self._stretch[0])

    def _tones(self, chord: Element, start: Time, end: Time, voice: int) -> list[Tone]:
        tones = self._notes.tones_of(chord, start, end)
        for tone in tones:
            tone.voice, tone.silenced_as = voice + 1, self._setup.silenced.get(voice) or tone.silenced_as
        return tones

    def _read_sign(self, sign: Element, now: Time, bar: Bar) -> None:
        index = len(self._bars) - 1
        if sign.tag == "Clef":
            self._has_drum_clef.add(index, now, sign.findtext("concertClefType", "").startswith("PERC"))
        elif sign.tag == "InstrumentChange":
            self._setup.plays_drums.add(index, now, sign.findtext("Instrument/useDrumset") == "1")
            if self._setup.transposition and sign.find("Instrument") is not None:
                self._setup.transposition.add(index, now, transposition_of(sign))
        elif sign.tag == "StaffText":
            for capo in sign.iterchildren("capo"):  # MuseScore 3 counts from 1 for no capo, and 0 changes nothing
                if fret_id := int(capo.get("fretId", "0")):
                    self._capo.add(index, now, (fret_id - 1, set()))
        elif sign.tag in ("Harmony", "FretDiagram"):
            bar.marks += [(now, mark) for mark in map(mark_of, sign.iter("Harmony")) if mark.text]
        elif sign.tag == "Capo":
            self._capo.add(index, now, _capo_of(sign))
        elif sign.tag == "TimeSig":
            if sign.findtext("isCourtesy") == "1":
                return
            if not now:
                self._read_meter(sign, bar)
            elif self._marks_courtesy:
                self._next_meter = sign
        elif sign.tag in _REPEAT_SIGNS:
            place = int(sign.findtext("../../measureRepeatCount") or 1)
            self._repeats.append((index - place + 1, min(max(int(sign.findtext("subtype") or 1), 1), 4)))
        elif endings := sign.findtext("Volta/endings"):
            bar.marks.append((now, Mark(ENDING, endings.partition(",")[0].strip())))
        elif sign.get("type") == "Ottava" and (line := sign.findtext("Ottava/subtype")) in _OCTAVE_LINES:
            bars, more = (sign.findtext(f"next/location/{name}", "0") for name in ("measures", "fractions"))
            end = (index + int(bars), now + fraction_of_whole(more))
            self._octave_lines.append(((index, now), end, _OCTAVE_LINES[line or ""]))

    def _read_meter(self, signature: Element, bar: Bar) -> None:
        above, below = (int(signature.findtext(name, "")) for name in ("sigN", "sigD"))
        longer, shorter = (int(signature.findtext(name, "1")) for name in ("stretchN", "stretchD"))
        if not (is_meter(above, below) and is_meter(longer, shorter)):
            raise ValueError("an impossible meter")
        self._stretch = (longer, shorter)
        self._full = scaled(bar_length(above, below), shorter, longer)
        if longer == shorter:
            bar.meters.append((0, above, below))

    def _apply_changes(self) -> None:
        drums, clef, capo = self._setup.plays_drums, self._has_drum_clef, self._capo
        if not (drums.is_ever_set() or clef.is_ever_set() or capo.is_ever_set()):
            return
        for index, bar in enumerate(self._bars):
            for tone in bar.tones:
                if drums.at(index, tone.start) or clef.at(index, tone.start):
                    tone.channel = PERCUSSION_CHANNEL
                elif (held := capo.at(index, tone.start)) and self._notes.strings.get(tone) not in held[1]:
                    tone.transpose(held[0])

    def _transpose_marks(self) -> None:
        instrument = self._setup.transposition or Changes(0)
        for index, bar in enumerate(self._bars):
            for place, (time, mark) in enumerate(bar.marks):
                fret, _ = self._capo.at(index, time) or (0, None)
                bar.marks[place] = time, mark._replace(transposition=instrument.at(index, time) + transposition(fret))

    def _apply_octave_lines(self) -> None:
        """Of two that overlap, the later holds."""
        lines = sorted(self._octave_lines)
        starts = [start for start, _, _ in lines]
        for index, bar in enumerate(self._bars if lines else []):
            for tone in bar.tones:
                latest = bisect.bisect_right(starts, (index, tone.start)) - 1
                if latest >= 0 and (index, tone.start) < lines[latest][1]:
                    tone.pitch += lines[latest][2]


def _capo_of(capo: Element) -> tuple[int, set[str | None]] | None:
    """In any mode but the first, MuseScore 4 has already moved the stored pitches."""
    if capo.findtext("active") == "0" or capo.findtext("transposeMode", "0") != "0":
        return None
    left_open = {string.get("no", "") for string in capo.iterchildren("string") if string.findtext("apply") == "0"}
    return int(capo.findtext("fretPosition", "1")), {*left_open}


def _moved(now: Time, by: Time) -> Time:
    """Scores that passed through MuseScore 2 carry its rounding to ticks as tiny gaps, which are no music."""
    if -_ROUNDING < by < _ROUNDING:
        return now
    target = max(now + by, 0)
    nearest = (target + _GRID // 2) // _GRID * _GRID
    return nearest if -_ROUNDING < target - nearest < _ROUNDING else target


def _opens_tremolo(fields: dict[str, Element]) -> bool:
    return "TremoloTwoChord" in fields or (
        "Tremolo" in fields and fields["Tremolo"].findtext("subtype", "").startswith("c")
    )
