"""The numerals of Humdrum's **harm, such as `V7b/V`. A key such as `g:` comes before the first."""

import re

from chromadb_music.harmony.chords import Reading
from chromadb_music.harmony.dialects import REMINDERS, Dialect
from chromadb_music.harmony.fifths import Key, key_of
from chromadb_music.harmony.numerals import numeral_in
from chromadb_music.harmony.romantext import KEY

_INTERVAL = r"(?:[mMP]|A{1,2}|D{1,2})(?:1[13]|\d)|1[13]|[79]"
_FIGURES = {"": ("", "7"), "a": ("53", "7"), "b": ("63", "65"), "c": ("64", "43"), "d": ("42", "42")}


def _figured(found: re.Match[str]) -> str:
    """A letter is the inversion. An interval with no m, M, P, A or D is the key's."""
    intervals, letter = re.findall(_INTERVAL, found[1]), found[2]
    has_seventh = letter == "d" or any(int(interval.lstrip("mMPAD")) >= 7 for interval in intervals)
    brackets = ["add7"] * has_seventh + [interval for interval in intervals if not interval.isdecimal()]
    return _FIGURES[letter][has_seventh] + "".join(f"[{bracket}]" for bracket in brackets)


# Its minor scale is the harmonic one.
HARM = Dialect(
    {
        r"^[\d.%]*": "",  # some corpora put a duration first
        r";?(?:\[.*\])?;?$": "",  # a second reading
        r"^\((.*)\)$": r"\1",  # an implied chord
        r"^~": "",  # one that the score spells differently
        r"^Cc": "Cad64",
        r"^Lt": "It",
        r"^Gn": "Ger",
        r"^Tr": "-viom7",
        r"^(It|Fr|Ger)7?([a-d])": lambda found: found[1] + _FIGURES[found[2]][found[1] != "It"],
        rf"(?<=[IVivNo+])((?:{_INTERVAL})*)([a-d]?)(?=/|$)": _figured,
    },
    along_major=f"{REMINDERS}|vii|VII",
)


class HarmLabels:
    def __init__(self) -> None:
        self.key: Key | None = None

    def read(self, text: str) -> Reading | None:
        if text == "?:" or KEY.fullmatch(text):
            self.key = None if text == "?:" else key_of(text[:-1])
            return None
        if re.fullmatch(r"[\d.%]*r;?", text):
            return Reading(None, self.key)
        if not self.key:
            raise ValueError(text)
        return numeral_in(text, HARM).read(self.key)
