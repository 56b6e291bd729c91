"""Reads Humdrum line by line. All tokens of a line start together, however the spines were split or merged."""

import re
import statistics
from itertools import accumulate

from chromadb_music.ingest.formats.instruments import instrument_of
from chromadb_music.ingest.formats.kern.harmonies import SPINES, Harmonies
from chromadb_music.ingest.formats.kern.spines import MANIPULATORS, Spine, rearranged
from chromadb_music.ingest.formats.kern.tokens import event_of, meter_of
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL, Music
from chromadb_music.ingest.formats.notation import (
    ALTERNATIVES,
    Doubts,
    Passage,
    Time,
    bar_length,
    check_extent,
    continues_movement,
    decoded,
    is_meter,
    number_in,
    to_music,
)
from chromadb_music.ingest.limits import (
    MAX_SCORE_LINES,
    MAX_SCORE_NOTES,
    MAX_SCORE_SYMBOLS,
    OverLimitError,
    RefusedError,
    check_count,
)

_REFERENCE = re.compile(r"!!!([^!:\s][^:]{0,60}):(.*)")
_KEY = re.compile(r"\*([a-gA-G][#-]?:[a-z]*)")
_BAR_NUMBER = re.compile(r"=+(\d{1,9}[a-z]?)")
# Other ways to write notes. Any further kind of spine holds words, dynamics or analysis.
_UNREAD_NOTES = ("**mens", "**pitch", "**Tonh", "**semits", "**MIDI", "**fret")
_MOST_SPINES = 1000
_LONGEST_TOKEN = 2000
_DISAGREEMENT = "the spines disagree about time, and were lined up again,"


def read_kern(data: bytes) -> Music:
    headers: list[tuple[str, str]] = []
    doubts = Doubts()
    scores: list[_Score] = []
    # Where the header fields of the next score begin.
    unclaimed = 0
    text = decoded(data)
    check_count(text.count("\n"), MAX_SCORE_LINES, "lines in a score")
    check_count(sum(map(text.count, "\n\t ")), MAX_SCORE_SYMBOLS, "tokens in a score")
    for line in text.split("\n"):
        if line[:1] == "!":
            if reference := _REFERENCE.match(line):
                headers.append((reference[1], reference[2]))
        elif scores and scores[-1].spines and not (line.startswith("**") and scores[-1].starts_anew(line)):
            if line := line.strip():
                if not scores[-1].passage.bars:
                    scores[-1].passage.headers += headers[unclaimed:]
                unclaimed = len(headers)
                scores[-1].read(line)
        elif line.lstrip().startswith("**"):  # a file may hold several scores
            scores.append(_Score(line.split(), doubts))
        elif scores and "\t" in line.strip() and any(event_of(token).notes for token in line.split("\t")):
            doubts.add("left out lines that follow the end of all spines", scores[-1].bar)
    if not any(score.has_kern for score in scores):
        raise RefusedError("no **kern spine in the file")
    headers += [("key", score.key) for score in scores[:1] if score.key]
    instruments = (instrument for score in scores for instrument in score.instruments.values())
    return to_music([score.finish() for score in scores], headers, doubts, instruments)


