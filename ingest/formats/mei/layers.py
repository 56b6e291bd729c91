"""Times the notes of one MEI layer, which is one voice in one bar."""

from functools import lru_cache

from chromadb_music.ingest.formats.mei.definitions import SIGNS, Definition, Doubt
from chromadb_music.ingest.formats.mei.document import ID
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.marks import Marks, Span
from chromadb_music.ingest.formats.mei.tuplets import Ratio, apply_tuplets, ratio_of
from chromadb_music.ingest.formats.notation import QUARTER, WHOLE, Element, Time, bar_length, dotted, scaled
from chromadb_music.ingest.limits import MAX_SIGNS_IN_A_BAR, check_count

_VALUES = {"maxima": 8 * WHOLE, "long": 4 * WHOLE, "breve": 2 * WHOLE} | {str(2**n): WHOLE // 2**n for n in range(12)}
_EVENTS = ("note", "chord", "rest", "space")
PART_REPEATS = ("beatRpt", "halfmRpt")
_BARS_REPEATED = {"mRpt": 1, "mRpt2": 2}


class Layer:
    def __init__(self, layer: Element, staff: Definition, marks: Marks, placed: list[Span], doubt: Doubt) -> None:
        """`placed` has the tuplet spans that point at it by beat."""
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
        names = (one.get(ID, "") for one in layer.iter(*_EVENTS)) if marks.spans else ()
        spans = placed + [span for name in names for span in marks.spans.get(name, ())]
        repeats = sum(event.element.tag in PART_REPEATS for event in self.events)
        check_count(len(spans) + repeats, MAX_SIGNS_IN_A_BAR, "repeat signs and tuplet spans in one bar")
        apply_tuplets(self.events, spans, staff.meter, doubt)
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
                elif tag in SIGNS or tag == "barLine":
                    self.events.append(Event(element, 0))
                elif tag == "tuplet":
                    normal, actual = ratio_of(element)
                    self._collect(element, (ratio[0] * normal, ratio[1] * actual), is_grace)
                elif tag == "fTrem":  # each side is written with the length of the whole
                    first = len(self.events)
                    self._collect(element, (ratio[0], 2 * ratio[1]), is_grace)
                    one, other = (event for event in self.events[first:] if event.length)
                    other.partner = one
                elif tag in PART_REPEATS:
                    self.events.append(Event(element, self._repeated_length(element)))
                elif tag == "multiRest":
                    self.bars_rested = int(element.get("num", "1"))
                elif tag in _BARS_REPEATED or tag == "multiRpt":
                    self.bars_repeated = _BARS_REPEATED.get(tag) or int(element.get("num", "1"))
                elif len(element) and tag != "tabGrp":
                    self._collect(element, ratio, is_grace or tag == "graceGrp")
            except (ValueError, ArithmeticError, KeyError):
                self._doubt(f"did not understand a <{tag}>")

    def _add_event(self, element: Element, ratio: Ratio, is_grace: bool) -> None:
        timed = element
        if element.tag == "chord" and not value_of(element):
            timed = next(element.iterchildren("note"), element)
        duration = value_of(timed) or self._staff.default_duration
        self.events.append(event := Event(element, 0))
        if is_grace or timed.get("grace") is not None:
            return
        if duration is None:
            ticks = timed.get("dur.ppq") or timed.get("dur.ges", "").removesuffix("p")
            if ticks.isdecimal() and self._staff.ppq:
                event.length = scaled(QUARTER, int(ticks), self._staff.ppq)
                return
            if beats := timed.get("dur.metrical"):
                event.length = self._beats(beats)
                return
            if element.tag == "space":
                self._unknown_spaces.append(event)
                return
            self._doubt(f"a <{element.tag}> with no length got that of the one before")
        self._last_duration = duration or self._last_duration
        event.length = written_length(self._last_duration, dots_of(timed) or dots_of(element) or "0")
        if timed.get("num") and timed.get("numbase"):
            event.length = scaled(event.length, *ratio_of(timed))
        if ratio != (1, 1):
            event.length = scaled(event.length, *ratio)

    def _repeated_length(self, sign: Element) -> Time:
        if sign.tag == "halfmRpt":
            values = sign.get("dur", "").split()
            return sum(written_length(value, sign.get("dots", "0")) for value in values) or scaled(self._full, 1, 2)
        above, _ = self._staff.meter or (4, 4)
        return self._beats(sign.get("beatdef") or sign.get("beatDef") or ("3" if above % 3 == 0 and above > 3 else "1"))

    def _beats(self, count: str) -> Time:
        return scaled(bar_length(1, (self._staff.meter or (4, 4))[1]), max(round(1000 * float(count)), 0), 1000)

    def _size_unknown_spaces(self) -> None:
        """They share what the notes leave of the bar."""
        if spaces := self._unknown_spaces:
            left = max(self._full - sum(event.length for event in self.events), 0)
            sharing = spaces[:1] if left % (len(spaces) * WHOLE // 64) else spaces
            for space in sharing:
                space.length = scaled(left, 1, len(sharing))


def value_of(event: Element) -> str | None:
    """A gestural note value counts before the written one. Ticks and seconds in its place tell of a performance."""
    played = event.get("dur.ges")
    return played if played in _VALUES else event.get("dur")


def dots_of(event: Element) -> str | None:
    dots = event.get("dots.ges") or event.get("dots")
    return str(drawn) if dots is None and len(event) and (drawn := len(event.findall("dot"))) else dots


@lru_cache(maxsize=1000)
def written_length(duration: str, dots: str) -> Time:
    return dotted(_VALUES[duration], int(dots))
