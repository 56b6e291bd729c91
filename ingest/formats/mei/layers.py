"""Times the notes of one MEI layer, which is one voice in one bar."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from chromadb_music.ingest.formats.mei.definitions import Definition
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.tuplets import Ratio, apply_tuplets, ratio_of
from chromadb_music.ingest.formats.notation import QUARTER, WHOLE, Element, Time, bar_length, dotted, scaled

_VALUES = {"maxima": 8 * WHOLE, "long": 4 * WHOLE, "breve": 2 * WHOLE} | {str(2**n): WHOLE // 2**n for n in range(12)}
_EVENTS = ("note", "chord", "rest", "space")
_SIGNS = ("clef", "keySig", "meterSig", "meterSigGrp")
_BARS_REPEATED = {"mRpt": 1, "mRpt2": 2}


class Layer:
    def __init__(
        self, layer: Element, staff: Definition, spans: Mapping[str, list[Element]], doubt: Callable[[str], None]
    ) -> None:
        """`spans` has the tuplet spans by the id of their first note."""
        self._staff = staff
        self._doubt = doubt
        self._full = bar_length(*staff.meter) if staff.meter else 0
        self._unknown_spaces: list[Event] = []
        self._last_duration = "4"
        self.events: list[Event] = []
        # How many bars a rest lasts, and how many a repeat sign repeats.
        self.bars_rested = self.bars_repeated = 0
        self._collect(layer, (1, 1), False)
        timed = [event for event in self.events if event.length]
        if len(timed) == 1 and timed[0].element.tag == "rest" and timed[0].length in (WHOLE, self._full):
            timed[0].length = 0  # a whole-bar rest, in any meter
        apply_tuplets(self.events, spans, self._full, doubt)
        self._size_unknown_spaces()
        self.length: Time = 0
        for event in self.events:
            event.start, self.length = self.length, self.length + event.length

    def _collect(self, parent: Element, ratio: Ratio, is_grace: bool) -> None:
        for element in parent:
            tag = element.tag
            try:
                if tag in _EVENTS:
                    self._add_event(element, ratio, is_grace or element.get("grace") is not None)
                elif tag in _SIGNS:
                    self.events.append(Event(element, 0))
                elif tag == "tuplet":
                    normal, actual = ratio_of(element)
                    self._collect(element, (ratio[0] * normal, ratio[1] * actual), is_grace)
                elif tag == "fTrem":  # each side is written with the length of the whole
                    first = len(self.events)
                    self._collect(element, (ratio[0], 2 * ratio[1]), is_grace)
                    one, other = (event for event in self.events[first:] if event.length)
                    other.partner = one
                elif tag in ("beatRpt", "halfmRpt"):
                    self.events.append(Event(element, self._repeated_length(element)))
                elif tag == "multiRest":
                    self.bars_rested = int(element.get("num", "1"))
                elif tag in _BARS_REPEATED or tag == "multiRpt":
                    self.bars_repeated = _BARS_REPEATED.get(tag) or int(element.get("num", "1"))
                elif tag == "tabGrp":
                    self._doubt("left out tablature")
                elif len(element):
                    self._collect(element, ratio, is_grace or tag == "graceGrp")
            except (ValueError, ArithmeticError, KeyError):
                self._doubt(f"did not understand a <{tag}>")

    def _add_event(self, element: Element, ratio: Ratio, is_grace: bool) -> None:
        timed = element
        if element.tag == "chord" and element.get("dur") is None:
            timed = next(element.iterchildren("note"), element)
        duration = timed.get("dur") or self._staff.default_duration
        self.events.append(event := Event(element, 0))
        if is_grace or timed.get("grace") is not None:
            return
        if duration is None:
            ticks = timed.get("dur.ppq") or timed.get("dur.ges", "").removesuffix("p")
            if ticks.isdecimal() and self._staff.ppq:
                event.length = scaled(QUARTER, int(ticks), self._staff.ppq)
                return
            if element.tag == "space":
                self._unknown_spaces.append(event)
                return
            self._doubt(f"a <{element.tag}> with no length got that of the one before")
        self._last_duration = duration or self._last_duration
        event.length = written_length(self._last_duration, timed.get("dots", "0"))
        if timed.get("num") and timed.get("numbase"):
            event.length = scaled(event.length, *ratio_of(timed))
        if ratio != (1, 1):
            event.length = scaled(event.length, *ratio)

    def _repeated_length(self, sign: Element) -> Time:
        if sign.tag == "halfmRpt":
            return scaled(self._full, 1, 2)
        above, below = self._staff.meter or (4, 4)
        beats = sign.get("beatdef") or sign.get("beatDef") or (3 if above % 3 == 0 and above > 3 else 1)
        return scaled(bar_length(1, below), max(round(1000 * float(beats)), 0), 1000)

    def _size_unknown_spaces(self) -> None:
        """They share what the notes leave of the bar."""
        if spaces := self._unknown_spaces:
            left = max(self._full - sum(event.length for event in self.events), 0)
            sharing = spaces[:1] if left % (len(spaces) * WHOLE // 64) else spaces
            for space in sharing:
                space.length = scaled(left, 1, len(sharing))


@lru_cache(maxsize=1000)
def written_length(duration: str, dots: str) -> Time:
    return dotted(_VALUES[duration], int(dots))
