"""What the database knows of some bars of a piece."""

import bisect
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from chromadb_music.corpus.database import Snapshot, one_of

Row = dict[str, Any]


@dataclass
class Piece:
    facts: Row
    bars: list[Row]
    notes: list[Row]
    # Each change of chord or key.
    chords: list[Row]


@dataclass
class Excerpt:
    piece: Piece
    bars: list[Row]
    # The ticks of the chords to mark.
    marked: range = range(0)

    @property
    def notes(self) -> list[Row]:
        start, end = self.bars[0]["start_tick"], self.bars[-1]["end_tick"]
        return [note for note in self.piece.notes if note["start_tick"] < end and note["end_tick"] > start]

    @property
    def chords(self) -> list[Row]:
        """The one in force as the excerpt starts is named there again."""
        start, end = self.bars[0]["start_tick"], self.bars[-1]["end_tick"]
        first = max(bisect.bisect_right(self.piece.chords, start, key=lambda chord: chord["tick"]) - 1, 0)
        named = (chord for chord in self.piece.chords[first:] if chord["tick"] < end and chord["numeral"])
        return [chord | {"tick": max(chord["tick"], start)} for chord in named]

    @property
    def title(self) -> str:
        return f"{self.piece.facts['composer']}: {self.piece.facts['title']}"

    @property
    def sources(self) -> str:
        analyst = self.piece.facts["analyst"]
        sentence = f"Numerals from the labels ({analyst})" if analyst else "The numerals are a model's estimates"
        is_spelled = all(note["is_spelled"] for note in self.notes)
        return sentence + ("." if is_spelled else "; spelling is estimated and rhythm rounded.")


def pieces_of(snapshot: Snapshot, piece_ids: Collection[int]) -> dict[int, Piece]:
    def by_piece(view: str, sql: str) -> dict[int, list[Row]]:
        found = defaultdict(list)
        for row in snapshot.rows(sql.format(snapshot.for_pieces(view, piece_ids))):
            found[row["piece_id"]].append(row)
        return found

    bars = by_piece("_every_bar", "select *, number as bar from {} order by start_tick")
    chords = by_piece("_chord_ticks", "from {} order by tick")
    notes = by_piece(
        "note_events",
        "select own.*, start_tick + round(duration * ppq)::bigint as end_tick from {} as own join pieces "
        "using (piece_id) where not is_percussion and duration > 0 order by start_tick, pitch, duration",
    )
    facts = snapshot.rows(
        "select piece_id, ppq, composer, piece_titles.title, analyst from pieces join piece_titles using (piece_id) "
        f"join _chord_sources using (piece_id) where piece_id in {one_of(piece_ids)}"
    )
    return {(one := row["piece_id"]): Piece(row, bars[one], notes[one], chords[one]) for row in facts}


def around(piece: Piece, first_place: float, last_place: float) -> Excerpt:
    """The bars of the chords that start from one place to another, with a bar on either side."""
    ticks = [chord["tick"] for chord in piece.chords] + [piece.bars[-1]["end_tick"]]
    placed = [(chord["place"], index) for index, chord in enumerate(piece.chords) if chord["place"] is not None]
    first, last = (max((i for at, i in placed if at <= place), default=0) for place in (first_place, last_place))
    starts = [bar["start_tick"] for bar in piece.bars]
    before, after = (bisect.bisect_right(starts, ticks[index]) for index in (first, last))
    return Excerpt(
        piece, piece.bars[max(before - 2, 0) : after + 1], range(ticks[first], ticks[min(last + 1, len(ticks) - 1)])
    )
