"""Builds MIDI files byte by byte, sharing no code with the readers."""

import struct

END = b"\x00\xff\x2f\x00"
CADENCE = [2192, 2116, 529, 2192]


def quantity(value):
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))


def signature(numerator=4, denominator=4):
    return bytes([0xFF, 0x58, 4, numerator, denominator.bit_length() - 1, 24, 8])


def events(timed):
    """(tick, message) pairs as the body of a track, with no end-of-track."""
    body, now = bytearray(), 0
    for tick, message in sorted(timed, key=lambda event: event[0]):
        body += quantity(tick - now) + message
        now = tick
    return bytes(body)


def note_events(notes):
    """Notes are (pitch, start, end) or (pitch, start, end, channel)."""
    ons, offs = [], []
    for pitch, start, end, *channel in notes:
        ons.append((start, bytes([0x90 + sum(channel), pitch, 80])))
        (offs if end > start else ons).append((end, bytes([0x80 + sum(channel), pitch, 0])))
    return events(offs + ons)


def chunk(body, tag=b"MTrk", length=None):
    return tag + struct.pack(">I", len(body) if length is None else length) + body


def header(tracks=1, ppq=480, file_format=1):
    return chunk(struct.pack(">HHH", file_format, tracks, ppq), b"MThd")


def of_tracks(*bodies, ppq=480, file_format=1):
    return header(len(bodies), ppq, file_format) + b"".join(chunk(body + END) for body in bodies)


def of_notes(notes, meters=((0, 4, 4),), ppq=480):
    return of_tracks(events((tick, signature(*meter)) for tick, *meter in meters), note_events(notes), ppq=ppq)


def chord_notes(codewords, ppq=480, up=0):
    return [
        (60 + pitch_class + up, beat * ppq, (beat + 1) * ppq)
        for beat, codeword in enumerate(codewords)
        for pitch_class in range(12)
        if codeword & 2048 >> pitch_class
    ]


def of_codewords(codewords=CADENCE, ppq=480, up=0, meters=((0, 4, 4),)):
    return of_notes(chord_notes(codewords, ppq, up), meters, ppq)


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder
