"""What every reader of labels returns."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from chromadb_music.harmony import SIX_FOUR, Key, Reading, pitch_class_of

LONGEST_LABEL = 80
_NAMED = 5


class Label(NamedTuple):
    tick: int
    text: str
    reading: Reading
    is_read: bool = True


@dataclass
class Analysis:
    analyst: str
    labels: list[Label] = field(default_factory=list)
    # What was not understood and where, each after its tick.
    unread: list[tuple[int, str]] = field(default_factory=list)
    is_automatic: bool = False
    # Why it seems not to belong to the music.
    doubt: str = ""
    # All that the file says of who made it.
    credit: str = ""
    # Where the file states it. Otherwise it is the key of the first label.
    home: Key | None = None

    def add(self, label: Label, bar: str) -> None:
        """Labels come in order of time. Of two at one place, the later holds, if it was understood."""
        label = label._replace(text=label.text[:LONGEST_LABEL])
        if not label.is_read:
            self.unread.append((label.tick, f"{label.text!r} in bar {bar}"))
        if self.labels and self.labels[-1].tick == label.tick and (earlier := self.labels.pop()).is_read:
            cadence = label.reading.cadence or earlier.reading.cadence
            phrase = "".join(dict.fromkeys((earlier.reading.phrase, label.reading.phrase)))
            chords = [one.reading.chord and one.reading.chord.sounding for one in (earlier, label)]
            if not label.is_read or label.reading.is_held:
                label = earlier
            elif chords[0] != chords[1] and not earlier.reading.is_held:
                self.unread.append((label.tick, f"{earlier.text!r} in bar {bar}, at one place with {label.text!r}"))
            label = label._replace(reading=label.reading._replace(cadence=cadence, phrase=phrase))
        self.labels.append(label)

    def six_fours(self) -> list[bool]:
        """For each label, whether it is a cadential six-four. Many analysts write one as I64 before V."""
        runs = [list(run) for _, run in groupby((label.reading for label in self.labels), lambda one: one.chord)]
        following = [run[0] for run in runs[1:]] + [Reading(None)]
        return [_is_six_four(one, after) for run, after in zip(runs, following, strict=False) for one in run]

    @property
    def detail(self) -> str:
        more = f" and {len(self.unread) - _NAMED:,} more" * (len(self.unread) > _NAMED)
        named = f"could not use {'; '.join(text for _, text in self.unread[:_NAMED])}{more}"
        return named if self.unread else ""


def _is_six_four(reading: Reading, following: Reading) -> bool:
    chord, key = reading.chord, reading.key
    if not (chord and key and following.chord) or chord.quality.name not in ("major", "minor"):
        return bool(chord and chord.quality is SIX_FOUR)
    is_tonic = reading.is_tonic or not pitch_class_of(chord.root - key.tonic)
    return is_tonic and chord.inversion == 2 and not pitch_class_of(following.chord.root - chord.bass)
