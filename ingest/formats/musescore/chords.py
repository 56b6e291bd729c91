"""The length of a MuseScore chord or rest, and the pitches of its notes. They are stored as they sound."""

import re
from collections.abc import Callable
from functools import lru_cache

from chromadb_music.ingest.formats.notation import (
    QUARTER,
    TIE_START,
    TIE_STOP,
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
GRACES = frozenset(
    ["acciaccatura", "appoggiatura", "grace4", "grace16", "grace32", "grace8after", "grace16after", "grace32after"]
)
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


def tones_of(chord: Element, start: Time, end: Time, doubt: Callable[[str], None]) -> list[Tone]:
    tones, touched = [], None
    for note in chord.iterchildren("Note"):
        tone = Tone(0, start, end)
        has_pitch, cents, microtone = False, 0.0, 0.0
        for field in note.iterchildren("pitch", "Spanner", "Accidental", "play", "head", "tuning"):
            tag = field.tag
            if tag == "pitch":
                tone.pitch, has_pitch = int(field.text or ""), True
            elif tag == "Spanner":
                if field.get("type") == "Tie":
                    tone.ties |= TIE_START if field.find("next") is not None else TIE_STOP
            elif tag == "Accidental":
                offset = _microtone(field.findtext("subtype", "accidentalNatural"))
                if offset is None:
                    doubt("read a microtonal accidental as a natural")
                microtone = offset or 0
            elif tag == "tuning":
                cents = float(field.text or 0)
            else:
                tone.is_silent |= field.text == ("0" if tag == "play" else "slash")
                touched = tone if field.text == "diamond" else touched
        if not has_pitch:
            raise ValueError("a note with no pitch")
        if cents or microtone:
            tone.pitch += nearest_semitone(cents / 100 or microtone)
        tones.append(tone)
    if touched and not touched.is_silent:
        sound_harmonic([tone for tone in tones if not tone.is_silent], touched)
    return tones


@lru_cache(maxsize=200)
def _microtone(accidental: str) -> float | None:
    """Semitones that the stored pitch leaves out."""
    if quarter := _QUARTER_TONE.match(accidental):
        return (1.5 if quarter[1] else 0.5) * (1 if quarter[2] == "Sharp" else -1)
    return 0 if _PLAIN_ACCIDENTAL.fullmatch(accidental) else None
