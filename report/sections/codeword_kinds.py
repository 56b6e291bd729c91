"""Words for any codeword, most of which are no chord."""

from chromadb_music.report.tables import Row

_NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_INTERVALS = ("", "semitone", "whole tone", "minor third", "major third", "fourth or fifth", "tritone")
_TRIADS = [
    (f"{_NOTES[root]} {mode}", {root, (root + third) % 12, (root + 7) % 12})
    for mode, third in (("major", 4), ("minor", 3))
    for root in range(12)
]


def kind_of(codeword: int, chord_name: str | None) -> str:
    notes = [note for note in range(12) if codeword & 2048 >> note]
    if chord_name or len(notes) < 2:
        return chord_name or "single note"
    if len(notes) == 2:
        return _INTERVALS[min(notes[1] - notes[0], 12 - notes[1] + notes[0])]
    within = [(name, triad) for name, triad in _TRIADS if triad <= set(notes)]
    if len(within) == 1 and len(notes) <= 5:
        name, triad = within[0]
        return f"{name} with {' and '.join(_NOTES[note] for note in notes if note not in triad)}"
    return f"{len(notes)} notes"


def with_kinds(rows: list[Row]) -> list[Row]:
    return [row | {"kind": kind_of(row["codeword"], row["chord_name"])} for row in rows]
