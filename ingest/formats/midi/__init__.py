"""Standard MIDI Files."""

from chromadb_music.ingest.formats.midi.reader import quickest_reader, read_midi

__all__ = ["quickest_reader", "read_midi"]
