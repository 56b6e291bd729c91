"""Reads the chord symbols and numerals of a bar, which stand beside its notes as <harm>."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from chromadb_music.harmony import GLYPHS, plain_signs
from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark
from chromadb_music.ingest.formats.mei.document import ID, target_of
from chromadb_music.ingest.formats.mei.events import Event
from chromadb_music.ingest.formats.mei.marks import place_of
from chromadb_music.ingest.formats.notation import WHOLE, Element, Time, scaled

# Figured bass, which is no label, and is not always marked as <fb>.
_FIGURES = re.compile(r"[\d\s#b♮+/\\_–-]*")
_GLYPHS = {name: meaning for glyph, code, meaning in GLYPHS for name in (glyph, f"{code:X}")}
_ACCIDENTALS = {"s": "#", "f": "b", "n": "♮", "ss": "##", "x": "##", "ff": "bb"}


def marks_in(measure: Element, events: Iterable[Event], unit: int) -> Iterator[tuple[Element, Time, Mark]]:
    """`unit` is the denominator of the meter."""
    harmonies = [harm for harm in measure.iterchildren("harm") if harm.find(".//fb") is None]
    starts = {one.get(ID): event.start for event in events for one in event.element.iter()} if harmonies else {}
    for harm in harmonies:
        text, time = " ".join(plain_signs(_text(harm)).split()), starts.get(target_of(harm.get("startid")) or "")
        if _FIGURES.fullmatch(text) and (text or not harm.get("chordref")):
            continue
        with suppress(ValueError):
            time = scaled(WHOLE, round((place_of(harm.get("tstamp"))[1] - 1) * 48), 48 * unit) if time is None else time
        is_numeral = re.match(r"[A-Ga-g][b#]?:|[b#]?[IViv]", text)
        text = (text or f"chordref {harm.get('chordref')}") + " (no place)" * (time is None)
        yield harm, time or 0, Mark(NUMERAL if is_numeral else SYMBOL, text, is_followed=time is not None)


def _text(element: Element) -> str:
    """A glyph that is not known keeps its name, so that the label is not understood."""
    if element.tag == "symbol":
        name = element.get("glyph.name") or element.get("glyphname") or ""
        number = re.sub(r"^(?:U\+|#X)", "", (element.get("glyph.num") or element.get("glyphnum") or "").upper())
        known = _GLYPHS.get(name.removesuffix("Small")) or _GLYPHS.get(number)
        return known or f"<{name or number or element.get('altsym', 'symbol')}>"
    if element.tag == "accid":
        return _ACCIDENTALS.get(element.get("accid", ""), "<accid>")
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
