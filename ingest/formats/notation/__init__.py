"""What all notated music shares: exact time, ties, bars, pickups and XML."""

from chromadb_music.ingest.formats.notation.passage import Meter, Passage, Tone, to_music

__all__ = ["Meter", "Passage", "Tone", "to_music"]
