"""One thing in an MEI layer."""

from dataclasses import dataclass

from chromadb_music.ingest.formats.notation import Element, Time


@dataclass(slots=True)
class Event:
    """A note, chord, rest, space or sign. A grace note and a sign take no time."""

    element: Element
    length: Time
    start: Time = 0
    # The other side of a two-note tremolo.
    partner: "Event | None" = None
