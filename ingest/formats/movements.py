"""Cuts a score into its movements, each as it would be in a file of its own."""

from dataclasses import replace

import numpy as np

from chromadb_music.ingest.formats.labels import Analysis
from chromadb_music.ingest.formats.music import DENOMINATOR, NUMERATOR, START, TICK, Integers, Music
from chromadb_music.ingest.limits import MAX_BEATS, MAX_TICK

# What these header fields say of a file holds for its first movement alone.
_OF_THE_FIRST = ("key", "movement", "OMD", "OMV")
NOT_SPLIT = "not split at its movement_bars"


def with_movements_at(music: Music, numbers: list[str]) -> Music:
    """With movements that start at these bars, in place of its own. A number means the next bar that has it."""
    names, firsts = [name for name, _, _ in music.bars], [0]
    # The first movement need not be named, and takes in its pickup.
    opening = names[: 2 if numbers[0] == "1" else 1]
    for number in numbers[1:] if numbers[0] in opening else numbers:
        if number not in names[firsts[-1] + 1 :]:
            return replace(music, movements=[], repairs=[*music.repairs, f"{NOT_SPLIT}: no bar {number} follows in it"])
        firsts.append(names.index(number, firsts[-1] + 1))
    headers = dict(music.movements)
    return replace(music, movements=[(first, headers.get(first, [])) for first in firsts] * (len(firsts) > 1))


def split_movements(music: Music) -> list[Music]:
    """Each note goes to the movement in which it starts."""
    firsts = [first for first, _ in music.movements]
    return [
        _movement(music, first, last, headers)
        for (first, headers), last in zip(music.movements, [*firsts[1:], len(music.bars)], strict=True)
    ]


def _movement(music: Music, first: int, last: int, own_headers: list[tuple[str, str]]) -> Music:
    (number, start, _), *later_bars = music.bars[first:last]
    end = music.bars[last][1] if last < len(music.bars) else MAX_TICK
    signatures = _signatures(music.signatures, start, end)
    shift = -start
    if later_bars and signatures.size and signatures[TICK, 0] == start:
        full = 4 * music.ppq * int(signatures[NUMERATOR, 0]) // int(signatures[DENOMINATOR, 0])
        missing = full - (later_bars[0][1] - start)
        shift += missing if 0 < missing < MAX_BEATS * music.ppq // 64 else 0  # a pickup ends a full first bar
    is_own = (music.notes[START] >= start) & (music.notes[START] < end)
    notes = music.notes[:, is_own]
    notes[START:] += shift
    signatures[TICK] = np.where(signatures[TICK] > start, signatures[TICK] + shift, 0)
    shared = [header for header in music.headers if not (first and header[0].startswith(_OF_THE_FIRST))]
    return Music(
        music.ppq,
        notes,
        signatures,
        out_of_range_notes=0 if first else music.out_of_range_notes,
        repairs=[f"in this movement or another, {repair}" for repair in music.repairs],
        bars=[
            (number, 0, 0),
            *(
                (name, tick + shift, (downbeat if downbeat > start else tick) + shift)
                for name, tick, downbeat in later_bars
            ),
        ],
        last_barline_tick=min(end, music.last_barline_tick or end) + shift,
        headers=list(dict.fromkeys(own_headers + shared)),
        instruments=music.instruments,
        written=None if music.written is None else music.written[:, is_own],
        analyses=[own for analysis in music.analyses if (own := _labels_within(analysis, start, end, shift)).labels],
    )


def _labels_within(analysis: Analysis, start: int, end: int, shift: int) -> Analysis:
    labels = [label._replace(tick=label.tick + shift) for label in analysis.labels if start <= label.tick < end]
    return replace(analysis, labels=labels, unread=[one for one in analysis.unread if start <= one[0] < end])


def _signatures(signatures: Integers, start: int, end: int) -> Integers:
    """The one in force at the start, and those up to the end."""
    in_time = signatures[:, np.argsort(signatures[TICK], kind="stable")]
    earlier = int(np.searchsorted(in_time[TICK], start, side="right"))
    chosen = in_time[:, max(earlier - 1, 0) : int(np.searchsorted(in_time[TICK], end))].copy()
    chosen[TICK] = np.maximum(chosen[TICK], start)
    return chosen
