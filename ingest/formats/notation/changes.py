"""A state of a staff, such as its clef, that changes at places in time and then holds for every voice."""

import bisect
from typing import Generic, TypeVar

from chromadb_music.ingest.formats.notation.timing import Time

State = TypeVar("State")


class Changes(Generic[State]):
    def __init__(self, initial: State) -> None:
        self._places: list[tuple[int, Time]] = []
        self._states = [initial]

    def add(self, bar: int, time: Time, state: State) -> None:
        """In any order. Of two at one place, the later added holds."""
        index = bisect.bisect_right(self._places, (bar, time))
        self._places.insert(index, (bar, time))
        self._states.insert(index + 1, state)

    def at(self, bar: int, time: Time) -> State:
        return self._states[bisect.bisect_right(self._places, (bar, time))]

    def is_ever_set(self) -> bool:
        return any(self._states)
