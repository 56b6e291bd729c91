"""The labels of the Digital and Cognitive Musicology Lab, such as `f#.III.V(64)/ii|HC}`."""

import re

from chromadb_music.harmony.chords import Reading
from chromadb_music.harmony.dialects import Dialect
from chromadb_music.harmony.fifths import Key, key_of
from chromadb_music.harmony.numerals import DEGREE, applied_key, numeral_in

# In major, #vii is a slip for the leading note that minor has taught.
DCML = Dialect(along_minor="#vii")
OPENING = re.compile(r"\.?[A-Ga-g][b#]{0,2}\.\S")
_CHAIN = rf"{DEGREE}(?:/{DEGREE})*"
_LABEL = re.compile(
    rf"\.?(?:(?P<home>[A-Ga-g][b#]{{0,2}})\.)?(?:(?P<local>{_CHAIN})\.)?(?:{_CHAIN}\[)?(?P<chord>[^\[\]|{{}}\\]*)"
    r"\]?(?:\|(?P<cadence>PAC|IAC|HC|DC|EC|PC)(?:\.[^{}\\]+)?)?[{}\\]*"
)
# A second reading follows a hyphen that is not within brackets. It may have a cadence of its own.
_ALTERNATIVE = re.compile(r"(\|[A-Z]+[{}\\]*)-.*|-(?![^(]*\))[^|{}]*")


class DcmlLabels:
    def __init__(self) -> None:
        self._home: Key | None = None
        self.key: Key | None = None
        self._last = Reading(None)

    def read(self, text: str) -> Reading | None:
        """None for one that only marks a phrase."""
        parts = _LABEL.fullmatch(_ALTERNATIVE.sub(r"\1", text))
        if parts and parts["home"]:
            self._home = self.key = key_of(parts["home"])
        before, self._last = self._last, Reading(None)
        if not (parts and self._home and self.key):
            raise ValueError(text)
        if parts["local"]:
            self.key = applied_key(self._home, parts["local"], DCML)
        if parts["chord"] != "@none":
            self._last = numeral_in(parts["chord"], DCML).read(self.key) if parts["chord"] else before
        if parts["chord"] or parts["cadence"]:
            return self._last._replace(key=self.key, cadence=parts["cadence"] or "")
        return None
