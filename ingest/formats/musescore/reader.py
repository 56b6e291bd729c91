"""Reads a MuseScore document: its headers, and which of its staves sound."""

import re
from collections.abc import Iterator

from chromadb_music.ingest.formats.musescore.parts import staff_setups
from chromadb_music.ingest.formats.musescore.staff import Staff
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.notation import (
    Doubts,
    Element,
    line_up,
    parse_xml,
    select,
    text_of,
    to_music,
    unzipped,
    zipped_file,
)
from chromadb_music.ingest.limits import OLD_MUSESCORE, RefusedError


def read_musescore(data: bytes) -> Music:
    root = parse_xml(unzipped(data, (".mscx",)))
    if root.tag != "museScore":
        raise RefusedError(f"an XML file of <{root.tag[:60]}>, not a MuseScore score")
    version = root.get("version", "")[:10]
    if version.startswith(("0.", "1.", "2.")):
        raise RefusedError(f"{OLD_MUSESCORE} (format {version}); open it in MuseScore 3 or 4 and save it again")
    score = root.find("Score")
    if score is None:
        raise RefusedError("a MuseScore file with no score in it")
    doubts = Doubts()
    if not version.startswith(("3.", "4.")):
        doubts.add(f"read format {version!r} as that of MuseScore 4")
    # Parts that were extracted lie in Score elements of their own, and repeat these notes.
    setups, music = staff_setups(score, zipped_file(data, "score_style.mss")), score.findall("Staff")
    if len(setups) < len(music):
        raise RefusedError("a MuseScore file with staves that belong to no part")
    marks_courtesy = not re.match(r"3\.|4\.[0-4]", version)
    staves = [Staff(setup, marks_courtesy, doubts) for setup in setups]
    for staff, element in zip(staves, music, strict=False):
        staff.read(element)
    parts = [(setup.track, staff.finish()) for setup, staff, _ in zip(setups, staves, music, strict=False)]
    return to_music([line_up(parts, doubts)], _headers(score), doubts, (setup.instrument for setup in setups))


def _headers(score: Element) -> Iterator[tuple[str, str]]:
    for tag in score.iterchildren("metaTag"):
        yield tag.get("name", tag.tag), text_of(tag)
    for text in select(score, "Staff[1]/VBox[1]/Text"):
        words = text.find("text")
        if words is not None:
            yield f"text:{text.findtext('style', 'frame').lower()}", text_of(words)
    for key in select(score, "Staff[1]/Measure[1]/voice/KeySig")[:1]:
        # MuseScore 3 gives the key as the staff is written.
        transposes = score.findtext("Part/Instrument/transposeChromatic", "0") not in ("0", "12", "-12")
        yield "key-fifths", key.findtext("concertKey") or ("" if transposes else key.findtext("accidental", ""))
        yield "key-mode", key.findtext("mode", "")
