"""Reads a <Harmony>: a chord symbol, or a numeral."""

from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark
from chromadb_music.ingest.formats.notation import Element

_ROMAN_NUMERAL_ANALYSIS = "1"


def mark_of(harmony: Element, semitones: int) -> Mark:
    """From version 4.6 the fields lie in a <harmonyInfo>, and the bass is no longer called <base>."""
    name = harmony.findtext(".//name", "").strip()
    if harmony.findtext("harmonyType") == _ROMAN_NUMERAL_ANALYSIS:
        return Mark(NUMERAL, name)
    root, bass = _note(harmony.findtext(".//root")), _note(harmony.findtext(".//base") or harmony.findtext(".//bass"))
    return Mark(SYMBOL, harmony.findtext("function", "") + root + name.lstrip("=") + f"/{bass}" * bool(bass), semitones)


def _note(tonal_pitch_class: str | None) -> str:
    """On the line of fifths, with C as 14."""
    if not (tonal_pitch_class and tonal_pitch_class.isdecimal() and len(tonal_pitch_class) < 3):
        return ""
    sharps, step = divmod(int(tonal_pitch_class) - 13, 7)
    return "FCGDAEB"[step] + "#" * sharps + "b" * -sharps
