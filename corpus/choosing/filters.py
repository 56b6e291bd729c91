"""Chooses the pieces that fit a filter."""

import re
from collections import Counter
from dataclasses import dataclass

from chromadb_music.corpus.choosing.conditions import Condition, conditions_of
from chromadb_music.corpus.choosing.known_composers import directory
from chromadb_music.corpus.database import Connection, Database, Part, go_quick, is_current, shortcuts
from chromadb_music.corpus.outcomes import CorpusError, OutdatedError, UsageError
from chromadb_music.corpus.views import Chain
from chromadb_music.ingest import counted

_LISTED = 12
_YEARS = {
    "year": "select piece_id, year from pieces",
    "composer_year": "select piece_id, floor(lives.year) as year from pieces join ({years}) as lives using (composer)",
}


@dataclass(frozen=True)
class Choice:
    pieces: set[int]
    # On the pieces of which a condition could not be asked.
    notes: list[str]


def choose_part(database: Database, text: str) -> Database:
    with database.reading() as connection:
        if not is_current(connection):
            raise OutdatedError(database.path)
        go_quick(connection)
        choice = Chooser(connection, "pieces", "file").choose(text)
        whole_text = f"{database.part.filter},{text}" if database.part else text
        return database.restricted(Part.create(connection, whole_text, choice.pieces, choice.notes))


def with_piece(database: Database, piece_id: int) -> Database:
    """A part, and one more piece of the whole corpus."""
    assert database.part
    piece_ids = {piece_id, *(row["piece_id"] for row in database.rows("select piece_id from pieces"))}
    with database.reading() as connection:
        return database.restricted(Part.create(connection, database.part.filter, piece_ids, []))


