"""Reads Humdrum line by line. All tokens of a line start together, however the spines were split or merged."""

import re
import statistics
from dataclasses import dataclass, replace
from itertools import accumulate, zip_longest

from chromadb_music.ingest.formats.kern.tokens import event_of, meter_of
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL, Music
from chromadb_music.ingest.formats.notation import (
    Doubts,
    Passage,
    Time,
    bar_length,
    check_extent,
    decoded,
    is_meter,
    to_music,
)
from chromadb_music.ingest.limits import OverLimitError, RefusedError

_REFERENCE = re.compile(r"!!!([^!:\s][^:]{0,60}):(.*)")
_KEY = re.compile(r"\*([a-gA-G][#-]?:[a-z]*)")
_BAR_NUMBER = re.compile(r"=+(\d{1,9}[a-z]?)")
# Other ways to write notes. Any further kind of spine holds words, dynamics or analysis.
_UNREAD_NOTES = ("**mens", "**pitch", "**Tonh", "**semits", "**MIDI", "**fret")
_MOST_SPINES = 1000
_DISAGREEMENT = "the spines disagree about time, and were lined up again,"


@dataclass(slots=True)
class _Spine:
    kind: str
    track: int
    # When its latest note or rest ends; None until it has had one.
    end: Time | None = None
    channel: int = 0
    is_ossia: bool = False


def read_kern(data: bytes) -> Music:
    headers: list[tuple[str, str]] = []
    doubts = Doubts()
    scores: list[_Score] = []
    for line in decoded(data).split("\n"):
        if line[:1] == "!":
            if reference := _REFERENCE.match(line):
                headers.append((reference[1], reference[2]))
        elif scores and scores[-1].spines and not (line.startswith("**") and scores[-1].starts_anew(line)):
            if line := line.strip():
                scores[-1].read(line)
        elif line.lstrip().startswith("**"):  # a file may hold several scores
            scores.append(_Score(line.split(), doubts))
        elif scores and "\t" in line.strip():
            doubts.add("left out lines that follow the end of all spines", scores[-1].bar)
    if not any(score.has_kern for score in scores):
        raise RefusedError("no **kern spine in the file")
    headers += [("key", score.key) for score in scores[:1] if score.key]
    return to_music([score.finish() for score in scores], headers, doubts)


