"""The fast reader: turns the events of MIDI tracks into notes, tolerating what players tolerate.

Numba checks no bounds, so every read of `data` stands behind a comparison with the track's end. The compiled part
makes and copies no arrays, which would take Numba several times as long to compile.
"""

from collections.abc import Callable

import numpy as np

from chromadb_music.ingest.formats.midi.controls import PORT, PROGRAM, SYSEX
from chromadb_music.ingest.formats.music import CHANNEL, END, PITCH, START, TRACK, VELOCITY, Integers
from chromadb_music.ingest.limits import MAX_TICK

# The entries of the fault counts that `scan` returns.
UNCLOSED, STRAY_OFF, OUT_OF_RANGE, HIGH_DATA, BAD_SIGNATURE = range(5)
SYSTEM_MESSAGE, NO_STATUS, CUT_EVENT, AFTER_END = range(5, 9)
FAULT_KINDS = 9

KEYS = 16 * 128
_NONE = -1
# Per channel and pitch: the latest sounding note, and both ends of the queue of note-offs.
_TOP, _FIRST_OFF, _LAST_OFF = range(3)
# Per note: the one sounding under it, the next in the queue of note-offs, and the note-off that took it.
_BELOW, _NEXT_OFF, _OFF_TICK = range(3)

Scanned = tuple[Integers, Integers, Integers, Integers]
Fill = Callable[[bytes, Integers, bool, Integers, Integers, Integers, Integers, Integers, Integers], tuple[int, ...]]


def scan(data: bytes, tracks: Integers, sequential: bool, fill: Fill) -> Scanned:
    """The notes, time signatures, controls and fault counts of the tracks, given as disjoint (start, end) rows."""
    # A note or a signature takes at least 3 bytes, and a program change 2.
    most = len(data) // 3 + 1
    notes, links = np.empty((6, most), np.int64), np.empty((most, 3), np.int64)
    signatures, controls = np.empty((3, most), np.int64), np.empty((2 * most, 4), np.int64)
    keys, faults = np.full((KEYS, 3), _NONE, np.int64), np.zeros(FAULT_KINDS, np.int64)
    counts = fill(data, tracks, sequential, notes, signatures, controls, faults, links, keys)
    # The signatures are kept for a whole batch, and as a copy they let go of their work space.
    return notes[:, : counts[0]], signatures[:, : counts[1]].copy(), controls[: counts[2]], faults


def _quantity(data: bytes, position: int, end: int) -> tuple[int, int]:
    """A variable-length quantity and the position after it, which is past `end` if it is cut short."""
    if position < end and data[position] < 0x80:
        return int(data[position]), position + 1
    value = 0
    while position < end:
        byte = int(data[position])
        position += 1
        value = min((value << 7) | (byte & 0x7F), MAX_TICK)
        if byte < 0x80:
            return value, position
    return value, end + 1


def _pair(notes: Integers, links: Integers, keys: Integers, first: int, count: int) -> int:
    """Give a track's closed notes their note-offs, first in, first out; returns the new note count."""
    kept = first
    for note in range(first, count):
        key = notes[CHANNEL, note] * 128 + notes[PITCH, note]
        keys[key, _TOP] = keys[key, _LAST_OFF] = _NONE
        if links[note, _OFF_TICK] == _NONE:
            continue
        off = keys[key, _FIRST_OFF]
        keys[key, _FIRST_OFF] = links[off, _NEXT_OFF]
        if kept != note:
            for row in range(END):
                notes[row, kept] = notes[row, note]
        notes[END, kept] = links[off, _OFF_TICK]
        kept += 1
    return kept


def _release(links: Integers, keys: Integers, key: int, tick: int) -> bool:
    """Close the latest sounding note and queue the note-off. False if nothing sounds."""
    note = keys[key, _TOP]
    if note == _NONE:
        return False
    keys[key, _TOP] = links[note, _BELOW]
    links[note, _OFF_TICK] = tick
    if keys[key, _LAST_OFF] == _NONE:
        keys[key, _FIRST_OFF] = note
    else:
        links[keys[key, _LAST_OFF], _NEXT_OFF] = note
    keys[key, _LAST_OFF] = note
    return True


