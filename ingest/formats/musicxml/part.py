"""Reads the bars of one MusicXML part."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.musicxml.attributes import History, Staff, Staves, meter_in
from chromadb_music.ingest.formats.musicxml.cursor import Cursor
from chromadb_music.ingest.formats.musicxml.notes import WrittenNote
from chromadb_music.ingest.formats.musicxml.recurring import Spellings
from chromadb_music.ingest.formats.notation import (
    Bar,
    Doubts,
    Element,
    Time,
    Tone,
    bar_length,
    check_extent,
    sound_harmonic,
    sound_together,
)


class Part:
    def __init__(self, drum_instruments: dict[str | None, bool], spellings: Spellings, doubts: Doubts) -> None:
        self._spellings = spellings
        self._drum_instruments = drum_instruments
        self._plays_drums = next(iter(drum_instruments.values()), False)
        self._doubts = doubts
        self._cursor = Cursor()
        self._staves = Staves()
        self._has_divisions = False
        self._bar = Bar(None)
        # The tones of each bar so far, by staff, for repeat signs.
        self._earlier: list[dict[str, list[Tone]]] = []
        self._count = 0
        self._start_bar(None)

    def read(self, measures: list[tuple[str | None, Element]]) -> list[Bar]:
        bars = []
        for number, measure in measures:
            self._start_bar(number)
            for element in measure.iterchildren("note", "backup", "forward", "attributes"):
                try:
                    if element.tag == "note":
                        self._read_note(element)
                    elif element.tag == "attributes":
                        self._read_attributes(element)
                    else:
                        self._move(element)
                except (ValueError, ArithmeticError, KeyError):
                    full = self._spellings.in_full(element)
                    if element.tag == "note" and full.find("chord") is None:  # its time passes all the same
                        with suppress(ValueError):
                            self._cursor.move(self._cursor.length_of(full.findtext("duration", "")))
                    self._doubt(f"did not understand a <{element.tag}>")
            bars.append(self._close_bar())
        return bars

    def _doubt(self, what: str) -> None:
        self._doubts.add(what, self._bar.number or len(self._earlier) + 1)

    def _start_bar(self, number: str | None) -> None:
        self._bar = Bar(number, full=self._bar.full)
        self._cursor.start_bar()
        self._written: list[tuple[Tone, WrittenNote]] = []
        self._chord: list[Tone] = []
        self._chord_start: Time = 0
        self._open_tremolo: list[Tone] | None = None
        self._tremolos: list[tuple[list[Tone], list[Tone]]] = []
        self._harmonics: list[tuple[list[Tone], Tone, str]] = []

    def _read_attributes(self, attributes: Element) -> None:
        if divisions := attributes.findtext("divisions"):
            self._cursor.set_divisions(divisions)
            self._has_divisions = True
        self._staves.read(attributes, self._cursor.now)
        for time in attributes.iterchildren("time"):
            meter = meter_in(time)
            self._bar.full = bar_length(*meter) if meter else 0
            if meter:
                self._bar.meters.append((self._cursor.now, *meter))

    def _move(self, element: Element) -> None:
        distance = self._cursor.length_of(element.findtext("duration") or "0")
        if not self._cursor.move(distance if element.tag == "forward" else -distance):
            self._doubt("a <backup> reaches before the barline")

    def _read_note(self, element: Element) -> None:
        note = self._spellings.read(element)
        if note is None:
            return
        cursor = self._cursor
        if note.duration is None:
            length = written = note.notated or 0
            self._doubt("a note has no <duration>")
        else:
            length = written = cursor.length_of(note.duration)
            if note.notated and -cursor.division < note.notated - written < cursor.division:
                length = note.notated
        if not note.in_chord:
            self._chord, self._chord_start = [], cursor.now
            cursor.advance(length, written)
        if note.pitch is None or not length:
            return
        is_drum = note.is_unpitched or self._drum_instruments.get(note.instrument, self._plays_drums)
        start = self._chord_start
        tone = Tone(note.pitch, start, start + length, note.ties, PERCUSSION_CHANNEL * is_drum, note.is_silent)
        self._chord.append(tone)
        self._written.append((tone, note))
        for mark in note.marks:
            self._read_mark(mark, tone)

    def _read_mark(self, mark: str, tone: Tone) -> None:
        if mark == "tremolo-start":
            self._open_tremolo = self._chord
        elif mark == "tremolo-stop" and self._open_tremolo is not None:
            self._tremolos.append((self._open_tremolo, self._chord))
            self._open_tremolo = None
        elif not mark.startswith("tremolo"):
            self._harmonics.append((self._chord, tone, mark))

    def _sound_harmonics(self) -> None:
        marks: dict[int, tuple[list[Tone], dict[str, Tone]]] = {}
        for chord, tone, role in self._harmonics:
            marks.setdefault(id(chord), (chord, {}))[1][role] = tone
        for chord, roles in marks.values():
            touched = roles.get("touching") or roles.get("diamond")
            heard = roles.get("sounding")
            if touched and heard and touched is not heard:
                for tone in chord:
                    tone.is_silent |= tone.pitch <= touched.pitch
            elif touched and not heard and not sound_harmonic(chord, touched) and "touching" in roles:
                self._doubt("read a harmonic as the pitch that is touched")

    def _close_bar(self) -> Bar:
        bar, history = self._bar, self._staves.close_bar()
        bar.length = self._cursor.furthest
        if self._written and not self._has_divisions:
            self._doubt("no <divisions> is given, so 1 was assumed")
            self._has_divisions = True
        self._sound_harmonics()
        for sides in self._tremolos:
            sound_together(*sides)
        by_staff: dict[str, list[Tone]] = defaultdict(list)
        for tone, note in self._written:
            by_staff[note.staff].append(tone)
        if not history.is_plain():
            for tone, note in self._written:
                by_staff[note.staff] += _apply(history.at(note.staff, tone.start), tone, note.voice)
            self._repeat(history, by_staff)
        self._earlier.append(by_staff)
        bar.tones = [tone for tones in by_staff.values() for tone in tones]
        self._count += len(bar.tones)
        check_extent(bar.length, self._count)
        return bar

    def _repeat(self, history: History, by_staff: dict[str, list[Tone]]) -> None:
        for staff in sorted({"1", *(staff for before in self._earlier[-8:] for staff in before)}):
            state = history.at(staff, 0)
            if by_staff.get(staff):
                continue
            if 0 < state.repeat <= len(self._earlier):
                by_staff[staff] = self._earlier[-state.repeat].get(staff, [])
            elif state.repeat or state.repeats_beat:
                self._doubt("left a repeat sign silent")


def _apply(staff: Staff, tone: Tone, voice: str) -> list[Tone]:
    """Change the tone as its staff says. Returns the tone that doubles it, if any."""
    slashed = staff.unslashed_voices is not None and voice not in staff.unslashed_voices
    tone.is_silent |= staff.is_silent or slashed
    if staff.is_percussion:
        tone.channel = PERCUSSION_CHANNEL
    if tone.channel != PERCUSSION_CHANNEL:
        tone.pitch += staff.semitones
    return [replace(tone, pitch=tone.pitch + staff.doubling)] if staff.doubling else []
