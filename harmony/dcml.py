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
    rf"\.?(?:(?P<home>[A-Ga-g][b#]{{0,2}})\.)?(?:(?P<local>{_CHAIN})\.)?(?:(?P<pedal>{_CHAIN})\[)?"
    r"(?P<chord>[^\[\]|{}\\]*)(?P<pedal_end>\]?)(?:\|(?P<cadence>PAC|IAC|HC|DC|EC|PC)(?:\.[^{}\\]+)?)?(?P<phrase>[{}\\]*)"
)
# A second reading follows a hyphen that is not within brackets. It may have a cadence of its own.
_ALTERNATIVE = re.compile(r"(\|[A-Z]+[{}\\]*)-.*|-(?![^(]*\))[^|{}]*")


class DcmlLabels:
    def __init__(self) -> None:
        self.home: Key | None = None
        self.key: Key | None = None
        self._last, self._pedal = Reading(None), ""

    def read(self, text: str) -> Reading | None:
        """None for one that only names a key."""
        before, self._last = self._last, Reading(None)
        if not (found := _LABEL.fullmatch(_ALTERNATIVE.sub(r"\1", text))):
            raise ValueError(text)
        parts = found.groupdict("")
        if parts["home"]:
            self.home = self.key = key_of(parts["home"])
        if self.home and parts["local"]:
            self.key = applied_key(self.home, parts["local"], DCML)
        pedal = parts["pedal"] or self._pedal
        self._pedal = "" if parts["pedal_end"] else pedal
        if not parts["chord"]:
            self._last = before._replace(is_held=True)
        elif not self.key:
            raise ValueError(text)
        elif parts["chord"] != "@none":
            self._last = numeral_in(parts["chord"], DCML).read(self.key)
        reading = self._last._replace(key=self.key, cadence=parts["cadence"], pedal=pedal, phrase=parts["phrase"])
        return reading if parts["chord"] or reading.cadence or reading.phrase else None
