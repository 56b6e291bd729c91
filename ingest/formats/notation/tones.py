"""A written note, and the marks that change which notes sound."""

import re
from dataclasses import dataclass

from chromadb_music.harmony import SHARP, fifths_of
from chromadb_music.ingest.formats.notation.timing import Time

TIE_START, TIE_STOP = 1, 2
SEMITONES_ABOVE_C = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}

# The rules that several formats share.
CUES, SLASHES, ALTERNATIVES = "cue notes", "slashes", "an ossia or other alternative"
UNPLAYED, FINGERING = "not to be played", "the fingering of harmonics"

# For an artificial harmonic: semitones from the stopped note to the touched one, and to the one heard.
_HARMONICS = {3: 31, 4: 28, 5: 24, 7: 19, 9: 28, 12: 12}


@dataclass(slots=True, eq=False)
class Tone:
    pitch: int
    start: Time
    end: Time
    ties: int = 0
    channel: int = 0
    # The rule by which it does not sound, worded as "cue notes".
    silenced_as: str | None = None
    # Its spelling as it sounds, on the line of fifths.
    fifths: int | None = None
    # Among the staves of its part, from 0.
    staff: int = 0
    voice: int = 1

    def transpose(self, semitones: int, fifths: int | None = None) -> None:
        self.pitch += semitones
        if self.fifths is not None:
            self.fifths += fifths_of(semitones) if fifths is None else fifths


def spelling(step: str, alteration: int) -> int:
    return "fcgdaeb".index(step) - 1 + SHARP * alteration


def number_in(name: str) -> int:
    """Of a staff or voice. One that has a name instead counts as the first."""
    return int(name) if name.isdecimal() and len(name) < 4 and int(name) else 1


def key_signature(sharps: int) -> dict[str, int]:
    """The alteration of each step. Flats are negative."""
    return {step: (sharps - place + 6) // 7 for place, step in enumerate("fcgdaeb")}


def transposition(semitones: int, steps: str | None = None) -> int:
    """On the line of fifths. Files often leave out the steps, or give some that cannot go with the semitones."""
    if steps and re.fullmatch(r"\s*[+-]?\d{1,3}\s*", steps) and abs(stated := fifths_of(semitones, int(steps))) <= 12:
        return stated
    return fifths_of(semitones)


def sound_together(first: list[Tone], second: list[Tone]) -> None:
    """The two sides of a tremolo alternate, so each lasts for the whole of it."""
    if both := first + second:
        start, end = min(tone.start for tone in both), max(tone.end for tone in both)
        for tone in both:
            tone.start, tone.end = start, end


def sound_harmonic(chord: list[Tone], touched: Tone) -> bool:
    """Leave only the pitch that is heard. False if the chord is no artificial harmonic."""
    below = [tone for tone in chord if touched.pitch - tone.pitch in _HARMONICS]
    if not below:
        return False
    stopped = max(below, key=lambda tone: tone.pitch)
    stopped.transpose(_HARMONICS[touched.pitch - stopped.pitch])
    for tone in chord:  # the pitch heard may be printed too
        is_printed_result = tone.pitch > touched.pitch and (tone.pitch - stopped.pitch) % 12 == 0
        if tone is not stopped and (tone is touched or is_printed_result):
            tone.silenced_as = FINGERING
    return True
