"""Reads a <Harmony>: a chord symbol, or a numeral."""

import re

from chromadb_music.harmony import name_of
from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark
from chromadb_music.ingest.formats.notation import Element

_ROMAN_NUMERAL_ANALYSIS = "1"
# MuseScore's number for C on the line of fifths.
C = 14
_ACTIONS = {"add": "add", "subtract": "no"}


def mark_of(harmony: Element) -> Mark:
    """From version 4.6 the fields lie in a <harmonyInfo>, and the bass is no longer called <base>."""
    name = harmony.findtext(".//name", "").strip()
    if harmony.findtext("harmonyType") == _ROMAN_NUMERAL_ANALYSIS:
        return Mark(NUMERAL, name)
    root, bass = _note(harmony.findtext(".//root")), _note(harmony.findtext(".//base") or harmony.findtext(".//bass"))
    # = stands for the minor of a root that was typed as a small letter.
    suffix = re.sub(r"^=(?!m(?!a)|[-o0]|dim)", "m", name).lstrip("=") if root else name.lstrip("=")
    changes = ",".join(map(_change, harmony.iter("degree")))
    text = harmony.findtext("function", "") + root + suffix + f"({changes})" * bool(changes) + f"/{bass}" * bool(bass)
    # Old files may give only a number from MuseScore's list of chords, in which 1 is major.
    is_named = bool(name) or harmony.findtext(".//extension", "1") in ("0", "1")
    return Mark(SYMBOL, text, is_followed=is_named and len(harmony.findall("harmonyInfo")) < 2)


def _note(number: str | None) -> str:
    return name_of(int(number) - C) if number and re.fullmatch(r"-1|\d\d?", number) else ""


def _change(degree: Element) -> str:
    action, alteration = (degree.findtext(f"degree-{name}", "").strip() for name in ("type", "alter"))
    signs = {"": "", "0": "", "1": "#", "-1": "b"}.get(alteration, "?")
    return _ACTIONS.get(action, "") + signs + degree.findtext("degree-value", "").strip()
