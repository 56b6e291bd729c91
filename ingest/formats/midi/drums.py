"""Finds the channels that GS or XG turn into drum parts, and moves their notes to the percussion channel."""

import re
from collections import defaultdict

import numpy as np

from chromadb_music.ingest.formats.music import CHANNEL, PERCUSSION_CHANNEL, START, Integers, counted

# In a row of `switches`, this channel marks a SysEx, whose value is where its bytes start.
SYSEX = -1

_GS_RHYTHM_PART = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15(.)", re.DOTALL)
_XG_ON = re.compile(rb"\x43[\x10-\x1f]\x4c\x00\x00\x7e\x00")
_XG_DRUM_BANK = 127


def move_drums(data: bytes, notes: Integers, switches: Integers) -> list[str]:
    """`switches` has the tick, channel and value of each bank select and SysEx. Returns what was done."""
    if not (switches[1] == SYSEX).any():
        return []
    moved = []
    for channel, changes in sorted(_changes(data, switches).items()):
        if channel != PERCUSSION_CHANNEL and any(system for _, system in changes):
            ticks, is_drums = zip((-1, False), *((tick, bool(system)) for tick, system in changes), strict=True)
            latest = np.searchsorted(ticks, notes[START], side="right") - 1
            chosen = (notes[CHANNEL] == channel) & np.array(is_drums)[latest]
            notes[CHANNEL, chosen] = PERCUSSION_CHANNEL
            if count := int(chosen.sum()):
                system = next(system for _, system in changes if system)
                moved.append(
                    f"{system} makes channel {channel + 1} a drum part: {counted(count, 'note')} of percussion"
                )
    return moved


def _changes(data: bytes, switches: Integers) -> dict[int, list[tuple[int, str | None]]]:
    """For each channel, the ticks from which it is a drum part of GS, of XG or of neither."""
    changes: dict[int, list[tuple[int, str | None]]] = defaultdict(list)
    is_xg = False
    # At one tick a SysEx comes first, whichever track holds it.
    for tick, channel, value in sorted(switches.T.tolist(), key=lambda switch: (switch[0], switch[1] != SYSEX)):
        if channel != SYSEX:
            if is_xg and (value == _XG_DRUM_BANK or (changes[channel] and changes[channel][-1][1] == "XG")):
                changes[channel].append((tick, "XG" if value == _XG_DRUM_BANK else None))
        elif part := _GS_RHYTHM_PART.match(data, value):
            block = part[1][0] & 0xF  # GS counts the usual drum channel first
            changes[9 if block == 0 else block - (block < 10)].append((tick, "GS" if part[2][0] else None))
        elif _XG_ON.match(data, value):
            is_xg = True
    return changes
