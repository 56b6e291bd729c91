"""Reads the bars of one MusicXML part."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from chromadb_music.ingest.formats.instruments import FRETTED, may_play_harmonics
from chromadb_music.ingest.formats.labels import ENDING, Mark
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.musicxml.attributes import History, Staff, Staves, meter_in
from chromadb_music.ingest.formats.musicxml.cursor import Cursor
from chromadb_music.ingest.formats.musicxml.harmony_places import Harmonies
from chromadb_music.ingest.formats.musicxml.notes import WrittenNote, written_note
from chromadb_music.ingest.formats.musicxml.part_list import Player, is_drum
from chromadb_music.ingest.formats.notation import (
    CUES,
    FINGERING,
    SLASHES,
    Bar,
    Doubts,
    Element,
    Time,
    Tone,
    bar_length,
    check_extent,
    number_in,
    sound_harmonic,
    sound_together,
)


class Part:
    def __init__(self, player: Player, doubts: Doubts, cues_sound: bool) -> None:
        self._instrument = player.instrument
        self._drum_instruments = player.drums
        self._plays_drums = next(iter(player.drums.values()), False)
        self._cues_sound = cues_sound
        self._doubts = doubts
        self._cursor = Cursor()
        self._staves = Staves()
        self._harmonies = Harmonies(self._cursor)
        self._has_divisions = False
        self._bar = Bar(None)
        # The tones of each bar so far, by staff, for repeat signs.
        self._earlier: list[dict[str, list[Tone]]] = []
        self._count = 0
        self.staves = 1
        self._start_bar(None)

    def read(self, measures: list[tuple[str | None, Element]]) -> list[Bar]:
        bars = []
        for number, measure in measures:
            self._start_bar(number)
            for element in measure.iterchildren(
                "note", "backup", "forward", "attributes", "sound", "harmony", "barline"
            ):
                try:
                    if element.tag == "note":
                        self._read_note(element)
                    elif element.tag == "attributes":
                        self._read_attributes(element)
                    elif element.tag == "harmony":
                        self._harmonies.read(element)
                    elif element.tag == "barline":
                        for ending in element.iterfind("ending[@type='start']"):
                            self._bar.marks.append(
                                (0, Mark(ENDING, ending.get("number", "").partition(",")[0].strip()))
                            )
                    elif element.tag == "sound":
                        for instrument in element.iterfind("midi-instrument[midi-channel]"):
                            self._staves.change_instrument(is_drum(instrument), self._cursor.now)
                    else:
                        self._move(element)
                except (ValueError, ArithmeticError, KeyError):
                    if element.tag == "note" and element.find("chord") is None:  # its time passes all the same
                        with suppress(ValueError):
                            self._cursor.move(self._cursor.length_of(element.findtext("duration", "")))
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
        self._bar_rest: Time = 0
        self._open_tremolo: list[Tone] | None = None
        self._tremolos: list[tuple[list[Tone], list[Tone]]] = []
        self._harmonics: list[tuple[list[Tone], Tone, str]] = []

    def _read_attributes(self, attributes: Element) -> None:
        if divisions := attributes.findtext("divisions"):
            self._cursor.set_divisions(divisions)
            self._has_divisions = True
        self.staves = max(self.staves, number_in(attributes.findtext("staves", "").strip()))
        self._staves.read(attributes, self._cursor.now)
        for key in attributes.iterchildren("key"):
            self._harmonies.set_signature(key)
        for time in attributes.iterchildren("time"):
            meter = meter_in(time)
            self._bar.full = bar_length(*meter) if meter else 0
            if meter:
                self._bar.meters.append((self._cursor.now, *meter))

    def _move(self, element: Element) -> None:
        distance = self._cursor.length_of(element.findtext("duration") or "0")
        self._harmonies.place(self._cursor.now, distance if element.tag == "forward" else 0)
        if not self._cursor.move(distance if element.tag == "forward" else -distance):
            self._doubt("a <backup> reaches before the barline")

    def _read_note(self, element: Element) -> None:
        note = written_note(element)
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
            furthest = cursor.furthest
            cursor.advance(length, written)
            if note.is_bar_rest and not self._chord_start and length == self._bar.full:
                cursor.furthest, self._bar_rest = furthest, length
        if self._harmonies.waiting:
            self._harmonies.place(self._chord_start, length)
        if note.pitch is None or not length:
            return
        on_drums = note.is_unpitched or self._drum_instruments.get(note.instrument, self._plays_drums)
        start = self._chord_start
        tone = Tone(note.pitch, start, start + length, note.ties, PERCUSSION_CHANNEL * on_drums, note.silenced_as)
        tone.fifths, tone.voice = note.fifths, number_in(note.voice)
        if note.is_cue and not self._cues_sound:
            tone.silenced_as = CUES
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
        elif mark == "x" and self._instrument in FRETTED:  # a dead note
            tone.channel = PERCUSSION_CHANNEL
        elif mark in ("touching", "sounding") or (mark == "diamond" and may_play_harmonics(self._instrument)):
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
                    if tone.pitch <= touched.pitch:
                        tone.silenced_as = FINGERING
            elif touched and not heard and not sound_harmonic(chord, touched) and "touching" in roles:
                self._doubt("read a harmonic as the pitch that is touched")

    def _close_bar(self) -> Bar:
        bar, history = self._bar, self._staves.close_bar()
        has_notes = any(tone.silenced_as != CUES for tone, _ in self._written)
        bar.length = self._cursor.furthest if has_notes else max(self._cursor.furthest, self._bar_rest)
        if self._written and not self._has_divisions:
            self._doubt("no <divisions> is given, so 1 was assumed")
            self._has_divisions = True
        self._sound_harmonics()
        for sides in self._tremolos:
            sound_together(*sides)
        by_staff: dict[str, list[Tone]] = defaultdict(list)
        for tone, note in self._written:
            by_staff[note.staff].append(tone)
            tone.staff = number_in(note.staff) - 1
        self.staves = max([self.staves, *map(number_in, by_staff)])
        if not history.is_plain():
            for tone, note in self._written:
                by_staff[note.staff] += _apply(history.at(note.staff, tone.start), tone, note)
            self._repeat(history, by_staff)
        for time, staff, mark in self._harmonies.close_bar():
            bar.marks.append((time, mark._replace(transposition=history.at(staff, max(time, 0)).fifths)))
        self._earlier.append(by_staff)
        bar.tones = [tone for tones in by_staff.values() for tone in tones]
        self._count += len(bar.tones)
        check_extent(bar.length, self._count)
        return bar

    def _repeat(self, history: History, by_staff: dict[str, list[Tone]]) -> None:
        for staff in sorted({"1", *(staff for before in self._earlier[-8:] for staff in before)}):
            state = history.at(staff, 0)
            if any(tone.silenced_as != CUES for tone in by_staff.get(staff, ())):
                continue
            if 0 < state.repeat <= len(self._earlier):
                by_staff[staff] = self._earlier[-state.repeat].get(staff, [])
            elif state.repeat or state.repeats_beat:
                self._doubt("left a repeat sign silent")


def _apply(staff: Staff, tone: Tone, note: WrittenNote) -> list[Tone]:
    """Change the tone as its staff says. Returns the tone that doubles it, if any."""
    slashed = staff.unslashed_voices is not None and note.voice not in staff.unslashed_voices
    tone.silenced_as = tone.silenced_as or staff.silenced_as or (SLASHES if slashed else None)
    if staff.plays_drums is not None and not (note.is_unpitched or note.instrument):
        tone.channel = PERCUSSION_CHANNEL * staff.plays_drums
    if staff.is_percussion:
        tone.channel = PERCUSSION_CHANNEL
    if tone.channel != PERCUSSION_CHANNEL:
        tone.transpose(staff.semitones, staff.fifths)
    return [replace(tone, pitch=tone.pitch + staff.doubling)] if staff.doubling else []
