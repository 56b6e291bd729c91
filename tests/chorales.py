"""Four-part music whose chords are known by construction."""

import smf

# Semitones above the tonic, from the bass upwards.
VOICINGS = {
    "I": (0, 16, 19, 24),
    "I6": (4, 12, 19, 24),
    "ii6": (5, 14, 21, 26),
    "IV": (5, 12, 21, 24),
    "Cad64": (7, 16, 19, 24),
    "V": (7, 14, 19, 23),
    "V7": (7, 14, 17, 23),
    "vi": (9, 16, 21, 24),
    "V65/V": (6, 14, 21, 24),
    "i": (0, 15, 19, 24),
    "iv": (5, 12, 20, 24),
    "VI": (8, 15, 20, 24),
    "bII6": (5, 13, 20, 25),
    "Ger6": (8, 15, 18, 24),
    "vii°7": (-1, 14, 17, 20),
}
MAJOR = ["I", "I6", "IV", "V", "I", "vi", "ii6", "V7", "I", "V65/V", "V", "V7", "vi", "IV", "V7", "I"]
MINOR = ["i", "iv", "V", "i", "VI", "bII6", "V7", "i", "vii°7", "i", "Ger6", "V", "i", "iv", "V7", "i"]


def notes(numerals, tonic):
    """A bar for each chord, struck on every beat."""
    return [
        (42 + (tonic + 6) % 12 + step, 480 * (4 * bar + beat), 480 * (4 * bar + beat + 1))
        for bar, numeral in enumerate(numerals)
        for beat in range(4)
        for step in VOICINGS.get(numeral, ())
    ]


def midi(numerals, tonic):
    return smf.of_notes(notes(numerals, tonic))
