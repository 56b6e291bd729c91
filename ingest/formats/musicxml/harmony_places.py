"""Where in its bar each <harmony> stands."""

from collections import defaultdict

from chromadb_music.ingest.formats.labels import Mark
from chromadb_music.ingest.formats.musicxml.cursor import Cursor
from chromadb_music.ingest.formats.musicxml.harmonies import mark_of
from chromadb_music.ingest.formats.notation import Element, Time, scaled


class Harmonies:
    """Those of one part. Each waits for the note that it stands before."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        # By staff, or under None for all.
        self._signatures: dict[str | None, Element] = {}
        # Each one's staff, mark and offset.
        self.waiting: list[tuple[str, Mark, Time | None]] = []
        self._placed: list[tuple[Time, str, Mark]] = []

    def set_signature(self, key: Element) -> None:
        others = self._signatures if key.get("number") else {}
        self._signatures = others | {key.get("number"): key}

    def read(self, harmony: Element) -> None:
        if harmony.get("type") == "alternate":
            return
        staff, distance = harmony.findtext("staff", "").strip() or "1", harmony.findtext("offset", "").strip()
        mark, offset = mark_of(harmony, self._signatures.get(staff, self._signatures.get(None))), None
        try:
            if distance:
                offset = self._cursor.length_of(distance.removeprefix("-")) * (-1 if distance.startswith("-") else 1)
        except ValueError:
            mark = mark._replace(is_followed=False)
        self.waiting.append((staff, mark, offset))

    def place(self, start: Time, length: Time) -> None:
        """Several of one kind that have no offset share the note's length."""
        sharing = defaultdict(list)
        for staff, mark, offset in self.waiting:
            if offset is None:
                sharing[staff, mark.kind].append(mark)
            else:
                self._placed.append((start + offset, staff, mark))
        for (staff, _), marks in sharing.items():
            self._placed += [(start + scaled(length, n, len(marks)), staff, mark) for n, mark in enumerate(marks)]
        self.waiting = []

    def close_bar(self) -> list[tuple[Time, str, Mark]]:
        """Each with its time and staff."""
        self.place(self._cursor.now, 0)
        placed, self._placed = self._placed, []
        return placed
