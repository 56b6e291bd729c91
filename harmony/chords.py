"""A chord, and the quality that its tones have."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from chromadb_music.harmony.fifths import SHARP, Key, major_interval, pitch_class_of, place_of
from chromadb_music.harmony.tables import reference

# By their number above the root, such as 3 for the third: their places on the line of fifths, from the root.
Tones = dict[int, int]
MAJOR_THIRD, FIFTH, MAJOR_SEVENTH = map(major_interval, (3, 5, 7))
MINOR_THIRD, MINOR_SEVENTH = MAJOR_THIRD - SHARP, MAJOR_SEVENTH - SHARP


@dataclass(frozen=True)
class Quality:
    """A row of qualities.csv. The table _qualities describes its columns."""

    quality_id: int
    name: str
    tones: tuple[int, ...]
    is_lower_case: bool
    sign: str
    figures: tuple[str, ...]
    symbol: str
    degree: str
    usual_inversion: int

    def figure(self, inversion: int) -> str:
        return self.figures[inversion if inversion < len(self.figures) else 0]


QUALITIES = {
    row["name"]: Quality(
        int(row["quality_id"]),
        row["name"],
        tuple(map(place_of, row["tones"].split())),
        row["numeral_case"] == "lower",
        row["sign"],
        tuple(row["figures"].split("|")),
        row["symbol"],
        row["degree"],
        int(row["usual_inversion"] or 0),
    )
    for row in reference("qualities")
    if row["quality_id"]
}
SIX_FOUR = QUALITIES["cadential six-four"]
_BY_TONES = {quality.tones: quality for quality in QUALITIES.values() if quality is not SIX_FOUR}


class Chord(NamedTuple):
    root: int
    quality: Quality
    bass: int

    @property
    def inversion(self) -> int:
        """A bass that is no chord tone makes none."""
        tones = [pitch_class_of(self.root + tone) for tone in self.quality.tones]
        return tones.index(bass) if (bass := pitch_class_of(self.bass)) in tones else 0

    @property
    def sounding(self) -> tuple[int, str, int]:
        return pitch_class_of(self.root), self.quality.name, pitch_class_of(self.bass)


class Reading(NamedTuple):
    """What a label says. A dialect raises ValueError for one that it does not understand."""

    # None for "no chord".
    chord: Chord | None
    key: Key | None = None
    cadence: str = ""
    # Whether it is the tonic chord of its key, or of the one that it is applied to.
    is_tonic: bool = False
    # These three are in the DCML's notation, such as 64 or +9; V; and { or }.
    changes: str = ""
    pedal: str = ""
    phrase: str = ""
    # Whether it only marks a phrase or a cadence, under the chord of the label before.
    is_held: bool = False

    def moved(self, by: int) -> "Reading":
        chord = self.chord and self.chord._replace(root=self.chord.root + by, bass=self.chord.bass + by)
        return self._replace(chord=chord, key=self.key and self.key._replace(tonic=self.key.tonic + by))


def suspension_in(tones: Mapping[int, int]) -> int | None:
    """The fourth or second that stands in place of the third."""
    return None if 3 in tones else next((number for number in (4, 2) if number in tones), None)


def quality_of(tones: Mapping[int, int], is_symbol: bool = False) -> Quality:
    """That of these tones, or else the nearest. Ninths, and a fourth beside the third, change nothing.

    A seventh chord that is none of ours is its triad. In a chord symbol, its altered fifth gives way first.
    """
    suspended = suspension_in(tones)
    third = major_interval(suspended) if suspended else tones.get(3, MAJOR_THIRD)
    fifth, seventh = tones.get(5, FIFTH), [tones[7]] if 7 in tones else []
    triad, plain_seventh = (0, third, fifth), (0, third, FIFTH, *seventh)
    nearest = (plain_seventh, triad) if is_symbol and seventh else (triad, plain_seventh)
    for shape in ((*triad, *seventh), *nearest, (0, third, FIFTH)):
        # C7b5 has the tones of a French sixth, but nobody who writes it means one.
        if (quality := _BY_TONES.get(shape)) and not (is_symbol and quality.degree):
            return quality
    raise ValueError(tones)


def chord_of(root: int, tones: Mapping[int, int], inversion: int = 0, is_symbol: bool = False) -> Chord:
    quality, number = quality_of(tones, is_symbol), 2 * inversion + 1
    if inversion == 1 and suspension_in(tones):
        return Chord(root, quality, root + quality.tones[1])
    bass = {1: 0, 5: FIFTH, 7: tones.get(6), **tones}.get(number)
    if bass is None:
        raise ValueError(inversion)
    return Chord(root, quality, root + bass)
