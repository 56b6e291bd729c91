"""Reads a MIDI file with either reader and words what was repaired."""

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


def read_midi(data: bytes, reader: str = "fast") -> Music:
    layout = find_layout(data)
    if reader == "mido":
        from chromadb_music.ingest._mido_reader import scan_with_mido

        notes, signatures, faults = scan_with_mido(data, layout)
    else:
        tracks = np.array(layout.tracks, dtype=np.int64)
        notes, signatures, faults = _scanner.scan(np.frombuffer(data, np.uint8), tracks, layout.sequential)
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