class _Score:
    def __init__(self, kinds: list[str], doubts: Doubts) -> None:
        self._doubts = doubts
        self.passage = Passage()
        self._now: Time = 0
        self._full: Time = 0
        # A barline or meter stands where the next notes start, which only their line tells.
        self._next_bar: str | None = None
        self._after_barline = True
        self._next_meters: list[tuple[int, int]] = []
        self._bar_rests: list[Spine] = []
        self._notes_before_bar = 0
        self.instruments: dict[int, str | None] = {}
        self.key: str | None = None
        self.has_kern = False
        self._harmonies: Harmonies | None = None
        # The lowest staff is written first, but tracks count from the top.
        self._tracks = kinds.count("**kern")
        below = accumulate(kind == "**kern" for kind in kinds)
        self.spines = [self._start(kind, self._tracks - count) for kind, count in zip(kinds, below, strict=True)]

    @property
    def bar(self) -> str:
        bars = self.passage.bars
        return next((number for _, number in bars[:-4:-1] if number), str(max(len(bars), 1)))

    def starts_anew(self, line: str) -> bool:
        """Whether a line of ** opens another score though this one was never closed, or only names added spines."""
        return all(spine.kind for spine in self.spines) and all(token.startswith("**") for token in line.split())

    def read(self, line: str) -> None:
        if line[0] == "=":
            if self._bar_rests:
                self._fit_bar_rests()
            number = _BAR_NUMBER.match(line)
            self._next_bar, self._after_barline = number[1] if number else self._next_bar, True
            if line.count("=") > line.count("\t"):
                return
        tokens = line.split("\t")
        if len(tokens) != len(self.spines):
            tokens = [token for token in tokens if token]  # tabs may be doubled to line the columns up
            if len(tokens) != len(self.spines):
                if self._may_cost_notes(tokens):
                    self._doubts.add("a line has more or fewer tokens than there are spines", self.bar)
                if len(self.spines) > _MOST_SPINES:  # or each short line would cost as much as a full one
                    raise OverLimitError(f"more than the limit of {_MOST_SPINES:,} spines")
        if line[0] == "*":
            if self._harmonies:
                self._harmonies.interpret(self.spines, tokens)
            self.spines, ended = rearranged(self.spines, tokens, self._add_spine, self._interpret)
            self._close(ended)
        elif line[0] != "!":
            has_started = self._sound(tokens)
            if self._harmonies:
                self._harmonies.read(self.spines, tokens, self._now if has_started else None)

    def finish(self) -> Passage:
        self._close(self.spines)
        if self._harmonies:
            self._harmonies.close(self.passage.length)
            self.passage.marks = self._harmonies.marks
        titles = {name[:3]: value.strip() for name, value in reversed(self.passage.headers)}
        # A trio may be named by either field.
        named = [titles[name] for name in ("OMD", "OTL") if name in titles]
        self.passage.headings[0] = next(filter(continues_movement, named), titles.get("OMD", ""))
        self.passage.headers += [("key", self.key)] if self.key else []
        return self.passage

    def _may_cost_notes(self, tokens: list[str]) -> bool:
        """Of a line with too many or too few tokens."""
        if tokens[0][0] in "*=!":
            return not MANIPULATORS.isdisjoint(tokens) and set(tokens) != {"*-"}
        lacking, spare = self.spines[len(tokens) :], tokens[len(self.spines) :]
        return any(spine.kind == "**kern" for spine in lacking) or any(event_of(token).notes for token in spare)

    def _start(self, kind: str, track: int) -> Spine:
        self.has_kern |= kind == "**kern"
        if kind in SPINES:
            self._harmonies = self._harmonies or Harmonies()
        if kind in _UNREAD_NOTES:
            self._doubts.add(f"left out a {kind} spine, which starts", self.bar)
        return Spine(kind, track)

    def _add_spine(self, kind: str) -> Spine:
        self._tracks += kind == "**kern"
        return self._start(kind, self._tracks - (kind == "**kern"))

    def _close(self, spines: list[Spine]) -> None:
        if len({spine.end for spine in spines if not spine.is_resting}) > 1:
            self._doubts.add("the spines do not end together", self.bar)
        self.passage.length = max([self.passage.length, *(spine.end for spine in spines if spine.end is not None)])

    def _fit_bar_rests(self) -> None:
        """At a barline. A rest of the meter's length never lengthens a bar that has notes, such as a pickup."""
        resting, self._bar_rests = set(self._bar_rests), []
        ends = [spine.end for spine in self.spines if spine.end is not None and spine not in resting]
        if ends and self._notes_before_bar < len(self.passage.notes):
            for spine in resting:
                spine.end = min(max(ends), spine.end or 0)

    def _sound(self, tokens: list[str]) -> bool:
        """Whether any note or rest starts on the line."""
        struck = []
        for spine, token in zip(self.spines, tokens, strict=False):
            if token != "." and spine.kind == "**kern" and token[:1] not in "=!*":
                length, notes, doubt = event_of(token[:_LONGEST_TOKEN])
                doubt = "cut a token short" if len(token) > _LONGEST_TOKEN else doubt
                if doubt and not spine.is_alternative:
                    self._doubts.add(doubt, self._next_bar or self.bar)
                if length:
                    struck.append((spine, length, notes))
        if not struck:
            return False
        now = struck[0][0].end
        for spine, _, _ in struck:
            if spine.end != now or spine.joined_ends:
                now = None
        if now is None or now <= self._now:
            now = self._settle([spine for spine, _, _ in struck])
        self._now = now
        starts_bar = self._after_barline
        if starts_bar or self._next_meters:
            self._mark(now)
        heard = self.passage.notes
        for spine, length, notes in struck:
            spine.end, spine.is_resting = now + length, not notes or spine.is_alternative
            if spine.is_alternative:
                self.passage.silenced[ALTERNATIVES] += len(notes)
            elif notes:
                for channel, pitch, own_length, ties, fifths in notes:
                    written = spine.staff or spine.track + 1, spine.voice, fifths
                    heard.append((spine.track, channel or spine.channel, pitch, now, now + own_length, ties, written))
            elif starts_bar and length == self._full:
                self._bar_rests.append(spine)
        if len(heard) > MAX_SCORE_NOTES:
            check_extent(now, len(heard))
        return True

    def _settle(self, struck: list[Spine]) -> Time:
        """When a line starts whose spines are new, were just joined, or do not all end at one time."""
        if not self.passage.bars:
            return 0
        self._follow_joins(struck)
        timed = [spine for spine in struck if spine.end is not None]
        later = [spine.end for spine in timed if spine.end is not None and spine.end > self._now]
        barline = self.passage.bars[-1][0] + self._full
        if not later:
            now = min((s.end for s in self.spines if s.end is not None and s.end > self._now), default=self._now)
        else:
            now = barline if self._after_barline and barline in later else min(statistics.multimode(later))
        # A rest of the wrong length does no harm where the notes beside it agree on the time.
        witnesses = [spine for spine in timed if not spine.is_resting] or timed
        if any(spine.end != now for spine in witnesses):
            self._doubts.add(_DISAGREEMENT, self.bar)
        return now

    def _follow_joins(self, struck: list[Spine]) -> None:
        """A joined spine goes on where the other spines do, or else after its shortest voice."""
        others = {spine.end for spine in struck if not spine.joined_ends}
        for spine in struck:
            if ends := [end for end in spine.joined_ends if end > self._now]:
                self.passage.length = max(self.passage.length, ends[-1])
                barline = {self.passage.bars[-1][0] + self._full} if self._after_barline else set()
                agreed = [end for end in ends if end in others] or [end for end in ends if end in barline]
                spine.end = agreed[0] if agreed else ends[-1 if self._after_barline else 0]
            spine.joined_ends = ()

    def _mark(self, now: Time) -> None:
        passage = self.passage
        check_extent(now, len(passage.notes))
        if self._after_barline:
            passage.bars.append((now, self._next_bar))
            self._notes_before_bar = len(passage.notes)
        for above, below in self._next_meters:
            passage.meters.append((now, above, below))
            self._full = bar_length(above, below)
        self._next_bar, self._after_barline, self._next_meters = None, False, []

    def _interpret(self, spine: Spine, token: str) -> None:
        if token.startswith("*clef"):
            spine.channel = PERCUSSION_CHANNEL if token.startswith("*clefX") else 0
        elif token.startswith("*staff"):
            spine.staff = number_in(token[6:].partition("/")[0]) if token[6:7].isdecimal() else spine.staff
        elif token.startswith(("*S/", "*S-", "*Xstrophe")):
            self._start_strophe(spine, token[3:] if token.startswith("*S/") and token != "*S/fin" else None)
        elif token.startswith("*I"):
            # Codes such as *Ivioln and *ICvox, and names after a quotation mark.
            name = "voice" if token == "*Ibass" else re.sub(r"^\*I[CG]?", "", token)
            self.instruments[spine.track] = self.instruments.get(spine.track) or instrument_of(name)
        elif meter := meter_of(token):
            if is_meter(*meter):
                self._next_meters.append(meter)
            else:
                self._doubts.add(f"ignored the meter {token[2:20]}", self._next_bar or self.bar)
        elif not self.passage.bars and (key := _KEY.fullmatch(token)):
            self.key = self.key or key[1]

    def _start_strophe(self, spine: Spine, name: str | None) -> None:
        """Of a staff's readings, the first that is no ossia sounds."""
        spine.strophe = name
        spine.is_alternative = name == "ossia" or any(
            other.track == spine.track and name and other.strophe not in (None, name) and not other.is_alternative
            for other in self.spines[:_MOST_SPINES]
        )
