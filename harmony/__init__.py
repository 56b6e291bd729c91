"""What a chord is, and the grammar that reads one from text, with a dialect for each school of labels."""

from chromadb_music.harmony.chords import QUALITIES, SIX_FOUR, Chord, Quality, Reading, Tones, chord_of
from chromadb_music.harmony.dcml import OPENING, DcmlLabels
from chromadb_music.harmony.dialects import GLYPHS, SIGNS, plain_signs
from chromadb_music.harmony.fifths import (
    DEGREES,
    ROMAN,
    SHARP,
    Key,
    fifths_of,
    key_of,
    name_of,
    pitch_class_of,
    place_of,
)
from chromadb_music.harmony.harm import HarmLabels
from chromadb_music.harmony.numerals import DEGREE, Numeral, numeral_in
from chromadb_music.harmony.romantext import KEY, ROMANTEXT, RomanNumerals, romantext_numeral
from chromadb_music.harmony.searches import SEARCH
from chromadb_music.harmony.symbols import ABC, dominant_interval, over_bass, suffix_of, symbol_in, symbol_of, tones_of

__all__ = [
    "ABC",
    "DEGREE",
    "DEGREES",
    "GLYPHS",
    "KEY",
    "OPENING",
    "QUALITIES",
    "ROMAN",
    "ROMANTEXT",
    "SEARCH",
    "SHARP",
    "SIGNS",
    "SIX_FOUR",
    "Chord",
    "DcmlLabels",
    "HarmLabels",
    "Key",
    "Numeral",
    "Quality",
    "Reading",
    "RomanNumerals",
    "Tones",
    "chord_of",
    "dominant_interval",
    "fifths_of",
    "key_of",
    "name_of",
    "numeral_in",
    "over_bass",
    "pitch_class_of",
    "place_of",
    "plain_signs",
    "romantext_numeral",
    "suffix_of",
    "symbol_in",
    "symbol_of",
    "tones_of",
]
