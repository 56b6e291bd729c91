"""The strict reference reader: mido decodes every event, and plain Python pairs the notes."""

import io
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from mido.midifiles import midifiles

from chromadb_music.ingest.formats.midi import scanner
from chromadb_music.ingest.formats.midi.chunks import Layout
from chromadb_music.ingest.formats.midi.controls import PORT, PROGRAM, SYSEX
from chromadb_music.ingest.formats.music import Integers, by_field
from chromadb_music.ingest.limits import MAX_TICK, TryAgainError


def scan_with_mido(data: bytes, layout: Layout) -> scanner.Scanned:
    """What `scanner.scan` returns, for a file that has no event which mido rejects."""
    notes: list[tuple[int, ...]] = []
    signatures: list[tuple[int, ...]] = []
    controls: list[tuple[int, ...]] = []
    faults = np.zeros(scanner.FAULT_KINDS, np.int64)
    tick = 0
    for track, (start, end) in enumerate(layout.tracks):
        tick = tick if layout.sequential else 0
        switches = []
        ended = False
        for delta, message, after in _messages(data[start:end], track):
            tick = min(tick + delta, MAX_TICK)
            if message.type in ("note_on", "note_off"):
                velocity = message.velocity if message.type == "note_on" else 0
                switches.append((message.channel, message.note, velocity, tick))
                if ended and velocity:
                    faults[scanner.AFTER_END] += 1
            elif message.type == "time_signature":
                if message.numerator and message.denominator <= 128:
                    signatures.append((tick, message.numerator, message.denominator))
                else:
                    faults[scanner.BAD_SIGNATURE] += 1
            elif message.type == "control_change" and message.control == 0:
                controls.append((tick, message.channel, message.value, track))
            elif message.type == "program_change":
                controls.append((tick, PROGRAM + message.channel, message.program, track))
            elif message.type == "midi_port":
                controls.append((tick, PORT, message.port, track))
            elif message.type == "sysex" and len(message.data) > 3:
                controls.append((tick, SYSEX, data.rfind(bytes(message.data), start, start + after), track))
            elif message.type == "end_of_track":
                ended = True
            elif not message.is_meta and message.type != "sysex" and not hasattr(message, "channel"):
                faults[scanner.SYSTEM_MESSAGE] += 1
        notes += [(track, *note) for note in _paired(switches, faults)]
    return by_field(notes, 6), by_field(signatures, 3), by_field(controls, 4).T, faults


def _messages(track_bytes: bytes, track: int) -> Iterator[tuple[int, Any, int]]:
    """Each delta and message, with where it ends."""
    # mido's own loop takes running status after a SysEx for another SysEx, and loses notes unnoticed.
    stream = io.BytesIO(track_bytes)
    running = None
    try:
        while stream.tell() < len(track_bytes):
            delta = midifiles.read_variable_int(stream)
            status = midifiles.read_byte(stream)
            if status == 0xFF:
                yield delta, midifiles.read_meta_message(stream, delta), stream.tell()
            elif status in (0xF0, 0xF7):
                yield delta, midifiles.read_sysex(stream, delta), stream.tell()
            elif status >= 0x80:
                running = status if status < 0xF0 else running
                yield delta, midifiles.read_message(stream, status, [], delta), stream.tell()
            elif running:
                yield delta, midifiles.read_message(stream, running, [status], delta), stream.tell()
            else:
                raise OSError("an event with no status byte")
    except Exception as error:  # mido raises many unrelated types
        cause = str(error) or "it ends inside an event"
        raise TryAgainError(f"mido rejects track {track}: {cause}; --reader fast may read it") from error


def _paired(switches: list[tuple[int, int, int, int]], faults: Integers) -> list[tuple[int, ...]]:
    sounding: dict[tuple[int, int], list[int]] = defaultdict(list)
    offs: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    closed = []
    for index, (channel, pitch, velocity, tick) in enumerate(switches):
        if velocity:
            sounding[channel, pitch].append(index)
        elif sounding[channel, pitch]:
            closed.append(sounding[channel, pitch].pop())
            offs[channel, pitch].append(tick)
        else:
            faults[scanner.STRAY_OFF] += 1
    faults[scanner.UNCLOSED] += sum(map(len, sounding.values()))
    return [(*switches[index], offs[switches[index][:2]].popleft()) for index in sorted(closed)]
