"""What <Part> says of each staff: who plays it, and which of its voices sound."""

import re
from dataclasses import dataclass

from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.notation import ALTERNATIVES, UNPLAYED, Changes, Element, transposition


@dataclass(frozen=True)
class StaffSetup:
    track: int
    instrument: str | None
    # Shared by the staves of a part, since a change of instrument on one holds for all.
    plays_drums: Changes[bool]
    # For each voice that is silent, by which rule.
    silenced: dict[int, str]
    # Notes are stored as they sound, but chord symbols as they are shown. None if that is at concert pitch.
    transposition: Changes[int] | None


def staff_setups(score: Element, style: bytes) -> list[StaffSetup]:
    """`style` is the file in which MuseScore 4 keeps what was a part of the score before."""
    copies = _linked_copies(score.findall("Part/Staff"))
    setups: list[StaffSetup] = []
    is_concert_score = score.findtext("Style/concertPitch") == "1" or re.search(rb"<concertPitch>\s*1\s*<", style)
    for track, part in enumerate(score.iterchildren("Part")):
        shared = Changes(part.findtext("Instrument/useDrumset") == "1")
        moved = None if is_concert_score else Changes(transposition_of(part))
        for staff in part.iterchildren("Staff"):
            is_drum_staff = staff.find("StaffType[@group='percussion']") is not None
            is_ossia = staff.findtext("cutaway") == "1" and staff.findtext(".//small") == "1"
            silenced = {voice: UNPLAYED for voice in range(4) if staff.findtext(f"playbackVoice{voice + 1}") == "0"}
            if is_ossia or len(setups) in copies:
                silenced = dict.fromkeys(range(4), ALTERNATIVES if is_ossia else "a linked copy of a staff")
            plays_drums = Changes(True) if is_drum_staff and not shared.is_ever_set() else shared
            setups.append(StaffSetup(track, _instrument(part), plays_drums, silenced, moved))
    return setups


def transposition_of(holder: Element) -> int:
    """That of the <Instrument> in it."""
    semitones = holder.findtext("Instrument/transposeChromatic", "")
    is_stated = re.fullmatch(r"-?\d{1,3}", semitones)
    return transposition(int(semitones), holder.findtext("Instrument/transposeDiatonic")) if is_stated else 0


def _instrument(part: Element) -> str | None:
    if part.findtext("Instrument/useDrumset") == "1":
        return "percussion"
    names = (part.findtext(f"Instrument/{name}") for name in ("longName", "instrumentId", "trackName"))
    stated = part.find("Instrument/Channel/program")
    program = "" if stated is None else stated.get("value", "")[:4]
    return instrument_of(*names, program=int(program) if program.isdecimal() else None)


def _linked_copies(staves: list[Element]) -> set[int]:
    """A linked staff, such as tablature, shows another's notes again. Of two that name each other, the first sounds."""
    places = {name: place for place, staff in enumerate(staves) for name in (str(place + 1), staff.findtext("eid"))}
    links = {place: places.get(staff.findtext("linkedTo", ""), place) for place, staff in enumerate(staves)}
    return {place for place, other in links.items() if other < place or (other > place and links[other] == other)}
