"""Finds the parts that GS, XG or GM2 make drums, and puts their notes, and no others, on the percussion channel."""

import re
from collections import defaultdict

import numpy as np

from chromadb_music.ingest.formats.midi.controls import PROGRAM, SYSEX, Control, ports_of
from chromadb_music.ingest.formats.music import CHANNEL, PERCUSSION_CHANNEL, START, TRACK, Integers
from chromadb_music.ingest.wording import counted

_GS_RHYTHM_PART = re.compile(rb"\x41.\x42\x12\x40([\x10-\x1f])\x15(.)", re.DOTALL)
_XG_PART_MODE = re.compile(rb"\x43[\x10-\x1f]\x4c\x08([\x00-\x0f])\x07(.)", re.DOTALL)
_RESET = re.compile(
    rb"(?P<GS>\x41.\x42\x12[\x00\x40]\x00\x7f)|(?P<XG>\x43[\x10-\x1f]\x4c\x00\x00[\x7e\x7f]\x00)"
    rb"|(?P<GM>\x7e.\x09\x01)|(?P<GM2>\x7e.\x09\x03)",
    re.DOTALL,
)
_XG_DRUM_BANK, _GM2_DRUM_BANK, _GM2_DRUM_CHANNEL = 127, 120, 10

# The ticks from which a channel is not what it usually is, each with the standard that says so, or is so again.
_Changes = list[tuple[int, str | None]]


def move_drums(data: bytes, notes: Integers, controls: list[Control]) -> list[str]:
    """Returns what was done."""
    if all(kind != SYSEX for _, kind, _, _ in controls):
        return []
    ports = ports_of(controls)
    moves = []
    for port in sorted({0, *ports.values()}):
        for channel, changes in sorted(_changes(data, [c for c in controls if ports.get(c[3], 0) == port]).items()):
            on_port = np.array([ports.get(track, 0) == port for track in range(notes[TRACK].max(initial=0) + 1)])
            ticks, systems = zip((-1, None), *changes, strict=True)
            is_changed = np.array(list(map(bool, systems)))[np.searchsorted(ticks, notes[START], side="right") - 1]
            moves.append(
                (channel, next(filter(None, systems)), (notes[CHANNEL] == channel) & on_port[notes[TRACK]] & is_changed)
            )
    done = []
    for channel, system, chosen in moves:
        if not (count := int(chosen.sum())):
            continue
        if channel == PERCUSSION_CHANNEL:
            notes[CHANNEL, chosen] = min(set(range(16)) - {PERCUSSION_CHANNEL, *notes[CHANNEL].tolist()}, default=0)
            done.append(f"{system} makes channel 10 no drum part: {counted(count, 'note')} with pitches")
        else:
            notes[CHANNEL, chosen] = PERCUSSION_CHANNEL
            done.append(f"{system} makes channel {channel + 1} a drum part: {counted(count, 'note')} of percussion")
    return done


def _changes(data: bytes, controls: list[Control]) -> dict[int, _Changes]:
    """Of the channels of one port that are ever changed."""
    changes: dict[int, _Changes] = defaultdict(list)
    system: str | None = None
    by_bank = set()
    # At one tick a SysEx comes first, whichever track holds it.
    for tick, kind, value, _ in sorted(controls, key=lambda control: (control[0], control[1] != SYSEX)):
        if 0 <= kind < PROGRAM and kind != PERCUSSION_CHANNEL:
            if (system, value) == ("XG", _XG_DRUM_BANK) or (system, value, kind) == (
                "GM2",
                _GM2_DRUM_BANK,
                _GM2_DRUM_CHANNEL,
            ):
                changes[kind].append((tick, system))
                by_bank.add(kind)
            elif kind in by_bank:
                changes[kind].append((tick, None))
                by_bank.remove(kind)
        elif kind != SYSEX:
            continue
        elif part := _GS_RHYTHM_PART.match(data, value):
            block = part[1][0] & 0xF  # GS counts the usual drum channel first
            channel = PERCUSSION_CHANNEL if block == 0 else block - (block < 10)
            changes[channel].append((tick, "GS" if bool(part[2][0]) != (channel == PERCUSSION_CHANNEL) else None))
        elif (part := _XG_PART_MODE.match(data, value)) and part[1][0] != PERCUSSION_CHANNEL:
            changes[part[1][0]].append((tick, "XG" if part[2][0] else None))
        elif reset := _RESET.match(data, value):
            system, by_bank = reset.lastgroup, set()
            for channel_changes in changes.values():
                channel_changes.append((tick, None))
    return {channel: found for channel, found in changes.items() if any(system for _, system in found)}
