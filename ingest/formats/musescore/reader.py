"""Reads a MuseScore document: its headers, and which of its staves sound."""

from collections.abc import Iterator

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
    staves = [
        (track, Staff(is_percussion, muted, doubts).read(music))
        for (track, is_percussion, muted), music in zip(_staves(score), score.iterchildren("Staff"), strict=False)
    ]
    if len(staves) != len(score.findall("Staff")):
        raise RefusedError("a MuseScore file with staves that belong to no part")
    return to_music([line_up(staves, doubts)], _headers(score), doubts)


def _staves(score: Element) -> Iterator[tuple[int, bool, set[int]]]:
    """Each staff's part, whether it is percussion, and its voices that do not play."""
    earlier: set[str | None] = set()
    count = 0
    for track, part in enumerate(score.iterchildren("Part")):
        for staff in part.iterchildren("Staff"):
            kind = staff.find("StaffType")
            is_percussion = part.findtext("Instrument/useDrumset") == "1" or (
                kind is not None and kind.get("group") == "percussion"
            )
            # A linked staff, such as tablature, shows another's notes again. A small cut-away staff is an ossia.
            is_copy = staff.findtext("linkedTo", "") in earlier
            is_ossia = staff.findtext("cutaway") == "1" and staff.findtext(".//small") == "1"
            muted = {voice for voice in range(4) if staff.findtext(f"playbackVoice{voice + 1}") == "0"}
            yield track, is_percussion, set(range(4)) if is_copy or is_ossia else muted
            count += 1
            earlier |= {str(count), staff.findtext("eid")}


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
