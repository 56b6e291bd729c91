"""Sets an excerpt's notes on staves and in voices, and has music21 write the bars as MusicXML."""

import math
import statistics
from collections import defaultdict
from fractions import Fraction
from itertools import groupby, pairwise

from music21 import chord, clef, key, layout, meter, note, pitch, stream, tie
from music21.musicxml.m21ToXml import GeneralObjectExporter

from chromadb_music.corpus.engraving.excerpts import Excerpt, Row
from chromadb_music.harmony import SHARP, key_of

MARK = "#c4420a"
_MIDDLE_C, _MOST_VOICES = 60, 4
# Notes that start and end together, in quarter notes from the excerpt's start.
_Chord = tuple[Fraction, Fraction, list[Row]]


def musicxml_of(excerpt: Excerpt) -> str:
    ppq, origin = excerpt.piece.facts["ppq"], excerpt.bars[0]["start_tick"]
    edges = [Fraction(tick - origin, ppq) for tick in (origin, *(bar["end_tick"] for bar in excerpt.bars))]
    sharps, score = _signature(excerpt), stream.Score()
    staves = _staves(excerpt.notes)
    for notes in staves:
        part, voices = stream.Part(), _voices(_chords(notes, origin, ppq))
        part.partName = " "
        for index, (bar, (start, end)) in enumerate(zip(excerpt.bars, pairwise(edges), strict=True)):
            measure = _measure(voices, start, end, excerpt.marked)
            measure.number = int(bar["bar"]) if bar["bar"].isdecimal() else 0
            own, before = ((one["numerator"], one["denominator"]) for one in (bar, excerpt.bars[max(index - 1, 0)]))
            if not index:
                is_high = statistics.median(one["pitch"] for one in notes) >= _MIDDLE_C
                measure.insert([0, clef.TrebleClef() if is_high else clef.BassClef(), 0, key.KeySignature(sharps)])
            if not index or own != before:
                measure.insert(0, meter.TimeSignature("{}/{}".format(*own)))
            measure.paddingLeft = Fraction(bar["start_tick"] - bar["downbeat_tick"], ppq)
            measure.paddingRight = max(Fraction(4 * own[0], own[1]) - (end - start) - measure.paddingLeft, 0)
            part.insert(start, measure)
        score.insert(0, part)
    score.insert(0, layout.StaffGroup(list(score.parts), symbol="bracket", barTogether=True))
    return str(GeneralObjectExporter(score).parse().decode())


def _signature(excerpt: Excerpt) -> int:
    """Of the first local key, under the spelling that the notes have."""
    local = key_of(next((one["key_name"] for one in excerpt.chords), "C major"))
    sharps, center = local.tonic - 3 * local.is_minor, statistics.mean(one["fifths"] for one in excerpt.notes) - 2
    return int(
        min((one for one in (sharps - 12, sharps, sharps + 12) if abs(one) <= SHARP), key=lambda one: abs(one - center))
    )


def _staves(notes: list[Row]) -> list[list[Row]]:
    """Without staves, each track has one, or two if it reaches far to both sides of middle C."""
    found = defaultdict(list)
    for one in notes:
        found[one["staff"] or 0, 0 if one["staff"] else one["track"]].append(one)
    staves = []
    for (staff, _), own in sorted(found.items()):
        low, high = ([one for one in own if (one["pitch"] >= _MIDDLE_C) == side] for side in (False, True))
        is_wide = min(one["pitch"] for one in own) < _MIDDLE_C - 7 and max(one["pitch"] for one in own) > _MIDDLE_C + 7
        staves += [high, low] if is_wide and not staff else [own]
    return sorted(staves, key=lambda own: (own[0]["staff"] or 0, -statistics.mean(one["pitch"] for one in own)))


def _chords(notes: list[Row], origin: int, ppq: int) -> dict[int | None, list[_Chord]]:
    """By voice. Played notes are rounded to the beat's own grid, and are held no longer than until the next."""
    times = [(Fraction(one["start_tick"] - origin, ppq), Fraction(one["end_tick"] - origin, ppq)) for one in notes]
    if not all(one["staff"] and one["is_spelled"] for one in notes):
        times = _rounded(times)
    found: dict[tuple[int | None, Fraction, Fraction], dict[int, Row]] = defaultdict(dict)
    for one, (start, end) in zip(notes, times, strict=True):
        found[one["voice"], start, end][one["pitch"]] = one
    voices = defaultdict(list)
    for (voice, start, end), together in sorted(
        found.items(), key=lambda item: (item[0][0] or 0, item[0][1], -max(item[1]))
    ):
        voices[voice].append((start, end, list(together.values())))
    return voices


