"""The columns of a table of notes: their headings, and the SQL that reads and checks each cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from chromadb_music.corpus.database import identifier
from chromadb_music.ingest import MAX_BEATS

# It holds 256th notes, triplets, quintuplets and septuplets exactly.
PPQ = 20_160
# The first that a table has is used. Those of partitura and of the DCML come first, since their `duration` is another.
HEADINGS = {
    "onset": ("onset_quarter", "quarterbeats_all_endings", "quarterbeats", "onset"),
    "duration": ("duration_quarter", "duration_qb", "duration"),
    "pitch": ("midi", "midi_pitch", "pitch"),
    "piece": ("piece", "piece_id"),
    "meter": ("meter", "metre", "time_signature", "timesig"),
    "fifths": ("fifths", "tpc"),
    **{
        name: (name,)
        for name in (
            *("composer", "track", "staff", "voice", "name", "velocity", "is_percussion", "is_spelled"),
            *("ts_beats", "ts_beat_type", "duration_beat", "step", "alter"),
        )
    },
}
NEEDED = ("onset", "duration", "pitch")
_SECONDS = re.compile(r"(?:^|_)(?:s|secs?|seconds?|ms|millis(?:econds)?|time)$")
_THOUSANDS = r"[1-9]\d{0,2}[.,]\d{3}"
_WHOLE_NUMBERS = {"pitch": (0, 127), "track": (0, 65_535), "staff": (0, 999), "voice": (0, 999), "velocity": (1, 127)}
_NUMERIC = re.compile(r"U?(?:TINY|SMALL|BIG|HUGE)?INT(?:EGER)?$|FLOAT|DOUBLE|DECIMAL")
_BLANKS = ("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", r"\N")
_TRUTHS = {"true": ("true", "1", "1.0", "yes", "y", "t"), "false": ("false", "0", "0.0", "no", "n", "f")}


@dataclass(frozen=True)
class Check:
    heading: str
    # SQL.
    is_bad: str
    advice: str


class Columns:
    """Raises ValueError, with the message, if the table lacks a column that is needed."""

    def __init__(self, types: Mapping[str, str], relation: str) -> None:
        self._types, self._relation = types, relation
        spelled = {re.sub(r"[\W_]+", "_", heading.casefold()).strip("_"): heading for heading in reversed(list(types))}
        self.headings = {
            column: spelled[found[0]]
            for column, names in HEADINGS.items()
            if (found := [name for name in names if name in spelled])
        }
        if lacking := [column for column in NEEDED if column not in self.headings]:
            timed = [heading for name, heading in spelled.items() if _SECONDS.search(name) and lacking != ["pitch"]]
            raise ValueError(
                f"there is no column {' or '.join(lacking)}"
                + (f", and times in seconds, as in {timed[-1]}, have no beats" if timed else "")
                + ". A table of notes needs onset and duration in quarter notes, and pitch as a MIDI number"
            )
        self.unused = [heading for heading in types if heading not in self.headings.values()]
        self.checks: list[Check] = []
        # SQL for each value.
        self.values = {name: self._whole(name, *limits) for name, limits in _WHOLE_NUMBERS.items()}
        self.values |= {"tick": self._ticks("onset", -64), "ticks": self._ticks("duration", 0)}
        self.values["channel"] = f"if({self._truth('is_percussion')}, 9, 0)"
        self.values["fifths"] = f"if(coalesce({self._truth('is_spelled')}, true), {self._spelling()}, null)"
        self.values |= {"piece": self._cell("piece"), "composer": self._text("composer"), "meter": self._meter()}
        piece = self._cell("piece")
        is_blank = f"{piece} is null" + f" or {piece}::varchar = ''" * self._is_text("piece")
        self._check("piece", is_blank, "give every note its piece")

    def _check(self, column: str, is_bad: str, advice: str) -> None:
        if column in self.headings:
            self.checks.append(Check(self.headings[column], is_bad, advice))

    def _is_text(self, column: str) -> bool:
        return not _NUMERIC.match(self._types.get(self.headings.get(column, ""), "DOUBLE"))

    def _cell(self, column: str) -> str:
        return identifier(self.headings[column]) if column in self.headings else "null::integer"

    def _text(self, column: str) -> str:
        text = f"trim({self._cell(column)}::varchar)"
        return f"if({text} in {_BLANKS}, null, {text})"

    def _given(self, column: str) -> str:
        """Null for an empty cell, which in a data frame is NaN."""
        return self._text(column) if self._is_text(column) else f"nullif({self._cell(column)}::double, 'nan')"

    def _number(self, column: str) -> str:
        if not self._is_text(column):
            return self._given(column)
        text = f"replace(replace({self._cell(column)}::varchar, ',', '.'), '−', '-')"
        above, below = (f"try_cast(split_part({text}, '/', {place}) as double)" for place in (1, 2))
        fraction = f"if(regexp_full_match({text}, '[^/]+/[^/]+'), {above} / nullif({below}, 0), null)"
        return f"coalesce(try_cast({text} as double), {fraction})"

    def _whole(self, column: str, least: int, most: int) -> str:
        number = self._number(column)
        is_empty = "false" if column in NEEDED else f"{self._given(column)} is null"
        is_good = f"coalesce({number} between {least} and {most} and {number} = floor({number}), false)"
        meaning = ", where 60 is middle C, and leave rests out" * (column == "pitch")
        self._check(column, f"not ({is_empty} or {is_good})", f"write a whole number from {least} to {most}{meaning}")
        return f"try_cast({number} as integer)"

    def _ticks(self, column: str, least: int) -> str:
        """0.333 and 0.33 are a third."""
        number = self._number(column)
        advice = f"write quarter notes from {least} to {MAX_BEATS:,}, such as 1.5 or 1/3, and not seconds"
        self._check(column, f"not coalesce({number} between {least} and {MAX_BEATS}, false)", advice)
        if self._is_text(column):
            self._check(column, self._may_be_thousands(column), "write numbers with no mark between thousands")

        def is_near(parts: int, within: float) -> str:
            return f"abs({number} * {parts} - round({number} * {parts})) < {within * parts}"

        return (
            f"try_cast(case when {is_near(48, 0.00075)} then round({number} * 48) * {PPQ // 48} "
            f"when {is_near(100, 1e-6)} and {is_near(6, 0.0068)} then round({number} * 6) * {PPQ // 6} "
            f"else {number} * {PPQ} end as bigint)"
        )

    def _may_be_thousands(self, column: str) -> str:
        """1,200 is a decimal only in a column with others such as 0,5, and in such a column 1.200 is none."""
        cell = self._text(column)
        is_open = f"regexp_full_match({cell}, '{_THOUSANDS}')"
        has_commas = f"(select coalesce(bool_or(contains({cell}, ',') and not {is_open}), false) from {self._relation})"
        return f"coalesce({is_open} and contains({cell}, '.') = {has_commas}, false)"

    def _truth(self, column: str) -> str:
        if self._types.get(self.headings.get(column, ""), "BOOLEAN") == "BOOLEAN":
            return f"{self._cell(column)}::boolean"
        cases = (f"when lower({self._text(column)}) in {words} then {truth}" for truth, words in _TRUTHS.items())
        truth = f"case {' '.join(cases)} end"
        self._check(column, f"{self._text(column)} is not null and {truth} is null", "write true or false")
        return truth

    def _spelling(self) -> str:
        column = next((name for name in ("fifths", "name", "step") if name in self.headings), "fifths")
        pitch, fifths = self.values["pitch"], self._number("fifths")
        if column != "fifths":
            name = self._text(column)
            # A hyphen is a flat, as in music21's B-4, except in the lowest octave, C-1.
            sharps = f"length(regexp_replace(replace({name}[2:], 'x', '##'), '[^#♯]', '', 'g'))"
            flats = f"length(regexp_replace({name}[2:], if({pitch} < 12, '[^b♭]', '[^b♭-]'), '', 'g'))"
            alteration = f"coalesce({self._number('alter')}, 0)" if column == "step" else f"{sharps} - {flats}"
            is_name = f"regexp_full_match({name}, '[A-Ga-g][#♯xb♭♮-]*[0-9]?')"
            fifths = f"if({is_name}, instr('FCGDAEB', upper({name}[1])) - 2 + 7 * ({alteration}), null)"
        fits = f"coalesce({fifths} between -15 and 19 and (7 * {fifths} - {pitch}) % 12 = 0, false)"
        example = "a place on the line of fifths, such as 6 for F#" if column == "fifths" else "a name such as F#4"
        self._check(column, f"{self._given(column)} is not null and not {fits}", f"write {example} that fits the pitch")
        return f"try_cast({fifths} as integer)"

    def _meter(self) -> str:
        """partitura tells the beat, but not the bar, unless it is asked for its time signatures."""
        if "meter" in self.headings:
            return f"{self._cell('meter')}::varchar"
        if {"ts_beats", "ts_beat_type"} <= self.headings.keys():
            return f"{self._cell('ts_beats')} || '/' || {self._cell('ts_beat_type')}"
        below = f"try_cast(4 * {self._number('duration_beat')} / nullif({self._number('duration')}, 0) as integer)"
        return f"case {below} when 2 then '2/2' when 4 then '4/4' when 8 then '6/8' when 16 then '12/16' end"

    @property
    def states_meter(self) -> bool:
        return bool({"meter", "ts_beats"} & self.headings.keys())


def meter_in(text: str | None) -> tuple[int, int] | None:
    """None for an empty cell. Raises ValueError."""
    text = (text or "").strip().lstrip("'")
    if text in _BLANKS:
        return None
    meter = re.fullmatch(r"([1-9]\d{0,8}) ?/ ?([1-9]\d{0,2})", {"C": "4/4", "C|": "2/2"}.get(text, text))
    if not meter or int(meter[2]) > 128:
        raise ValueError(text)
    return int(meter[1]), int(meter[2])
