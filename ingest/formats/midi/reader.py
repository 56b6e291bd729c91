"""Reads a MIDI file with either reader and words what was repaired."""

import threading

import numpy as np

from chromadb_music.ingest.formats.midi import scanner
from chromadb_music.ingest.formats.midi.chunks import find_layout
from chromadb_music.ingest.formats.midi.compiling import compiled_fill
from chromadb_music.ingest.formats.midi.controls import instruments_of
from chromadb_music.ingest.formats.midi.drums import move_drums
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.wording import counted

_FAULT_WORDING = {
    scanner.UNCLOSED: ("dropped {} never closed", "note"),
    scanner.STRAY_OFF: ("ignored {} with nothing sounding", "note-off"),
    scanner.OUT_OF_RANGE: ("dropped {} with a pitch over 127", "note"),
    scanner.HIGH_DATA: ("read {} with a data byte over 127", "event"),
    scanner.BAD_SIGNATURE: ("ignored {}", "impossible time signature"),
    scanner.SYSTEM_MESSAGE: ("skipped {}", "stray system message"),
    scanner.NO_STATUS: ("found the next event after {}", "missing status byte"),
    scanner.CUT_EVENT: ("{} cut short inside an event", "track"),
    scanner.AFTER_END: ("read {} after an end-of-track", "note"),
}
_LOADING = threading.Lock()


def quickest_reader(reader: str, size: int) -> str:
    """For this many bytes. Plain Python scans a few files sooner than Numba can start."""
    return (
        "interpreted"
        if reader == "fast" and 0 < size <= 1_000_000 and not compiled_fill.cache_info().currsize
        else reader
    )


def read_midi(data: bytes, reader: str = "fast") -> Music:
    layout = find_layout(data)
    if reader == "mido":
        from chromadb_music.ingest.formats.midi.mido_reader import scan_with_mido

        notes, signatures, found, faults = scan_with_mido(data, layout)
    else:
        with _LOADING:
            fill = scanner.fill if reader == "interpreted" else compiled_fill()
        tracks = np.array(layout.tracks, dtype=np.int64)
        notes, signatures, found, faults = scanner.scan(data, tracks, layout.sequential, fill)
    counts, controls = faults.tolist(), found.tolist()
    moved = move_drums(data, notes, controls)
    repairs = [
        text.format(counted(counts[kind], noun)) for kind, (text, noun) in _FAULT_WORDING.items() if counts[kind]
    ]
    return Music(
        layout.ppq,
        notes,
        signatures,
        unclosed_notes=counts[scanner.UNCLOSED],
        stray_note_offs=counts[scanner.STRAY_OFF],
        out_of_range_notes=counts[scanner.OUT_OF_RANGE],
        repairs=layout.repairs + repairs + moved,
        instruments=instruments_of(notes, controls),
    )
