"""The events that say what a channel plays: bank selects, program changes, SysEx messages and ports."""

import numpy as np

from chromadb_music.ingest.formats.instruments import PROGRAMS
from chromadb_music.ingest.formats.music import CHANNEL, PERCUSSION_CHANNEL, Integers

# Tick, kind, value and track.
Control = list[int]

# The kind of a bank select is its channel, and that of a program change PROGRAM plus its channel. The value of a
# SysEx is where its bytes start.
PROGRAM, SYSEX, PORT = 16, -1, -2


def ports_of(controls: list[Control]) -> dict[int, int]:
    """By track. A track that names none is on port 0."""
    return {track: value for _, kind, value, track in reversed(controls) if kind == PORT}


def instruments_of(notes: Integers, controls: list[Control]) -> list[str]:
    """The programs of the channels that have notes. Of several at one tick, the last holds."""
    has_notes = np.bincount(notes[CHANNEL], minlength=16).tolist()
    programs = {(kind - PROGRAM, track, tick): value for tick, kind, value, track in controls if kind >= PROGRAM}
    found = {
        "percussion" if channel == PERCUSSION_CHANNEL else PROGRAMS[value & 127]
        for (channel, _, _), value in programs.items()
        if has_notes[channel]
    }
    return sorted(filter(None, found))
