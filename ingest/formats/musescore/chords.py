"""The length of a MuseScore chord or rest, and the pitches of its notes. They are stored as they sound."""

import re
from collections.abc import Callable
from functools import lru_cache

from chromadb_music.harmony import SHARP
from chromadb_music.ingest.formats.musescore.harmonies import C
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL
from chromadb_music.ingest.formats.notation import (
    QUARTER,
    SLASHES,
    TIE_START,
    TIE_STOP,
    UNPLAYED,
    WHOLE,
    Element,
    Time,
    Tone,
    dotted,
    nearest_semitone,
    scaled,
    sound_harmonic,
)

_VALUES = {
    **{"long": 4 * WHOLE, "breve": 2 * WHOLE, "whole": WHOLE, "half": WHOLE // 2},
    **{"quarter": QUARTER, "eighth": WHOLE // 8, "32nd": WHOLE // 32},
    **{f"{2**power}th": WHOLE // 2**power for power in (4, 6, 7, 8, 9, 10)},
}
_FIFTHS: dict[str | None, int] = {str(C + place): place for place in range(-22, 27)}
GRACES = frozenset(
    ["acciaccatura", "appoggiatura", "grace4", "grace16", "grace32", "grace8after", "grace16after", "grace32after"]
)
_OF_A_NOTE = ("pitch", "tpc", "Spanner", "Accidental", "play", "head", "tuning", "dead", "string")
_PLAIN_ACCIDENTAL = re.compile(r"accidental(Natural|Double|Triple|Sharp|Flat)+")
_QUARTER_TONE = re.compile(r"accidental(Three)?QuarterTones?(Sharp|Flat)")


@lru_cache(maxsize=1000)
def fraction_of_whole(text: str) -> Time:
    above, _, below = text.partition("/")
    return scaled(WHOLE, int(above[:12]), int(below[:12] or 1))


def written_length(fields: dict[str, Element]) -> Time:
    """Before tuplets. A bar's rest and each side of a tremolo state their true length."""
    if "duration" in fields:
        return fraction_of_whole(fields["duration"].text or "")
    value = _VALUES[fields["durationType"].text or ""]
    return dotted(value, int(fields["dots"].text or "")) if "dots" in fields else value


class NoteReader:
    """Reads the chords of one staff, in order."""

    def __init__(self, has_harmonics: bool, doubt: Callable[[str], None]) -> None:
        self._has_harmonics = has_harmonics
        self._doubt = doubt
        # By stored pitch. Only the first note of a tie has the accidental that makes it a quarter tone.
        self._tied_microtones: dict[int, int] = {}
        # The string of each note that has one, since a capo may leave some out.
        self.strings: dict[Tone, str | None] = {}

    def tones_of(self, chord: Element, start: Time, end: Time) -> list[Tone]:
        tones, touched = [], None
        for note in chord.iterchildren("Note"):
            tones.append(tone := Tone(0, start, end))
            if self._read_note(note, tone) == "diamond" and self._has_harmonics:
                touched = tone
        if touched and not touched.silenced_as:
            sound_harmonic([tone for tone in tones if not tone.silenced_as], touched)
        return tones

    def _read_note(self, note: Element, tone: Tone) -> str | None:
        """Returns the shape of its head."""
        pitch, head, cents, microtone = None, None, 0.0, 0.0
        for field in note.iterchildren(*_OF_A_NOTE):
            match field.tag:
                case "pitch":
                    pitch = int(field.text or "")
                case "tpc":
                    tone.fifths = _FIFTHS.get(field.text)
                case "Spanner" if field.get("type") == "Tie":
                    tone.ties |= TIE_START if field.find("next") is not None else TIE_STOP
                case "Accidental":
                    offset = _microtone(field.findtext("subtype", "accidentalNatural"))
                    if offset is None:
                        self._doubt("read a microtonal accidental as a natural")
                    microtone = offset or 0
                case "tuning":
                    cents = float(field.text or 0)
                case "play" if field.text == "0":
                    tone.silenced_as = UNPLAYED
                case "head":
                    head = field.text
                case "dead" if field.text == "1":
                    tone.channel = PERCUSSION_CHANNEL
                case "string":
                    self.strings[tone] = field.text
        if pitch is None:
            raise ValueError("a note with no pitch")
        if head == "slash":
            tone.silenced_as = SLASHES
        semitones = nearest_semitone(cents / 100 or microtone) if cents or microtone else 0
        if tone.ties & TIE_STOP:
            semitones = self._tied_microtones.get(pitch, 0) or semitones
        if tone.ties & TIE_START:
            self._tied_microtones[pitch] = semitones
        tone.pitch = pitch
        if semitones:  # a quarter tone keeps its letter
            tone.transpose(semitones, SHARP * semitones if abs(semitones) < 3 else None)
        return head


@lru_cache(maxsize=200)
def _microtone(accidental: str) -> float | None:
    """Semitones that the stored pitch leaves out."""
    if quarter := _QUARTER_TONE.match(accidental):
        return (1.5 if quarter[1] else 0.5) * (1 if quarter[2] == "Sharp" else -1)
    return 0 if _PLAIN_ACCIDENTAL.fullmatch(accidental) else None