class Chooser:
    """Chooses among the pieces of a table or view; `noun` names one of them in messages."""

    def __init__(self, connection: Connection, among: str, noun: str) -> None:
        self._connection, self._noun = connection, noun
        self._composers: dict[int, str] = dict(connection.execute(f"select piece_id, composer from {among}").fetchall())
        self._has_tags = False

    def choose(self, text: str) -> Choice:
        conditions = conditions_of(text)
        answers = [self._answer(condition) for condition in conditions]
        chosen = set(self._composers)
        for place, (condition, (fitting, _)) in enumerate(zip(conditions, answers, strict=True)):
            if not chosen & fitting:
                earlier = ",".join(other.text for other in conditions[:place])
                fault = f"{len(chosen):,} fit {earlier}, but none of them fits {condition.text}." if place else ""
                undated = self._lack_note(condition, chosen & answers[place][1])
                raise CorpusError(" ".join(filter(None, [f"No {self._noun} fits {text}.", fault, undated])))
            chosen &= fitting
        notes = []
        for place, (condition, (_, lacking)) in enumerate(zip(conditions, answers, strict=True)):
            others = (fitting for other, (fitting, _) in enumerate(answers) if other != place)
            notes.append(self._lack_note(condition, lacking.intersection(*others)))
        return Choice(chosen, list(dict.fromkeys(filter(None, notes))))

    def _answer(self, condition: Condition) -> tuple[set[int], set[int]]:
        """The pieces that fit, and those that have no value at all."""
        values = self._values(condition.tag)
        wanted = self._years(condition, values) if condition.tag in _YEARS else self._spelled(condition, values)
        fitting = set[int]().union(*(values[value] for value in wanted))
        everyone = set(self._composers)
        return everyone - fitting if condition.is_negated else fitting, everyone.difference(*values.values())

    def _values(self, tag: str) -> dict[str, set[int]]:
        """Each value with its pieces, the commonest first."""
        if tag in _YEARS:
            years = _YEARS[tag].format(years=Chain.of().query("_composer_years", {}))
            return self._grouped(f"select piece_id, year::int::varchar as value from ({years})")
        if tag == "composer":  # also of a file that could not be read
            return self._grouped("select piece_id, composer as value from pieces")
        if not self._has_tags:
            self._connection.execute("create temp table tags as from piece_tags")
            self._has_tags = True
        values = self._grouped("from tags where tag = ?", tag)
        if tag == "mode":  # a duplicate is analysed in a part that lacks the piece which it repeats
            repeats = "select piece_id, 'analysed' as status from main.piece_status where status = 'duplicate'"
            keys = self._step("_analysed", {"piece_status": repeats})
            values = self._grouped(
                f"from tags where tag = 'mode' union all by name select piece_id, mode as value from ({keys})"
            )
        if not values and tag == "texture":
            lines = self._step("_single_lines", {})
            texture = f"if(piece_id in (select piece_id from ({lines})), 'monophonic', 'polyphonic')"
            values = self._grouped(f"select piece_id, {texture} as value from pieces where pitched_notes > 0")
        if not values:
            tags = [name for (name,) in self._connection.execute("select distinct tag from tags order by 1").fetchall()]
            known = ", ".join(dict.fromkeys([*tags, *_YEARS, "texture"]))
            raise CorpusError(f"No {self._noun} has the tag {tag!r}. There are: {known}.")
        return values

    def _step(self, name: str, replace: dict[str, str]) -> str:
        """A query for a private step, from the caches that are full."""
        chain = Chain.of()
        unaffected = {
            step: rows for step, rows in shortcuts(self._connection).items() if chain.reads(step).isdisjoint(replace)
        }
        return chain.query(name, unaffected | replace)

    def _grouped(self, rows: str, *parameters: str) -> dict[str, set[int]]:
        groups = self._connection.execute(
            f"select value, list(piece_id) from ({rows}) where value is not null group by 1 order by count(*) desc, 1",
            parameters,
        ).fetchall()
        return {value: found for value, pieces in groups if (found := self._composers.keys() & pieces)}

    @staticmethod
    def _years(condition: Condition, values: dict[str, set[int]]) -> list[str]:
        wanted = []
        for word in condition.values:
            if not (span := re.fullmatch(r"(\d{3,4})|(\d{3,4})?\s*[-–]\s*(\d{3,4})?", word)):
                raise UsageError(
                    f"{condition.tag}={word} is not a year or a span such as 1890-1902; >= and <= work too."
                )
            first, last = int(span[1] or span[2] or 0), int(span[1] or span[3] or 9999)
            wanted += [year for year in values if first <= int(year) <= last]
        return wanted

    def _spelled(self, condition: Condition, values: dict[str, set[int]]) -> list[str]:
        """The stored values that the condition means."""
        if condition.unparted in values:
            return [condition.unparted]
        tag, wanted = condition.tag, []
        for word in condition.values:
            # Names are compared without their punctuation, so "! Bach" would find Bach.
            if word not in values and re.match(r"[!<>~^¬≠-]", word):
                raise UsageError(f"{condition.text!r} is not understood. To leave something out, write {tag}!=VALUE.")
            known = self._known_name(word) if tag == "composer" else word
            spellings = {spelling.casefold() for spelling in (word, word + "s" * (tag == "decade"), known)}
            fits = [word] if word in values else [value for value in values if value.casefold() in spellings]
            namesakes = [value for value in values if value.casefold().endswith(f" {word.casefold()}")]
            fits = fits or (namesakes if tag == "composer" and len(namesakes) == 1 else [])
            if not fits:
                commonest = ", ".join(list(values)[:_LISTED])
                raise CorpusError(f"No {self._noun} has {tag}={word}. The commonest are: {commonest}.")
            wanted += fits
        return wanted

    def _known_name(self, typed: str) -> str:
        return directory(self._connection).composer(typed).name

    def _lack_note(self, condition: Condition, pieces: set[int]) -> str:
        if not pieces:
            return ""
        counts = Counter(self._composers[piece] for piece in pieces)
        most = ", ".join(f"{name} ({counts[name]:,})" for name in sorted(counts, key=lambda n: (-counts[n], n))[:3])
        fate = "Kept" if condition.is_negated else "Left out"
        hint = " composer_year= goes by the composer's dates instead." * (condition.tag == "year")
        return (
            f"{fate} for having no {condition.tag}: {counted(len(pieces), self._noun)}, "
            f"{'most ' * (len(counts) > 3)}by {most}.{hint}"
        )
