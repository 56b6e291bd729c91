"""Collects the tokens of the first **harm and the first **mxhm spine."""

import re

from chromadb_music.harmony import suffix_of
from chromadb_music.ingest.formats.kern.spines import Spine
from chromadb_music.ingest.formats.labels import HARM, SYMBOL, Mark
from chromadb_music.ingest.formats.notation import Time, scaled

SPINES = ("**harm", "**mxhm")
_KEY = re.compile(r"\*((?:[a-gA-G][#-]{0,2}|\?):)[a-z]*")
_SYMBOL = re.compile(r"([A-G][#-]*)(?: +([\w-]+))?([^/]*)(?:/([A-G][#-]*))?")


class Harmonies:
    def __init__(self) -> None:
        self.marks: list[tuple[Time, Mark]] = []
        # Each line since the last that started a note, with its marks. Such lines share the time until the next.
        self._lines: list[list[Mark]] = []
        self._key: list[Mark] = []
        self._has_own_key = False
        self._now: Time = 0

    def interpret(self, spines: list[Spine], tokens: list[str]) -> None:
        """The keys of the notes serve until the analysis states one."""
        if not any(spine.kind == "**harm" for spine in spines):
            return
        for spine, token in zip(spines, tokens, strict=False):
            if (key := _KEY.fullmatch(token)) and (spine.kind == "**harm" or not self._has_own_key):
                self._key, self._has_own_key = [Mark(HARM, key[1])], spine.kind == "**harm"

    def read(self, spines: list[Spine], tokens: list[str], now: Time | None) -> None:
        """`now` is None for a line on which no note or rest starts."""
        if now is not None:
            self.close(now)
        first = {spine.kind: token for spine, token in reversed(list(zip(spines, tokens, strict=False)))}
        marks = []
        if (numeral := first.get("**harm", ".")) != ".":
            marks, self._key = [*self._key, Mark(HARM, numeral)], []
        if (symbol := first.get("**mxhm", ".")) != ".":
            marks.append(Mark(SYMBOL, _symbol(symbol)))
        self._lines.append(marks)

    def close(self, now: Time) -> None:
        for place, marks in enumerate(self._lines):
            self.marks += [(self._now + scaled(now - self._now, place, len(self._lines)), mark) for mark in marks]
        self._lines, self._now = [], now


def _symbol(token: str) -> str:
    if not (parts := _SYMBOL.fullmatch(token[:100])):
        return token
    root, kind, changes, bass = parts.groups("")
    suffix = suffix_of(kind or "major") + f"({changes.strip(' ()')})" * bool(changes.strip())
    return "N.C." if kind == "none" else root.replace("-", "b") + suffix + f"/{bass.replace('-', 'b')}" * bool(bass)
