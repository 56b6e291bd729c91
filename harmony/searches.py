"""Numerals as people type them into a search. Any of RomanText's will do, and so will all that we print."""

from chromadb_music.harmony.dialects import REMINDERS, Dialect

# The sixth degree of minor counts along the natural scale, as we print it, and a small vii is the leading note.
SEARCH = Dialect(
    {
        r"(?i)^(it|fr|ger|cad)\+?": lambda name: name[1].capitalize(),
        r"m7b5": "ø7",
        r"dim": "°",
        r"aug": "+",
        r"sus(?![24])": "sus4",
        r"^([b#-]*[IViv]+)(?:m(?!aj)|-)": lambda minor: minor[1].lower(),
    },
    along_major=f"{REMINDERS}|vii",
    along_minor="#vii",
)
