"""What <score-part> says of a part's instruments."""

from dataclasses import dataclass, field

from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.notation import Element


@dataclass(frozen=True)
class Player:
    instrument: str | None = None
    # For each id that a note may name, whether it plays on the percussion channel.
    drums: dict[str | None, bool] = field(default_factory=dict)


def players(root: Element) -> dict[str | None, Player]:
    return {part.get("id"): _player(part) for part in root.iterfind("part-list/score-part")}


def is_drum(midi_instrument: Element) -> bool:
    return midi_instrument.findtext("midi-channel", "").strip() == "10"


def _player(part: Element) -> Player:
    drums = {instrument.get("id"): is_drum(instrument) for instrument in part.iterchildren("midi-instrument")}
    if drums and all(drums.values()):
        return Player("percussion", drums)
    names = map(part.findtext, ("part-name", "score-instrument/instrument-sound", "score-instrument/instrument-name"))
    program = part.findtext("midi-instrument/midi-program", "").strip()[:4]
    return Player(instrument_of(*names, program=int(program) - 1 if program.isdecimal() else None), drums)
