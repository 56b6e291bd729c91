"""Turns the layers of one MEI staff into bars."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from chromadb_music.ingest.formats.instruments import FRETTED, may_play_harmonics
from chromadb_music.ingest.formats.mei.definitions import SIGNS, Definition, Doubt, after_sign, redefined
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.layers import PART_REPEATS, Layer, dots_of, value_of, written_length
from chromadb_music.ingest.formats.mei.marks import Marks, beat_at, is_same_beat
from chromadb_music.ingest.formats.mei.pitches import Accidentals
from chromadb_music.ingest.formats.mei.repeats import Voices, moved
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    CUES,
    SLASHES,
    Bar,
    Element,
    Tone,
    bar_length,
    check_extent,
    number_in,
    sound_harmonic,
    sound_together,
)

_MIDDLE_LINE = 71
_SILENT_REPEAT = "left a repeat sign silent"


@dataclass
class Voice:
    """A layer of the bar that is being read."""

    staff: "Staff"
    number: str
    layer: Layer
    is_cue: bool
    # The ties that point at it by beat.
    ties: list[tuple[float, int]]
    # What its <layerDef> makes of the staff's definition, if it has one that matters.
    definition: Definition | None
    tones: list[Tone] = field(default_factory=list)
    latest: list[Tone] = field(default_factory=list)


class Staff:
    def __init__(self, name: str, definition: Definition, marks: Marks, doubt: Doubt) -> None:
        self.definition = definition
        self.layer_definitions: dict[str, Element] = {}
        self.bars: list[Bar] = []
        self.voices: list[Voices] = []
        self.accidentals = Accidentals()
        self._name, self._marks, self._doubt = name, marks, doubt
        self._stated_meter: tuple[int, int] | None = None
        self._octave: str | None = None
        # By layer: how far back a repeat sign reaches, and how many more bars it covers.
        self._repeats: dict[str, tuple[int, int]] = {}

    def add_empty_bar(self, number: str | None) -> None:
        meter = self.definition.meter
        self.bars.append(Bar(number, full=bar_length(*meter) if meter else 0))
        self.voices.append({})
        if meter and meter != self._stated_meter:
            self.bars[-1].meters.append((0, *meter))
        self._stated_meter = meter

    def open_bar(self, measure: Element, layers: list[tuple[str, Element]]) -> list[Voice]:
        """Times the layers, which come with their numbers. `sound` then takes their events, and `close_bar` ends it."""
        for sign in list(layers[0][1])[:3] if layers else ():  # the meter must be known before the layers are timed
            if sign.tag in ("meterSig", "meterSigGrp"):
                self.definition = after_sign(self.definition, sign, self._doubt)
        self.add_empty_bar(measure.get("n"))
        self.accidentals.start_bar()
        spans = self._marks.placed_spans.get((measure, self._name), [])
        ties = self._marks.placed_ties.get((measure, self._name), [])
        voices = []
        for number, element in layers:
            own = self.layer_definitions.get(number)
            definition = None if own is None else redefined(self.definition, own, self._doubt)
            placed = [span for span in spans if span.mark.get("layer", layers[0][0]) == number]
            layer = Layer(element, definition or self.definition, self._marks, placed, self._doubt)
            tied = [(beat, end) for name, beat, end in ties if name in (None, number)]
            voices.append(Voice(self, number, layer, element.get("cue") == "true", tied, definition))
        return voices

    def sound(self, voice: Voice, event: Event, staves: Mapping[str, "Staff"]) -> None:
        tag = event.element.tag
        try:
            if tag == "note" or tag == "chord":
                tones = self._tones(voice, event, staves)
                if event.partner:
                    sound_together(voice.latest, tones)
                voice.tones += tones
                voice.latest = tones or voice.latest
            elif tag in PART_REPEATS:
                self._repeat_part(voice, event)
            elif tag == "barLine":
                self.accidentals.cancel()
            elif tag in SIGNS:
                self.definition = after_sign(self.definition, event.element, self._doubt)
        except (ValueError, KeyError):
            self._doubt(f"did not understand a <{tag}>")

    def close_bar(self, voices: list[Voice]) -> None:
        bar, heard = self.bars[-1], self.voices[-1]
        bar.length = max((voice.layer.length for voice in voices), default=0)
        for voice in voices:
            heard[voice.number] = heard.get(voice.number, []) + voice.tones
            if size := voice.layer.bars_repeated:
                self._repeats[voice.number] = (size, size)
            first = voice.layer.events[0].element if voice.layer.events else None
            if first is not None and first.get("tstamp", "1")[:1] not in "01" and voice.layer.length < bar.length:
                self._doubt("did not follow the tstamp at which a layer enters")
        for number, (size, left) in list(self._repeats.items()):
            self._repeat_bar(number if len(voices) > 1 else None, size)
            self._repeats[number] = (size, left - 1)
        self._repeats = {number: repeat for number, repeat in self._repeats.items() if repeat[1] > 0}
        bar.tones = [tone for tones in heard.values() for tone in tones]

    def _repeat_bar(self, number: str | None, size: int) -> None:
        """In one of several layers the sign repeats that layer, and alone in its staff all of them."""
        if not 0 < size < len(self.bars) or number not in (None, *self.voices[-1 - size]):
            self._doubt(_SILENT_REPEAT)
            return
        heard, source = self.voices[-1], self.voices[-1 - size]
        if not (heard.get(number) if number else any(heard.values())):
            heard.update({number: source[number]} if number else source)
            self.bars[-1].length = max(self.bars[-1].length, self.bars[-1 - size].length)

    def _repeat_part(self, voice: Voice, sign: Event) -> None:
        earlier = voice.tones
        if sign.start < sign.length:  # it reaches back over the barline
            if len(self.bars) < 2 or voice.number not in self.voices[-2]:
                self._doubt(_SILENT_REPEAT)
            else:
                earlier = moved(self.voices[-2][voice.number], -self.bars[-2].length) + earlier
        voice.tones += moved((tone for tone in earlier if tone.start >= sign.start - sign.length), sign.length)
        check_extent(0, len(voice.tones))

    def _tones(self, voice: Voice, event: Event, staves: Mapping[str, "Staff"]) -> list[Tone]:
        chord, definition = event.element, voice.definition or self.definition
        is_chord = chord.tag == "chord"
        shared_ties = self._marks.ties_of(chord) if is_chord else 0
        for beat, end in voice.ties if event.length else ():
            shared_ties |= end * is_same_beat(beat, beat_at(event.start, definition.meter))
        tones, touched = [], None
        for note in chord.iter("note") if is_chord else (chord,):
            if not event.length and note.get("pname") is None:
                continue
            tone = Tone(_MIDDLE_LINE, event.start, event.start + event.length, self._marks.ties_of(note) | shared_ties)
            tone.voice = number_in(voice.number)
            printed_on = staves.get(note.get("staff") or chord.get("staff", ""), self)
            self._set_pitch(tone, note, definition, printed_on)  # a grace note is not heard, but its accidental lasts
            if is_chord and (value_of(note) or dots_of(note)):
                timed = chord if value_of(chord) else next(chord.iter("note"))
                tone.end = tone.start + event.length * _length(note, chord, timed) // _length(timed, chord, note)
            head = note.get("head.shape")
            if voice.is_cue or note.get("cue") == "true" or chord.get("cue") == "true":
                tone.silenced_as = CUES
            elif head == "slash":
                tone.silenced_as = SLASHES
            elif head == "diamond" and may_play_harmonics(definition.instrument):
                touched = tone
            elif head == "x" and definition.instrument in FRETTED:  # a dead note
                tone.channel = PERCUSSION_CHANNEL
            tones.append(tone)
        if touched:
            sound_harmonic(tones, touched)
        return tones if event.length else []

    def _set_pitch(self, tone: Tone, note: Element, definition: Definition, printed_on: "Staff") -> None:
        step = note.get("pname") or note.get("pname.ges")
        is_drum = self.definition.has_drum_clef or definition.plays_drums
        if is_drum or (step is None and note.get("loc") is not None and note.get("pnum") is None):
            tone.channel = PERCUSSION_CHANNEL
            if not is_drum:
                self._doubt("took a note that has a loc and no pitch for percussion")
        if step is None:
            tone.pitch = tone.pitch if tone.channel == PERCUSSION_CHANNEL else int(note.get("pnum", ""))
            return
        self._octave = note.get("oct") or note.get("oct.ges") or definition.default_octave or self._octave or "4"
        tone.pitch, tone.fifths = printed_on.accidentals.pitch(
            note, step, self._octave, tone.ties, printed_on.definition.alterations
        )
        if definition.semitones and tone.channel != PERCUSSION_CHANNEL:
            tone.transpose(definition.semitones, definition.fifths)


def _length(note: Element, chord: Element, other: Element) -> int:
    """As written. What a note of a chord does not state is the chord's, or else the other note's."""
    value = value_of(note) or value_of(chord) or value_of(other) or "4"
    return int(written_length(value, dots_of(note) or dots_of(chord) or "0"))
