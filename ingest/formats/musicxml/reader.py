"""Reads a MusicXML document: its headers, and its parts in either nesting."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.musicxml.movement_starts import movement_headings
from chromadb_music.ingest.formats.musicxml.notes import strip_layout
from chromadb_music.ingest.formats.musicxml.part import Part
from chromadb_music.ingest.formats.musicxml.part_list import Player, players
from chromadb_music.ingest.formats.notation import (
    Doubts,
    Element,
    line_up,
    parse_xml,
    select,
    text_of,
    to_music,
    unzipped,
)
from chromadb_music.ingest.limits import RefusedError


def read_musicxml(data: bytes) -> Music:
    root = parse_xml(unzipped(data, ("xml",)))
    if root.tag not in ("score-partwise", "score-timewise"):
        raise RefusedError(f"an XML file of <{root.tag[:60]}>, not a MusicXML score")
    measures_by_part = _measures_by_part(root)
    headings = movement_headings(measures_by_part[0][1]) if measures_by_part else {}
    strip_layout(root)
    doubts, listed = Doubts(), players(root)
    cues_sound = _writes_small_notes_as_cues(root)
    readers = [Part(listed.get(name, Player()), doubts, cues_sound) for name, _ in measures_by_part]
    parts = [reader.read(measures) for reader, (_, measures) in zip(readers, measures_by_part, strict=True)]
    staves = list(accumulate((reader.staves for reader in readers), initial=1))
    for index, heading in headings.items():
        parts[0][index].heading = heading
    instruments = (player.instrument for player in listed.values())
    return to_music([line_up(list(enumerate(parts)), doubts, staves)], _headers(root), doubts, instruments)


def _writes_small_notes_as_cues(root: Element) -> bool:
    """MuseScore did up to version 3.4, though it plays them."""
    programs = " ".join(map(text_of, root.iterfind("identification/encoding/software")))
    version = re.search(r"MuseScore\D{0,10}(\d{1,3})\.(\d{1,3})", programs)
    return bool(version and (int(version[1]), int(version[2])) <= (3, 4))


def _measures_by_part(root: Element) -> list[tuple[str | None, list[tuple[str | None, Element]]]]:
    """Each part's id, with each bar's number and the element that holds its notes."""
    if root.tag == "score-partwise":
        return [
            (part.get("id"), [(measure.get("number"), measure) for measure in part.iterchildren("measure")])
            for part in root.iterchildren("part")
        ]
    parts = defaultdict(list)
    for measure in root.iterchildren("measure"):
        for part in measure.iterchildren("part"):
            parts[part.get("id")].append((measure.get("number"), part))
    return list(parts.items())


def _headers(root: Element) -> Iterator[tuple[str, str]]:
    for path in ("work/*", "movement-number", "movement-title", "identification/*"):
        for field in root.iterfind(path):
            if not len(field):
                yield (field.tag == "creator" and field.get("type")) or field.tag, text_of(field)
    for field in root.iterfind("identification/miscellaneous/miscellaneous-field"):
        yield field.get("name", field.tag), text_of(field)
    for credit in root.iterchildren("credit"):
        kind = credit.findtext("credit-type")
        words = map(text_of, credit.iterchildren("credit-words"))
        yield (f"credit:{kind}", " ".join(words)) if kind else ("credit", "\n".join(words))
    opening = "part/measure[1]/attributes" if root.tag == "score-partwise" else "measure[1]/part/attributes"
    for attributes in select(root, opening):
        key = attributes.find("key")
        if key is not None and attributes.findtext("transpose/chromatic", "0").strip() == "0":
            yield from (("key-fifths", key.findtext("fifths", "")), ("key-mode", key.findtext("mode", "")))
            break
