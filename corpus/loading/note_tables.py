"""Stores the pieces of a table of notes. The whole table is checked first, and the notes never leave DuckDB."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import duckdb

from chromadb_music.corpus.database import Connection, dicts, identifier, insert, literal, one_of, transaction
from chromadb_music.corpus.loading.forgetting import forget, free_piece_id
from chromadb_music.corpus.loading.note_columns import PPQ, Check, Columns, meter_in
from chromadb_music.corpus.loading.note_sources import IN_MEMORY, open_notes
from chromadb_music.corpus.outcomes import CorpusError, IngestSummary
from chromadb_music.ingest import MAX_BEATS, MAX_NOTE_BEATS, MAX_NOTES_TIMES_BEAT_CHANGES, counted
from chromadb_music.ingest.catalogue import TableError
from chromadb_music.ingest.files import enclosing, is_gone

FORMAT = "table"
_PRIME = 2**31 - 1
# One number for all that a note says. Unlike DuckDB's hash, it is the same in every version.
_MIXED = (
    "((tick * 131 + pitch) * 1009 + channel + (ticks * 257 + coalesce(velocity, 64)) * 65537 "
    "+ coalesce(track, 0) * 7919 + coalesce(staff, 0) * 104729 + coalesce(voice, 0) * 1299709 "
    f"+ coalesce(fifths + 16, 0) * 15485863) % {_PRIME}"
)
_SUMS = {
    "notes": "count_if(ticks > 0)",
    "drums": "count_if(ticks > 0 and channel = 9)",
    "silent": "count_if(ticks = 0)",
    "held": "sum(ticks)",
    "written": "count_if(coalesce(staff, voice, fifths) is not null)",
    "squares": f"sum(mixed * mixed % {_PRIME})",
    "cubes": f"sum(mixed * mixed % {_PRIME} * mixed % {_PRIME})",
}
_NOTE = "piece_id, coalesce(track, 0), channel, pitch, coalesce(velocity, 64), tick + shift, ticks"


@dataclass
class _Piece:
    sums: Counter[str] = field(default_factory=Counter)
    first: int = MAX_BEATS * PPQ
    last: int = 0
    # Each meter with the tick of its first note, and of the note before.
    meters: list[tuple[int, int, tuple[int, int]]] = field(default_factory=list)

    @property
    def shift(self) -> int:
        """A pickup before 0 ends a full first bar."""
        bar = _bar_ticks(self.meters[0][2] if self.meters else (4, 4))
        return max(-(self.first // bar), 0) * bar

    def signatures(self) -> Iterator[tuple[int, int, int]]:
        """A meter starts at the barline before its first note, which may follow a rest."""
        start, meter = 0, self.meters[0][2] if self.meters else (4, 4)
        yield start, *meter
        for tick, before, following in self.meters[1:]:
            barline = tick + self.shift - (tick + self.shift - start) % _bar_ticks(meter)
            start, meter = barline if barline > before + self.shift else tick + self.shift, following
            yield start, *meter


def _bar_ticks(meter: tuple[int, int]) -> int:
    return 4 * PPQ * meter[0] // meter[1]


class NoteTable:
    def __init__(self, connection: Connection, given: Any, number: int) -> None:
        """Raises CorpusError, and stores nothing."""
        self._connection, self._name = connection, str(given) if isinstance(given, Path) else "The table of notes"
        self._pieces: dict[tuple[str | None, str | None], _Piece] = defaultdict(_Piece)
        with self._explained():
            self._source = open_notes(connection, given, f"chromadb_notes_{number}")
            types = {
                name: kind for name, kind, *_ in connection.execute(f"describe from {self._source.relation}").fetchall()
            }
            self._columns = columns = Columns(types, self._source.relation)
            values = ", ".join(f"{value} as {name}" for name, value in columns.values.items())
            is_bad = " or ".join(f"({check.is_bad})" for check in columns.checks)
            self._rows = f"(select {values}, {is_bad} as is_bad from {self._source.relation})"
            self._survey()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except TableError as error:
            raise CorpusError(str(error)) from None
        except (ValueError, duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException) as error:
            cause = " ".join(str(error).partition("\n\n")[0].split())[:400].rstrip(".")
            raise CorpusError(f"{self._name}: {cause}. Nothing was stored.") from None

    def _survey(self) -> None:
        sums = ", ".join(f"{value} as {name}" for name, value in _SUMS.items())
        groups = dicts(
            self._connection,
            f"select composer, piece::varchar as piece, meter, {sums}, min(tick) as first, max(tick + ticks) as last, "
            f"bool_or(is_bad) as is_bad from (select *, {_MIXED} as mixed from (select * replace (if(is_bad, 0, tick) "
            f"as tick, if(is_bad, 0, ticks) as ticks) from {self._rows})) "
            "group by composer, piece, meter order by first",
        )
        if not groups:
            raise ValueError("there are no rows")
        if any(group["is_bad"] for group in groups):
            self._refuse(self._columns.checks)
        for group in groups:
            piece = self._pieces[group["composer"], group["piece"]]
            piece.sums.update({name: int(group[name]) for name in _SUMS})
            piece.first, piece.last = min(piece.first, group["first"]), max(piece.last, group["last"])
            if meter := self._meter(group["meter"]):
                piece.meters.append((0, 0, meter))
        self._follow_meters()
        for (_, name), piece in self._pieces.items():
            beat = 4 * PPQ / max((meter[1] for *_, meter in piece.meters), default=4)
            is_long = piece.last + piece.shift > MAX_BEATS * beat or piece.sums["held"] > MAX_NOTE_BEATS * beat
            if is_long or len(piece.meters) * piece.sums["notes"] > MAX_NOTES_TIMES_BEAT_CHANGES:
                raise ValueError(f"the piece {name or ''} is over the limits. Are its times in quarter notes?")

    def _meter(self, text: str | None) -> tuple[int, int] | None:
        try:
            return meter_in(text)
        except ValueError:
            heading = self._columns.headings.get("meter") or self._columns.headings["ts_beats"]
            advice = "write a time signature such as 3/4, in a column of text so that a spreadsheet makes no date of it"
            self._refuse([Check(heading, f"{self._columns.values['meter']} = {literal(text)}", advice)])

    def _follow_meters(self) -> None:
        changing = {key: piece for key, piece in self._pieces.items() if len(piece.meters) > 1}
        if not changing:
            return
        for piece in changing.values():
            piece.meters = []
        names = one_of(name or "" for _, name in changing)
        for composer, name, tick, before, text in self._connection.execute(
            "select composer, piece::varchar, tick, lag(tick) over in_time, meter from (select composer, piece, tick, "
            f"max(meter) as meter from {self._rows} where coalesce(piece::varchar, '') in {names} group by all) "
            "window in_time as (partition by composer, piece order by tick) "
            "qualify meter is distinct from lag(meter) over in_time order by tick"
        ).fetchall():
            if (composer, name) in changing and (meter := meter_in(text)):
                changing[composer, name].meters.append((tick, before or 0, meter))

    def _refuse(self, checks: list[Check]) -> NoReturn:
        """Names the first bad row of each column."""
        faults = []
        for check in checks:
            cell = f"{identifier(check.heading)}::varchar"
            ((row, value, count),) = self._connection.execute(
                f"select min(row), arg_min_null(cell, row), count(*) from (select row_number() over () as row, {cell} "
                f"as cell, {check.is_bad} as is_bad from {self._source.relation}) where is_bad"
            ).fetchall()
            if count:
                shown, more = repr(value[:40]) if value else "empty", f" ({count:,} such rows)" * (count > 1)
                faults.append(
                    f"{self._name}, {self._source.place(row)}: {check.heading} is {shown}{more}; {check.advice}."
                )
        raise CorpusError("\n".join([*faults, "Nothing was stored."]))

    def store(self, composer: str | None, prune: bool, summary: IngestSummary) -> None:
        """`composer` takes the place of the column. A piece that is stored as it stands keeps its number."""
        connection, root = self._connection, self._source.root
        own = f"from pieces join piece_headers using (piece_id) where format = '{FORMAT}' and root = {literal(root)}"
        stored = {row["location"]: row for row in dicts(connection, own)}
        rows, new, signatures = [], [], list[dict[str, object]]()
        replaced, piece_id = [], free_piece_id(connection)
        for key, row in self._facts(composer):
            earlier, piece = stored.pop(row["location"], None), self._pieces[key]
            if earlier and (earlier["content_hash"], earlier["value"]) == (row["content_hash"], row["named_as"]):
                summary.unchanged += 1
                continue
            replaced += [earlier["piece_id"]] if earlier else []
            rows.append(row | {"piece_id": piece_id})
            marks = {"piece_id": piece_id, "shift": piece.shift, "is_written": bool(piece.sums["written"])}
            new.append({"composer": key[0], "piece": key[1]} | marks)
            names = ("tick", "numerator", "denominator")
            signatures += (
                {"piece_id": piece_id, "ordinal": ordinal} | dict(zip(names, one, strict=True))
                for ordinal, one in enumerate(piece.signatures())
            )
            piece_id += 1
        # Data frames come one after another, so a later one has lost no piece of an earlier one.
        missing = [row["piece_id"] for row in stored.values()] * (prune or root != IN_MEMORY)
        with transaction(connection):
            forget(connection, replaced + missing * prune)
            insert(connection, "pieces", rows)
            insert(connection, "time_signatures", signatures)
            header = {"ordinal": 0, "name": "composer"}
            insert(connection, "piece_headers", (row | header | {"value": row["named_as"]} for row in rows))
            if new:
                self._insert_notes(new)
        summary.added, summary.changed = summary.added + len(rows) - len(replaced), summary.changed + len(replaced)
        summary.removed += len(missing) * prune
        summary.missing += len(missing) * (not prune)
        summary.notices += self._notices()

    def _facts(self, composer: str | None) -> Iterator[tuple[tuple[str | None, str | None], dict[str, Any]]]:
        root = self._source.root
        stem = "notes" if root == IN_MEMORY else root.rpartition("/")[2].removesuffix(".gz").rsplit(".", 1)[0]
        namesakes = Counter(name for _, name in self._pieces)
        for key in sorted(self._pieces, key=lambda key: (key[0] or "", len(key[1] or ""), key[1] or "")):
            piece, title, named_as = self._pieces[key], key[1] or stem, composer or key[0] or stem
            owner = key[0] or named_as if namesakes[key[1]] > 1 else named_as * (root == IN_MEMORY)
            path = f"{owner}/" * bool(owner) + title
            facts = repr([sorted(piece.sums.items()), piece.last, list(piece.signatures())])
            yield (
                key,
                {
                    **{"root": root, "location": f"{root}/{path}", "path": path, "title": title, "format": FORMAT},
                    **{
                        "named_as": named_as,
                        "composer": named_as,
                        "ppq": PPQ,
                        "has_time_signature": True,
                        "movements": 1,
                    },
                    **dict.fromkeys(("unclosed_notes", "stray_note_offs", "out_of_range_notes"), 0),
                    "content_hash": hashlib.sha256(facts.encode()).hexdigest(),
                    "pitched_notes": piece.sums["notes"] - piece.sums["drums"],
                    "percussion_notes": piece.sums["drums"],
                    "length_ticks": piece.last + piece.shift,
                    "held_ticks": piece.sums["held"],
                },
            )

    def _insert_notes(self, new: list[dict[str, Any]]) -> None:
        connection = self._connection
        connection.execute(
            "create temp table chromadb_new "
            "(composer varchar, piece varchar, piece_id int, shift bigint, is_written bool)"
        )
        insert(connection, "chromadb_new", new)
        joined = (
            f"from {self._rows} as own join chromadb_new as new on own.composer is not distinct from new.composer "
            "and own.piece::varchar is not distinct from new.piece where ticks > 0"
        )
        connection.execute(f"insert into notes select {_NOTE} {joined}")
        if any(piece["is_written"] for piece in new):
            written = "nullif(staff, 0), nullif(voice, 0), fifths"
            connection.execute(f"insert into _written_notes select {_NOTE}, {written} {joined} and is_written")
        connection.execute("drop table chromadb_new")

    def _notices(self) -> list[str]:
        pieces, name = self._pieces.values(), self._name
        unmetered = sum(not (piece.meters and self._columns.states_meter) for piece in pieces)
        silent = sum(piece.sums["silent"] for piece in pieces)
        assumed = "with bars that suit its beats" if "duration_beat" in self._columns.headings else "in 4/4"
        return [
            *self._source.notices,
            *[f"{name}: {counted(unmetered, 'piece')} with no meter, read {assumed}."] * bool(unmetered),
            *[f"{name}: left out {counted(silent, 'note')} of no duration."] * bool(silent),
            *[f"{name}: did not use the columns {', '.join(self._columns.unused)}."] * bool(self._columns.unused),
        ]


def prune_tables(connection: Connection, roots: Collection[str]) -> int:
    """Removes the pieces of the tables under these paths that are gone, and counts them."""
    rows = connection.execute(
        f"select root, list(piece_id) from pieces where format = '{FORMAT}' group by 1"
    ).fetchall()
    gone = [
        one
        for root, some in rows
        if set(enclosing(root)) & set(roots) and root != IN_MEMORY and is_gone(root)
        for one in some
    ]
    with transaction(connection):
        forget(connection, gone)
    return len(gone)
