"""Reads a MIDI file with either reader and words what was repaired."""

import threading

import numpy as np

from chromadb_music.ingest import _scanner
from chromadb_music.ingest._chunks import find_layout
from chromadb_music.ingest._music import Music, counted

_FAULT_WORDING = {
    _scanner.UNCLOSED: ("dropped {} never closed", "note"),
    _scanner.STRAY_OFF: ("ignored {} with nothing sounding", "note-off"),
    _scanner.OUT_OF_RANGE: ("dropped {} with a pitch over 127", "note"),
    _scanner.HIGH_DATA: ("read {} with a data byte over 127", "event"),
    _scanner.BAD_SIGNATURE: ("ignored {}", "impossible time signature"),
    _scanner.SYSTEM_MESSAGE: ("skipped {}", "stray system message"),
    _scanner.NO_STATUS: ("found the next event after {}", "missing status byte"),
    _scanner.CUT_EVENT: ("{} cut short inside an event", "track"),
    _scanner.AFTER_END: ("read {} after an end-of-track", "note"),
}
_LOADING = threading.Lock()


def quickest_reader(reader: str, size: int) -> str:
    """For this many bytes. Plain Python scans a few files sooner than the same code can be loaded compiled."""
    is_loaded = _scanner.compiled_scan.cache_info().currsize
    return "interpreted" if reader == "fast" and size <= 1_000_000 and not is_loaded else reader


def read_midi(data: bytes, reader: str = "fast") -> Music:
    layout = find_layout(data)
    if reader == "mido":
        from chromadb_music.ingest._mido_reader import scan_with_mido

        notes, signatures, faults = scan_with_mido(data, layout)
    else:
        tracks = np.array(layout.tracks, dtype=np.int64)
        if reader == "interpreted":
            notes, signatures, faults = _scanner.scan(data, tracks, layout.sequential)
        else:
            with _LOADING:
                scan = _scanner.compiled_scan()
            notes, signatures, faults = scan(np.frombuffer(data, np.uint8), tracks, layout.sequential)
    counts = faults.tolist()
    repairs = [
        text.format(counted(counts[kind], noun)) for kind, (text, noun) in _FAULT_WORDING.items() if counts[kind]
    ]
    return Music(
        layout.ppq,
        notes,
        signatures,
        unclosed_notes=counts[_scanner.UNCLOSED],
        stray_note_offs=counts[_scanner.STRAY_OFF],
        out_of_range_notes=counts[_scanner.OUT_OF_RANGE],
        repairs=layout.repairs + repairs,
    )
