"""Notes, intervals and keys as places on the line of fifths: F is -1, C is 0 and F# is 6. To transpose is to add."""

from typing import NamedTuple

from chromadb_music.harmony.tables import reference

SHARP = 7
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
_NOTES = {int(row["fifths"]): row for row in reference("note_names")}
_PLACES = {row["note_name"]: place for place, row in _NOTES.items()}
_ROWS = reference("degrees")
# By whether the key is minor: its twelve degrees, and the seven of its natural scale.
DEGREES = {is_minor: [row for row in _ROWS if (row["mode"] == "minor") == is_minor] for is_minor in (False, True)}
SCALES = {is_minor: [int(row["fifths"]) for row in rows if row["name"] in ROMAN] for is_minor, rows in DEGREES.items()}


def pitch_class_of(place: int) -> int:
    return 7 * place % 12


def fifths_of(semitones: int, steps: int | None = None) -> int:
    """An interval. Without its steps along the scale, it is the one nearest to the unison, such as a minor third."""
    return (7 * semitones + 5) % 12 - 5 if steps is None else 7 * semitones - 12 * steps


def alteration_of(signs: str) -> int:
    return SHARP * (signs.count("#") - signs.count("b") - signs.count("-"))


def place_of(name: str) -> int:
    return _PLACES[name[0].upper()] + alteration_of(name[1:])


def _note(place: int) -> dict[str, str]:
    """Beyond double sharps and flats, the other spelling."""
    return _NOTES.get(place) or _NOTES[place % 12 if place > 0 else place % -12]


def name_of(place: int) -> str:
    return _note(place)["note_name"]


def major_interval(number: int) -> int:
    """The major or perfect second, third and so on."""
    return SCALES[False][(number - 1) % 7]


class Key(NamedTuple):
    tonic: int
    is_minor: bool

    @property
    def key_id(self) -> int:
        return int(_note(self.tonic)["minor_key_id" if self.is_minor else "major_key_id"])

    @property
    def letter(self) -> str:
        """Such as Bb, or f# for a minor key."""
        return name_of(self.tonic).lower() if self.is_minor else name_of(self.tonic)

    @property
    def scale(self) -> list[int]:
        return [self.tonic + degree for degree in SCALES[self.is_minor]]

    @property
    def note_names(self) -> list[str]:
        """The twelve pitch classes from C: the scale, and the chromatic notes that are usual in the key."""
        places = (self.tonic + int(row["note_fifths"]) for row in DEGREES[self.is_minor])
        return [name_of(place) for place in sorted(places, key=pitch_class_of)]


def key_of(name: str) -> Key:
    """Such as "F# minor", or "f#", where a small letter is minor."""
    return Key(place_of(name.split()[0]), name[0].islower() or name.endswith(" minor"))
