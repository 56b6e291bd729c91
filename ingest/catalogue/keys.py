"""Keys as people write them, in English or German."""

import re

from chromadb_music.harmony import SHARP, pitch_class_of, place_of

Key = tuple[int, str]

_ENGLISH = re.compile(r"([a-g])[\s-]*(#|♯|sharp|b|♭|flat|-)?[\s:_-]*(major|minor|maj|min|m)?\.?", re.IGNORECASE)
_GERMAN = re.compile(r"([a-h])(is|es|(?<=[ae])s)?[\s_-]*(dur|moll)?", re.IGNORECASE)
_MODES = {"major": "major", "maj": "major", "dur": "major", "minor": "minor", "min": "minor", "moll": "minor"}


def is_german(text: str) -> bool:
    return not _ENGLISH.fullmatch(text) and bool(_GERMAN.fullmatch(text))


def mode_named(word: str) -> str | None:
    return {"m": "minor", "M": "major"}.get(word) or _MODES.get(word.lower().rstrip("."))


def typed_key(text: str, mode: str | None = None) -> Key:
    """`mode` is that of a column of its own. Raises ValueError, with what to do, if it is no key."""
    if english := _ENGLISH.fullmatch(re.sub(r"(?<=^[A-Ga-g])-(?=\s|$)", "b", text)):  # music21 writes B flat as B-
        letter, accidental, word = english.groups(default="")
        step = 1 if accidental.lower() in ("#", "♯", "sharp") else -1 if accidental else 0
    elif german := _GERMAN.fullmatch(text):
        letter, accidental, word = german.groups(default="")
        step = 1 if accidental.lower() == "is" else -1 if accidental or letter in "Bb" else 0
    else:
        raise ValueError("write a key such as C major, F# minor, Bb major or Es-Dur")
    if mode and word and mode_named(word) != mode:
        raise ValueError(f"the mode column says {mode}")
    # With no word for the mode, a small letter means minor.
    mode = mode or mode_named(word) or ("minor" if letter.islower() else "major")
    return pitch_class_of(place_of(letter.upper().replace("H", "B")) + SHARP * step), mode


def key_of_signature(fifths: str, mode: str) -> Key | None:
    if mode not in ("major", "minor") or not re.fullmatch(r"[+-]?\d\d?", fifths):
        return None
    return pitch_class_of(int(fifths) + 3 * (mode == "minor")), mode
