"""MuseScore 3 and 4."""
