"""Turns the layers of one MEI staff into bars: accidentals, ties and repeat signs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from chromadb_music.ingest.formats.instruments import FRETTED, may_play_harmonics
from chromadb_music.ingest.formats.mei.definitions import ALTERATIONS, Definition, after_sign
from chromadb_music.ingest.formats.mei.document import ID
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.layers import Layer, written_length
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    CUES,
    SEMITONES_ABOVE_C,
    SLASHES,
    TIE_START,
    TIE_STOP,
    Bar,
    Element,
    Tone,
    bar_length,
    sound_harmonic,
    sound_together,
)

_TIES = {"i": TIE_START, "t": TIE_STOP, "m": TIE_START | TIE_STOP}
_MIDDLE_LINE = 71


@dataclass
class Marks:
    """What a score says of its notes from outside them, by their ids."""

    ties: dict[str, int] = field(default_factory=dict)
    tuplet_spans: dict[str, list[Element]] = field(default_factory=dict)


class Staff:
    def __init__(self, definition: Definition, marks: Marks, doubt: Callable[[str], None]) -> None:
        self.definition = definition
        self.bars: list[Bar] = []
        self._marks = marks
        self._doubt = doubt
        self._stated_meter: tuple[int, int] | None = None
        # By step and octave: the accidentals of this bar so far, and those of the notes that are tied onwards.
        self._accidentals: dict[tuple[str, str], int] = {}
        self._tied: dict[tuple[str, str], int] = {}
        # How far back a repeat sign reaches, and how many more bars it covers.
        self._repeat = (0, 0)

    def read_bar(self, number: str | None, layers: list[Element]) -> int:
        """Returns how many bars a rest in it lasts."""
        for sign in list(layers[0])[:3] if layers else ():  # the meter must be known before the layers are timed
            if sign.tag in ("meterSig", "meterSigGrp"):
                self._read_sign(sign)
        self.add_empty_bar(number)
        bar = self.bars[-1]
        timed = [Layer(layer, self.definition, self._marks.tuplet_spans, self._doubt) for layer in layers]
        bar.length = max((layer.length for layer in timed), default=0)
        self._accidentals = {}
        self._sound(timed, layers, bar)
        if size := max((layer.bars_repeated for layer in timed), default=0):
            self._repeat = (size, size)
        if self._repeat[1] > 0:
            self._repeat_bar(bar)
        return max((layer.bars_rested for layer in timed), default=0)

    def add_empty_bar(self, number: str | None) -> None:
        meter = self.definition.meter
        self.bars.append(Bar(number, full=bar_length(*meter) if meter else 0))
        if meter and meter != self._stated_meter:
            self.bars[-1].meters.append((0, *meter))
        self._stated_meter = meter

    def _repeat_bar(self, bar: Bar) -> None:
        size, left = self._repeat
        self._repeat = (size, left - 1)
        if size >= len(self.bars):
            self._doubt("left a repeat sign silent")
        elif not bar.tones:
            bar.tones, bar.length = self.bars[-1 - size].tones, self.bars[-1 - size].length

    def _sound(self, timed: list[Layer], layers: list[Element], bar: Bar) -> None:
        """In order of time, since an accidental holds for the other layers too."""
        events = [(event, place) for place, layer in enumerate(timed) for event in layer.events]
        if len(timed) > 1:
            events.sort(key=lambda pair: (pair[0].start, bool(pair[0].length)))
        heard: list[list[Tone]] = [[] for _ in timed]
        for event, place in events:
            tag, earlier = event.element.tag, heard[place]
            try:
                if tag == "note" or tag == "chord":
                    tones = self._tones(event, layers[place].get("cue") == "true")
                    if event.partner:
                        sound_together([tone for tone in earlier if tone.start == event.partner.start], tones)
                    earlier += tones
                elif tag in ("beatRpt", "halfmRpt"):
                    by = event.length
                    repeated = [tone for tone in earlier if tone.start >= event.start - by]
                    earlier += [replace(tone, start=tone.start + by, end=tone.end + by) for tone in repeated]
                    if event.start < by:
                        self._doubt("left a repeat sign silent")
                elif tag != "rest" and tag != "space":
                    self._read_sign(event.element)
            except (ValueError, KeyError):
                self._doubt(f"did not understand a <{tag}>")
        bar.tones = [tone for tones in heard for tone in tones]

    def _read_sign(self, sign: Element) -> None:
        try:
            self.definition = after_sign(self.definition, sign)
        except (ValueError, KeyError):
            self._doubt(f"did not understand a <{sign.tag}>")

    def _tones(self, event: Event, is_cue: bool) -> list[Tone]:
        chord = event.element
        is_chord = chord.tag == "chord"
        shared_ties = self._ties(chord) if is_chord else 0
        tones, touched = [], None
        for note in chord.iter("note") if is_chord else (chord,):
            if not event.length and note.get("pname") is None:
                continue
            ties = self._ties(note) | shared_ties
            tone = Tone(_MIDDLE_LINE, event.start, event.start + event.length, ties)
            self._set_pitch(tone, note)  # a grace note is not heard, but its accidental lasts
            if is_chord and note.get("dur") and chord.get("dur"):
                own, usual = (
                    written_length(one.get("dur", ""), one.get("dots", chord.get("dots", "0"))) for one in (note, chord)
                )
                tone.end = tone.start + event.length * own // usual
            head = note.get("head.shape")
            if is_cue or note.get("cue") == "true" or chord.get("cue") == "true":
                tone.silenced_as = CUES
            elif head == "slash":
                tone.silenced_as = SLASHES
            elif head == "diamond" and may_play_harmonics(self.definition.instrument):
                touched = tone
            elif head == "x" and self.definition.instrument in FRETTED:  # a dead note
                tone.channel = PERCUSSION_CHANNEL
            tones.append(tone)
        if touched:
            sound_harmonic(tones, touched)
        return tones if event.length else []

    def _ties(self, element: Element) -> int:
        ties = self._marks.ties.get(element.get(ID, ""), 0)
        for mark in element.get("tie", "").split():
            ties |= _TIES.get(mark[0], 0)
        return ties

    def _set_pitch(self, tone: Tone, note: Element) -> None:
        staff, get = self.definition, note.get
        step, octave = get("pname") or get("pname.ges"), get("oct") or get("oct.ges")
        if staff.has_drum_clef or staff.plays_drums or (step is None and get("loc") is not None):
            tone.channel = PERCUSSION_CHANNEL
        if step is None or octave is None:
            if tone.channel != PERCUSSION_CHANNEL:
                tone.pitch = int(get("pnum", ""))
            return
        written, sounding = get("accid"), get("accid.ges")
        for sign in note.iterchildren("accid") if len(note) else ():
            written, sounding = sign.get("accid") or written, sign.get("accid.ges") or sounding
        place = (step, octave)
        if written:
            self._accidentals[place] = ALTERATIONS[written]
        if sounding or written:
            alteration = ALTERATIONS[sounding or written or ""]
        elif tone.ties & TIE_STOP and place in self._tied:
            alteration = self._tied[place]
        else:
            alteration = self._accidentals.get(place, staff.alterations.get(step, 0))
        if tone.ties & TIE_START:
            self._tied[place] = alteration
        natural = 12 * (int(get("oct.ges") or octave) + 1) + SEMITONES_ABOVE_C[get("pname.ges") or step]
        tone.pitch = natural + alteration + staff.semitones * (tone.channel != PERCUSSION_CHANNEL)
