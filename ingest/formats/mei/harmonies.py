"""Reads the chord symbols and numerals of a bar, which stand beside its notes as <harm>."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark
from chromadb_music.ingest.formats.mei.document import ID, target_of
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.marks import place_of
from chromadb_music.ingest.formats.notation import WHOLE, Element, Time, scaled

# Figured bass, which is no label, and is not always marked as <fb>.
_FIGURES = re.compile(r"[\d\s#b♭♯♮+/\\_–-]*")


def marks_in(measure: Element, events: Iterable[Event], unit: int) -> Iterator[tuple[Element, Time, Mark]]:
    """`unit` is the denominator of the meter."""
    harmonies = [harm for harm in measure.iterchildren("harm") if harm.find(".//fb") is None]
    starts = {one.get(ID): event.start for event in events for one in event.element.iter()} if harmonies else {}
    for harm in harmonies:
        text, time = "".join(map(str, harm.itertext())).strip(), starts.get(target_of(harm.get("startid")) or "")
        if _FIGURES.fullmatch(text):
            continue
        with suppress(ValueError):
            time = scaled(WHOLE, round((place_of(harm.get("tstamp"))[1] - 1) * 48), 48 * unit) if time is None else time
        is_numeral = re.match(r"[A-Ga-g][b#♭♯]?:|[b#♭♯]?[IViv]", text)
        # One that has no place is named as not understood.
        yield harm, time or 0, Mark(NUMERAL if is_numeral else SYMBOL, text + " (no place)" * (time is None))