def _rounded(times: list[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    def error(starts: list[Fraction], parts: int) -> Fraction:
        return sum((abs(start - Fraction(round(start * parts), parts)) for start in starts), Fraction())

    grids: dict[int, int] = defaultdict(lambda: 4)
    for beat, some in groupby(sorted({start for start, _ in times}), lambda start: int(start // 1)):
        starts = list(some)
        grids[beat] = min(
            (4, 3, 6, 8), key=lambda parts: error(starts, parts) + Fraction(len(starts) * max(parts, 4), 150)
        )

    def nearest(time: Fraction) -> Fraction:
        return Fraction(round(time * grids[int(time // 1)]), grids[int(time // 1)])

    onsets = sorted({nearest(start) for start, _ in times})
    rounded = []
    for start, end in times:
        first = nearest(start)
        # A player lets go a little early or late.
        last = min((one for one in onsets if one > first), key=lambda one: abs(one - end), default=None)
        if last is None or abs(last - end) > max((end - start) / 3, Fraction(1, 4)):
            last = max(nearest(end), first + Fraction(1, grids[int(first // 1)]))
        rounded.append((first, last))
    return rounded


def _voices(written: dict[int | None, list[_Chord]]) -> list[list[_Chord]]:
    """Notes that overlap go to voices of their own. Beyond four, an earlier note is cut short."""
    voices: list[list[_Chord]] = []
    for chords in written.values():
        own: list[list[_Chord]] = []
        for start, end, notes in chords:
            if (free := next((voice for voice in own if voice[-1][1] <= start), None)) is not None:
                free.append((start, end, notes))
            elif len(own) < _MOST_VOICES:
                own.append([(start, end, notes)])
            else:
                voice = min(own, key=lambda voice: voice[-1][1])
                before, _, held = voice.pop()
                voice += (
                    [(before, start, held), (start, end, notes)] if before < start else [(start, end, held + notes)]
                )
        voices += own
    return voices


def _measure(voices: list[list[_Chord]], start: Fraction, end: Fraction, marked: range) -> stream.Measure:
    measure = stream.Measure()
    sounding = [own for voice in voices if (own := [one for one in voice if one[0] < end and one[1] > start])] or [[]]
    sounding.sort(key=lambda own: -statistics.mean([one["pitch"] for *_, notes in own for one in notes] or [0]))
    for number, chords in enumerate(sounding, start=1):
        voice = stream.Voice(id=number) if len(sounding) > 1 else measure
        now = start
        for first, last, notes in [*chords, (end, end, [])]:
            for quarters in _rests(now - start, first - start):
                voice.append(rest := note.Rest(quarterLength=quarters))
                rest.style.hideObjectOnPrint = number > 1
            if notes:
                written = _written(notes, min(last, end) - max(first, start), marked)
                if kind := ("", "start", "stop", "continue")[(last > end) + 2 * (first < start)]:
                    written.tie = tie.Tie(kind)
                if len(sounding) > 1:
                    written.stemDirection = "up" if number == 1 else "down"
                voice.append(written)
            now = last
        if voice is not measure:
            measure.insert(0, voice)
    return measure


def _rests(start: Fraction, end: Fraction) -> list[Fraction]:
    """One that starts or ends within a beat is cut at the beat, and within a tuplet at the half beat."""
    cuts = {start, end}
    for edge, rounding in ((start, math.ceil), (end, math.floor)):
        cuts |= {Fraction(rounding(edge)), *[Fraction(rounding(2 * edge), 2)] * (edge.denominator % 6 == 0)}
    return [later - earlier for earlier, later in pairwise(sorted(cut for cut in cuts if start <= cut <= end))]


def _written(notes: list[Row], quarters: Fraction, marked: range) -> note.NotRest:
    heads = [
        note.Note(pitch.Pitch(one["name"][0] + one["name"][1:].replace("-1", "0").replace("b", "-"))) for one in notes
    ]
    for head, one in zip(heads, notes, strict=True):
        head.style.color = MARK if one["start_tick"] in marked else None
    written = heads[0] if len(heads) == 1 else chord.Chord(heads)
    written.quarterLength = quarters
    return written
