"""A dialect says how a school or a program differs from the grammar of numerals.py or symbols.py."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

# Regular expressions, each with what it becomes. They apply in order.
Spellings = Mapping[str, str | Callable[[re.Match[str]], str]]

# The glyphs of the SMuFL fonts that chords are written with: name, code point and meaning.
GLYPHS = (
    *(("accidentalFlat", 0xE260, "b"), ("accidentalNatural", 0xE261, "♮"), ("accidentalSharp", 0xE262, "#")),
    *(("accidentalDoubleSharp", 0xE263, "##"), ("accidentalDoubleFlat", 0xE264, "bb")),
    *(("csymAccidentalFlat", 0xED60, "b"), ("csymAccidentalNatural", 0xED61, "♮")),
    *(("csymAccidentalSharp", 0xED62, "#"), ("csymAccidentalDoubleSharp", 0xED63, "##")),
    *(("csymAccidentalDoubleFlat", 0xED64, "bb"), ("csymDiminished", 0xE870, "°")),
    *(("csymHalfDiminished", 0xE871, "ø"), ("csymAugmented", 0xE872, "+"), ("csymMajorSeventh", 0xE873, "Δ")),
    *(("csymMinor", 0xE874, "-"), ("csymParensLeftTall", 0xE875, "("), ("csymParensRightTall", 0xE876, ")")),
    *(("csymBracketLeftTall", 0xE877, "("), ("csymBracketRightTall", 0xE878, ")")),
    *(("csymParensLeftVeryTall", 0xE879, "("), ("csymParensRightVeryTall", 0xE87A, ")")),
    *(("csymAlteredBassSlash", 0xE87B, "/"), ("figbassFlat", 0xEA64, "b"), ("figbassSharp", 0xEA66, "#")),
)
SIGNS = {code: meaning for _, code, meaning in GLYPHS} | str.maketrans(
    {"♭": "b", "♯": "#", "𝄫": "bb", "𝄪": "##", "º": "°", "˚": "°", "Ø": "ø", "∅": "ø", "−": "-", "∆": "Δ", "△": "Δ"}
)


def plain_signs(text: str) -> str:
    """One character for each sign, and ordinary digits for raised ones."""
    return unicodedata.normalize("NFKC", text.translate(SIGNS)).translate(SIGNS).strip()


def respelled(text: str, *tables: Spellings) -> str:
    text = plain_signs(text)
    for table in tables:
        for typed, usual in table.items():
            text = re.sub(typed, usual, text)
    return text


# In minor, bIII, bVI and bVII only remind the reader that these degrees are flat.
REMINDERS = "b+(?i:iii|vii?)"


@dataclass(frozen=True)
class Dialect:
    spellings: Spellings = field(default_factory=dict)
    # Degrees count along the key's natural scale. Those that match one of these count along that scale in any key.
    along_major: str = ""
    along_minor: str = ""
    # Whether a plain 7 over a major triad is a major seventh where the key has one, as in IV7.
    sevenths_follow_key: bool = False