def _add_control(controls: Integers, count: int, tick: int, kind: int, value: int, track: int) -> int:
    controls[count, 0], controls[count, 1], controls[count, 2], controls[count, 3] = tick, kind, value, track
    return count + 1


def fill(
    data: bytes,
    tracks: Integers,
    sequential: bool,
    notes: Integers,
    signatures: Integers,
    controls: Integers,
    faults: Integers,
    links: Integers,
    keys: Integers,
) -> tuple[int, int, int]:
    """Returns how many notes, signatures and controls it has written."""
    count = signature_count = control_count = tick = 0

    for track in range(len(tracks)):
        position, end = int(tracks[track, 0]), min(int(tracks[track, 1]), len(data))
        first, running, ended = count, 0, False
        if not sequential:
            tick = 0
        while position < end:
            event = position
            delta, position = _quantity(data, position, end)
            if position >= end:
                position = end + 1
                break
            if data[position] < 0x80 and not running:
                # Out of step, as after a text whose length takes in the next delta: what passed
                # for a delta was the status byte, so go on from there and let no time pass.
                faults[NO_STATUS] += 1
                delta, position = 0, event
                while position < end and data[position] < 0x80:
                    position += 1
                if position == end:
                    break
            tick = min(tick + delta, MAX_TICK)
            status = int(data[position])
            if status >= 0x80:
                position += 1
            else:
                status = running

            if status < 0xF0:
                running = status
                kind = status >> 4
                size = 1 if kind == 0xC or kind == 0xD else 2
                position += size
                if position > end:
                    break
                pitch, velocity = int(data[position - size]), int(data[position - 1])
                sounds = kind == 0x9 and velocity > 0
                if kind <= 0x9 and pitch > 127:
                    faults[OUT_OF_RANGE] += sounds
                    continue
                if pitch | velocity > 127:
                    faults[HIGH_DATA] += 1
                key = (status & 0xF) * 128 + pitch
                if sounds:
                    notes[TRACK, count], notes[CHANNEL, count] = track, status & 0xF
                    notes[PITCH, count], notes[VELOCITY, count] = pitch, min(velocity, 127)
                    notes[START, count] = tick
                    links[count, _BELOW] = keys[key, _TOP]
                    links[count, _NEXT_OFF] = links[count, _OFF_TICK] = _NONE
                    keys[key, _TOP] = count
                    count += 1
                    if ended:
                        faults[AFTER_END] += 1
                elif kind <= 0x9 and not _release(links, keys, key, tick):
                    faults[STRAY_OFF] += 1
                elif kind == 0xB and pitch == 0:  # bank select
                    control_count = _add_control(controls, control_count, tick, status & 0xF, velocity, track)
                elif kind == 0xC:
                    control_count = _add_control(controls, control_count, tick, PROGRAM + (status & 0xF), pitch, track)
            elif status == 0xFF:
                length, body = _quantity(data, position + 1, end)
                if body + length > end:
                    position = end + 1
                    break
                ended = ended or data[position] == 0x2F
                if data[position] == 0x58:
                    if length >= 2 and data[body] > 0 and data[body + 1] <= 7:
                        signatures[0, signature_count] = tick
                        signatures[1, signature_count] = data[body]
                        signatures[2, signature_count] = 1 << int(data[body + 1])
                        signature_count += 1
                    else:
                        faults[BAD_SIGNATURE] += 1
                elif data[position] == 0x21 and length > 0:
                    control_count = _add_control(controls, control_count, tick, PORT, int(data[body]), track)
                position = body + length
            elif status == 0xF0 or status == 0xF7:
                length, body = _quantity(data, position, end)
                position = body + length
                if status == 0xF0 and length > 4 and position <= end:
                    control_count = _add_control(controls, control_count, tick, SYSEX, body, track)
            else:
                faults[SYSTEM_MESSAGE] += 1
                position += 2 if status == 0xF2 else 1 if status == 0xF1 or status == 0xF3 else 0

        faults[CUT_EVENT] += position > end
        kept = _pair(notes, links, keys, first, count)
        faults[UNCLOSED] += count - kept
        count = kept

    return count, signature_count, control_count


COMPILED = (_quantity, _pair, _release, _add_control, fill)