class _Score:
    def __init__(self, kinds: list[str], doubts: Doubts) -> None:
        self._doubts = doubts
        self._passage = Passage()
        self._now: Time = 0
        self._full: Time = 0
        # A barline or meter stands where the next notes start, which only their line tells.
        self._next_bar: str | None = None
        self._after_barline = True
        self._next_meters: list[tuple[int, int]] = []
        self.key: str | None = None
        self.has_kern = False
        # The lowest staff is written first, but tracks count from the top.
        self._tracks = kinds.count("**kern")
        below = accumulate(kind == "**kern" for kind in kinds)
        self.spines = [self._start(kind, self._tracks - count) for kind, count in zip(kinds, below, strict=True)]

    @property
    def bar(self) -> str:
        bars = self._passage.bars
        return next((number for _, number in bars[:-4:-1] if number), str(max(len(bars), 1)))

    def starts_anew(self, line: str) -> bool:
        """Whether a line of ** opens another score though this one was never closed, or only names added spines."""
        return all(spine.kind for spine in self.spines) and all(token.startswith("**") for token in line.split())

    def read(self, line: str) -> None:
        if line[0] == "=":
            number = _BAR_NUMBER.match(line)
            self._next_bar, self._after_barline = number[1] if number else self._next_bar, True
            if line.count("=") > line.count("\t"):
                return
        tokens = line.split("\t")
        if len(tokens) != len(self.spines):
            tokens = [token for token in tokens if token]  # tabs may be doubled to line the columns up
            if len(tokens) != len(self.spines):
                self._doubts.add("a line has more or fewer tokens than there are spines", self.bar)
                if len(self.spines) > _MOST_SPINES:  # or each short line would cost as much as a full one
                    raise OverLimitError(f"more than the limit of {_MOST_SPINES:,} spines")
        if line[0] == "*":
            self._interpret(tokens)
        elif line[0] != "!":
            self._sound(tokens)

    def finish(self) -> Passage:
        self._close(self.spines)
        return self._passage

    def _start(self, kind: str, track: int) -> _Spine:
        self.has_kern |= kind == "**kern"
        if kind in _UNREAD_NOTES:
            self._doubts.add(f"left out a {kind} spine, which starts", self.bar)
        return _Spine(kind, track)

    def _close(self, spines: list[_Spine]) -> None:
        ends = {spine.end for spine in spines if spine.end is not None}
        if len(ends) > 1:
            self._doubts.add("the spines do not end together", self.bar)
        self._passage.length = max([self._passage.length, *ends])

    def _sound(self, tokens: list[str]) -> None:
        struck = []
        for spine, token in zip(self.spines, tokens, strict=False):
            if token != "." and spine.kind == "**kern" and token[:1] not in "=!*":
                length, notes, doubt = event_of(token)
                if doubt:
                    self._doubts.add(doubt, self._next_bar or self.bar)
                if length:
                    struck.append((spine, length, notes))
        if not struck:
            return
        now = struck[0][0].end
        for spine, _, _ in struck:
            if spine.end != now:
                now = None
        if now is None or now <= self._now:
            now = self._settle([spine.end for spine, _, _ in struck if spine.end is not None])
        self._now = now
        if self._after_barline or self._next_meters:
            self._mark(now)
        heard = self._passage.notes
        for spine, length, notes in struck:
            spine.end = now + length
            if not spine.is_ossia:
                for channel, pitch, own_length, ties in notes:
                    heard.append((spine.track, channel or spine.channel, pitch, now, now + own_length, ties))

    def _settle(self, ends: list[Time]) -> Time:
        """When a line starts whose spines are new, or do not all end at one time."""
        if not self._passage.bars:
            return 0
        later = [end for end in ends if end > self._now]
        if len(set(ends)) > 1 or len(later) < len(ends):
            self._doubts.add(_DISAGREEMENT, self.bar)
        if not later:
            return min((s.end for s in self.spines if s.end is not None and s.end > self._now), default=self._now)
        barline = self._passage.bars[-1][0] + self._full
        return barline if self._after_barline and barline in later else min(statistics.multimode(later))

    def _mark(self, now: Time) -> None:
        passage = self._passage
        check_extent(now, len(passage.notes))
        if self._after_barline:
            passage.bars.append((now, self._next_bar))
        for above, below in self._next_meters:
            passage.meters.append((now, above, below))
            self._full = bar_length(above, below)
        self._next_bar, self._after_barline, self._next_meters = None, False, []

    def _interpret(self, tokens: list[str]) -> None:
        spines: list[_Spine] = []
        ended = []
        exchanged = None
        merging = False
        for spine, token in zip_longest(self.spines, map(str.strip, tokens[: len(self.spines)]), fillvalue="*"):
            assert isinstance(spine, _Spine)
            if token == "*v" and merging:
                spines[-1].end = max(filter(None, [spines[-1].end, spine.end]), default=None)
                spines[-1].is_ossia &= spine.is_ossia
            elif token == "*-":
                ended.append(spine)
            elif token == "*^":
                spines += [spine, replace(spine)]
            elif token == "*+":
                spines += [spine, _Spine("", 0)]
            elif token.startswith("**"):
                spines.append(self._start(token, self._tracks))
                self._tracks += token == "**kern"
            elif token == "*x" and exchanged is not None:
                spines.append(spines[exchanged])
                spines[exchanged], exchanged = spine, None
            else:
                exchanged = len(spines) if token == "*x" else exchanged
                spines.append(spine)
                if token != "*" and spine.kind == "**kern":
                    self._set(spine, token)
            merging = token == "*v"
        self.spines = spines
        self._close(ended)

    def _set(self, spine: _Spine, token: str) -> None:
        if token.startswith("*clef"):
            spine.channel = PERCUSSION_CHANNEL if token.startswith("*clefX") else 0
        elif token.startswith(("*S/", "*S-", "*Xstrophe")):
            spine.is_ossia = token == "*S/ossia"
        elif meter := meter_of(token):
            if is_meter(*meter):
                self._next_meters.append(meter)
            else:
                self._doubts.add(f"ignored the meter {token[2:20]}", self._next_bar or self.bar)
        elif not self._passage.bars and (key := _KEY.fullmatch(token)):
            self.key = self.key or key[1]
