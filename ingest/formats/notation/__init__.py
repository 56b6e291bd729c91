"""What all notated music shares: exact time, ties, bars, pickups and XML."""

from chromadb_music.ingest.formats.notation.changes import Changes
from chromadb_music.ingest.formats.notation.doubts import Doubts
from chromadb_music.ingest.formats.notation.headings import continues_movement, is_numbered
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
    summed_meter,
    tidied,
)
from chromadb_music.ingest.formats.notation.tones import (
    ALTERNATIVES,
    CUES,
    FINGERING,
    SEMITONES_ABOVE_C,
    SLASHES,
    TIE_START,
    TIE_STOP,
    UNPLAYED,
    Tone,
    key_signature,
    sound_harmonic,
    sound_together,
    transposition,
)
from chromadb_music.ingest.formats.notation.xml_files import (
    Element,
    check_depth,
    parse_xml,
    select,
    text_of,
    unzipped,
    zipped_file,
)

__all__ = [
    "ALTERNATIVES",
    "CUES",
    "FINGERING",
    "QUARTER",
    "SEMITONES_ABOVE_C",
    "SLASHES",
    "TIE_START",
    "TIE_STOP",
    "UNPLAYED",
    "WHOLE",
    "Bar",
    "Changes",
    "Doubts",
    "Element",
    "Passage",
    "Time",
    "Tone",
    "bar_length",
    "check_depth",
    "check_extent",
    "continues_movement",
    "decoded",
    "dotted",
    "is_meter",
    "is_numbered",
    "key_signature",
    "line_up",
    "nearest_semitone",
    "parse_xml",
    "scaled",
    "select",
    "sound_harmonic",
    "sound_together",
    "summed_meter",
    "text_of",
    "tidied",
    "to_music",
    "transposition",
    "unzipped",
    "wide_encoding",
    "zipped_file",
]
