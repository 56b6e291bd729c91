"""Notated music, timed in exact quarter notes, and its conversion to ticks."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from chromadb_music.ingest.formats.music import Music, by_field, counted
from chromadb_music.ingest.limits import MAX_TICK

_BASE_PPQ = 480
_FINEST_PPQ = 2**20
_VELOCITY = 64

# Where it starts, numerator, denominator.
Meter = tuple[Fraction, int, int]


@dataclass
class Tone:
    part: int
    channel: int
    pitch: int
    start: Fraction
    end: Fraction


@dataclass
class Passage:
    tones: list[Tone]
    meters: list[Meter]
    first_barline: Fraction | None
    length: Fraction
    repairs: list[str] = field(default_factory=list)

    @property
    def missing_before_pickup(self) -> Fraction:
        """How much a short first bar lacks; putting that in front sets the beats on the bar's grid."""
        opening = [Fraction(4 * above, below) for time, above, below in self.meters if not time]
        if not opening or self.first_barline is None:
            return Fraction(0)
        return max(opening[-1] - self.first_barline, Fraction(0))


def to_music(passages: list[Passage]) -> Music:
    """The passages one after another."""
    tones: list[tuple[Tone, Fraction, Fraction]] = []
    meters: list[Meter] = []
    origin = Fraction(0)
    for passage in passages:
        start = origin + passage.missing_before_pickup
        tones += [(tone, start + tone.start, start + tone.end) for tone in passage.tones]
        meters += [(start + time if time else origin, above, below) for time, above, below in passage.meters]
        origin = Fraction(math.ceil(start + passage.length))

    times = [time for _, *span in tones for time in span] + [time for time, _, _ in meters]
    ppq = math.lcm(_BASE_PPQ, *{time.denominator for time in times})
    repairs = [repair for passage in passages for repair in passage.repairs]
    if ppq > _FINEST_PPQ:
        ppq = _BASE_PPQ * 3 * 7 * 11
        repairs.append(f"rounded irregular tuplets to 1/{ppq} of a quarter note")

    def tick(time: Fraction) -> int:
        return min(max(round(time * ppq), 0), MAX_TICK)

    notes: list[tuple[int, ...]] = [
        (tone.part, tone.channel, tone.pitch, _VELOCITY, tick(start), tick(end))
        for tone, start, end in tones
        if 0 <= tone.pitch <= 127
    ]
    if dropped := len(tones) - len(notes):
        repairs.append(f"dropped {counted(dropped, 'note')} outside the range of MIDI")
    signatures: list[tuple[int, ...]] = [
        (tick(time), above, below) for time, above, below in meters if 0 < above < 2**31 and 0 < below <= 128
    ]
    return Music(ppq, by_field(notes, 6), by_field(signatures, 3), out_of_range_notes=dropped, repairs=repairs)
