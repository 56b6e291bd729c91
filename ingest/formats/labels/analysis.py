"""What every reader of labels returns. A reader raises ValueError for a label that it does not understand."""

from dataclasses import dataclass, field
from typing import NamedTuple

# The semitones above the root, in the order of the inversions.
QUALITIES = {
    "major": (0, 4, 7),
    "minor": (0, 3, 7),
    "dominant seventh": (0, 4, 7, 10),
    "diminished": (0, 3, 6),
    "diminished seventh": (0, 3, 6, 9),
    "minor seventh": (0, 3, 7, 10),
    "half-diminished seventh": (0, 3, 6, 10),
    "major seventh": (0, 4, 7, 11),
    "augmented": (0, 4, 8),
    "Italian sixth": (0, 2, 6),
    "French sixth": (0, 4, 6, 10),
    "German sixth": (0, 2, 6, 9),
    "suspended second": (0, 2, 7),
    "suspended fourth": (0, 5, 7),
}
LONGEST_LABEL = 80
_SEVENTHS = {
    ("major", 10): "dominant seventh",
    ("major", 11): "major seventh",
    ("minor", 10): "minor seventh",
    ("diminished", 9): "diminished seventh",
    ("diminished", 10): "half-diminished seventh",
}
_NAMED = 5


class Key(NamedTuple):
    tonic: int
    is_minor: bool


class Chord(NamedTuple):
    root: int
    quality: str
    bass: int
    is_cadential_six_four: bool = False


class Label(NamedTuple):
    tick: int
    text: str
    # None for "no chord", and for a label that was not understood.
    chord: Chord | None
    key: Key | None
    cadence: str = ""
    is_read: bool = True


@dataclass
class Analysis:
    analyst: str
    labels: list[Label] = field(default_factory=list)
    # What was not understood, and where.
    unread: list[str] = field(default_factory=list)
    is_automatic: bool = False
    # Why it seems not to belong to the music.
    doubt: str = ""

    def add(self, label: Label, bar: str) -> None:
        """Labels come in order of time. Of two at one place, the later holds."""
        label = label._replace(text=label.text[:LONGEST_LABEL])
        if self.labels and self.labels[-1].tick == label.tick:
            label = label._replace(cadence=label.cadence or self.labels[-1].cadence)
            self.labels.pop()
        self.labels.append(label)
        if not label.is_read:
            self.unread.append(f"{label.text!r} in bar {bar}")

    def mark_cadential_six_fours(self) -> None:
        """Many analysts write one as I64 before V."""
        for place, (label, following) in enumerate(zip(self.labels, self.labels[1:], strict=False)):
            chord, key = label.chord, label.key
            if not (chord and key and following.chord) or chord.quality not in ("major", "minor"):
                continue
            if chord.root == key.tonic and chord.bass == (key.tonic + 7) % 12 == following.chord.root:
                self.labels[place] = label._replace(chord=chord._replace(is_cadential_six_four=True))

    @property
    def detail(self) -> str:
        more = f" and {len(self.unread) - _NAMED:,} more" * (len(self.unread) > _NAMED)
        named = f"could not use {'; '.join(self.unread[:_NAMED])}{more}"
        return named if self.unread else ""


def quality_of(triad: str, seventh: int | None) -> str:
    """A seventh chord that is none of ours counts as its triad."""
    return _SEVENTHS.get((triad, seventh or 0), triad)


def pitch_class_of(name: str) -> int:
    return ("c d ef g a b".index(name[0].lower()) + alteration_of(name[1:])) % 12


def alteration_of(signs: str) -> int:
    return signs.count("#") - signs.count("b") - signs.count("-")


def key_of(name: str) -> Key:
    """A small letter is a minor key."""
    return Key(pitch_class_of(name), name[0].islower())


def plain_signs(text: str) -> str:
    return text.translate(_SIGNS).strip()


# With the accidentals of the SMuFL fonts.
_SIGNS = str.maketrans(
    {"♭": "b", "♯": "#", "𝄫": "bb", "𝄪": "##", "\ue260": "b", "\ue262": "#", "°": "o", "º": "o", "Ø": "ø", "−": "-"}
)
