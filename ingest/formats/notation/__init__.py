"""What all notated music shares: exact time, ties, bars, pickups and XML."""

from chromadb_music.ingest.formats.notation.doubts import Doubts
from chromadb_music.ingest.formats.notation.parts import Bar, line_up
from chromadb_music.ingest.formats.notation.passage import Passage, to_music
from chromadb_music.ingest.formats.notation.text import decoded, wide_encoding
from chromadb_music.ingest.formats.notation.timing import (
    QUARTER,
    WHOLE,
    Time,
    bar_length,
    check_extent,
    dotted,
    is_meter,
    nearest_semitone,
    scaled,
    tidied,
)
from chromadb_music.ingest.formats.notation.tones import TIE_START, TIE_STOP, Tone, sound_harmonic, sound_together
from chromadb_music.ingest.formats.notation.xml_files import Element, parse_xml, select, text_of, unzipped

__all__ = [
    "QUARTER",
    "TIE_START",
    "TIE_STOP",
    "WHOLE",
    "Bar",
    "Doubts",
    "Element",
    "Passage",
    "Time",
    "Tone",
    "bar_length",
    "check_extent",
    "decoded",
    "dotted",
    "is_meter",
    "line_up",
    "nearest_semitone",
    "parse_xml",
    "scaled",
    "select",
    "sound_harmonic",
    "sound_together",
    "text_of",
    "tidied",
    "to_music",
    "unzipped",
    "wide_encoding",
]
from chromadb_music.ingest.formats.notation.tones import SEMITONES_ABOVE_C as SEMITONES_ABOVE_C
