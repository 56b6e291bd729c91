"""Draws some bars of a piece in notation, from the stored notes. music21 makes the bars, and verovio engraves them."""

from chromadb_music.corpus.engraving.sheets import engrave_bars, engrave_hits

__all__ = ["engrave_bars", "engrave_hits"]
