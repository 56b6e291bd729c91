"""Most notes repeat an earlier one byte for byte. Cutting those out before parsing spares most of the tree."""

import re

from chromadb_music.ingest.formats.musicxml.notes import WrittenNote, written_note
from chromadb_music.ingest.formats.notation import Element, parse_xml
from chromadb_music.ingest.limits import RefusedError

_NOTE_START = re.compile(rb'<note(?: (?:default|relative)-[xy]="[-\d.]*")*>')
# With any of these, what looks like a note might not be one, or not end where it seems to.
_UNSAFE = re.compile(rb"<(?:!\[CDATA\[|!ENTITY|/note\s|\?(?!xml ))")
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)


def parse_abridged(data: bytes) -> Element:
    """A note that recurs is empty, and its `same-as` is the `spelling` of the first."""
    if _UNSAFE.search(data) or any(b"note" in comment for comment in _COMMENT.findall(data)):
        return parse_xml(data)
    head, *stretches = _NOTE_START.split(data)
    kept = [head]
    stand_ins: dict[bytes, bytes] = {}
    for stretch in stretches:
        note, _, rest = stretch.partition(b"</note>")
        if stand_in := stand_ins.get(note):
            kept += stand_in, rest
        else:
            stand_ins[note] = b'<note same-as="%d"/>' % len(kept)
            kept += b'<note spelling="%d">' % len(kept), stretch
    try:
        return parse_xml(b"".join(kept))
    except RefusedError:  # the message should give the line in the file
        return parse_xml(data)


class Spellings:
    """The notes of an abridged document."""

    def __init__(self, root: Element) -> None:
        self._in_file_order = root.iter("note")
        self._first: dict[str, Element] = {}
        self._known: dict[str, WrittenNote | None] = {}

    def in_full(self, note: Element) -> Element:
        spelling = note.get("same-as")
        if spelling is None:
            return note
        # A timewise score is not read in the order of the file.
        while spelling not in self._first and (ahead := next(self._in_file_order, None)) is not None:
            self._meet(ahead)
        return self._first.get(spelling, note)

    def read(self, note: Element) -> WrittenNote | None:
        spelling = note.get("same-as") or self._meet(note)
        if spelling is None:
            return written_note(note)
        if spelling not in self._known:
            self._known[spelling] = written_note(self.in_full(note))
        return self._known[spelling]

    def _meet(self, note: Element) -> str | None:
        if spelling := note.get("spelling"):
            del note.attrib["spelling"]  # so that it is known again in other files
            self._first[spelling] = note
        return spelling
