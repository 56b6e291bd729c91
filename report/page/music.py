"""The frames of the pieces, packed for the page."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chromadb_music.corpus.database import one_of
from chromadb_music.corpus.searches import NAMED_SEARCHES, pattern_of
from chromadb_music.harmony import QUALITIES
from chromadb_music.report.page.datasets import MOST_FRAMES, packed
from chromadb_music.report.sections import has_local_keys
from chromadb_music.report.tables import Source

# Unless they are cached, chords and local keys are found for no more frames than take a second or two.
_FRAMES_WITH_CHORDS = 60_000


@dataclass
class PackedMusic:
    # Four runs of 16-bit numbers, one of each to a frame: the codeword under its shift, bars advanced, the beat, and
    # the place in `chords`. A fifth has the token, unless that is just the codeword shifted.
    frames: str = packed(b"")
    # By piece_id: where its frames start in a run, its first frame, and its first bar's place.
    index: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    # By piece_id: a score's bar numbers, and the frames at which a local key starts.
    bars: dict[int, list[str]] = field(default_factory=dict)
    keys: dict[int, list[tuple[int, str]]] = field(default_factory=dict)
    # Each numeral with its chord's name. The first stands for none.
    chords: list[tuple[str, str]] = field(default_factory=lambda: [("", "")])
    # What may be typed into the search box for one chord, each with its places in `chords`.
    terms: dict[str, list[int]] = field(default_factory=dict)


def pack_music(source: Source, piece_ids: list[int], lengths: list[int]) -> PackedMusic:
    """The pieces come in the order in which they deserve a place."""
    held = _within(piece_ids, lengths, MOST_FRAMES)
    if not held:
        return PackedMusic()
    is_local = source.settings["transpose"] and source.settings["transpose_to"] == "local"
    keys = "local_keys using (piece_id, frame)" if is_local else "piece_keys using (piece_id)"
    shift = "(tonic + 3 * (mode = 'minor')::int) % 12" if source.settings["transpose"] else "0"
    chosen = f"where piece_id in {one_of(held)}"
    words = _arrays(
        source, f"select piece_id, frame, codeword + 4096 * ({shift}) as word from codewords join {keys} {chosen}"
    )
    places = _arrays(
        source,
        f"select piece_id, frame, bar_ordinal, least(round(beat * 100), 65535)::int as beat from "
        f"frame_positions {chosen}",
    )
    starts = np.flatnonzero(np.diff(words["piece_id"], prepend=-1))
    advances = np.diff(places["bar_ordinal"], prepend=0)
    advances[starts] = 0
    music = PackedMusic()
    for start in starts.tolist():
        music.index[int(words["piece_id"][start])] = (
            start,
            int(words["frame"][start]),
            int(places["bar_ordinal"][start]),
        )
    for row in source.rows(f"select piece_id, list(number order by ordinal) as numbers from bars {chosen} group by 1"):
        music.bars[row["piece_id"]] = row["numbers"]

    keyed = held if has_local_keys(source) else _within(piece_ids, lengths, _FRAMES_WITH_CHORDS)
    runs = [words["word"], advances, places["beat"], _chords(source, keyed, music, len(advances))]
    if source.settings["vocabulary"] == "chords":
        runs.append(_arrays(source, f"select codeword from tokens {chosen}")["codeword"])
    music.frames = packed(np.concatenate(runs).astype("<u2").tobytes())
    return music


def _chords(source: Source, piece_ids: list[int], music: PackedMusic, frames: int) -> NDArray[np.int64]:
    """Fills in the keys and the list of chords, and gives each frame's place in that."""
    runs = (
        "_chord_runs" if source.snapshot.is_cached("chords") else source.snapshot.for_pieces("_chord_runs", piece_ids)
    )
    chosen = f"from {runs} inner join _spelled_keys using (key_id, mode) where piece_id in {one_of(piece_ids)}"
    for row in source.rows(
        f"select piece_id, first_frame, key_name {chosen} "
        "qualify key_name is distinct from lag(key_name) over (partition by piece_id order by ordinal) order by all"
    ):
        music.keys.setdefault(row["piece_id"], []).append((row["first_frame"], row["key_name"]))
    names = (
        "select *, row_number() over (order by numeral, chord_name) as place from (select distinct numeral, "
        f"chord_name {chosen})"
    )
    music.chords += [(row["numeral"], row["chord_name"]) for row in source.rows(f"{names} order by place")]
    music.terms = _terms(source, f"(select * {chosen}) inner join ({names}) using (numeral, chord_name)")
    found = _arrays(
        source,
        "select piece_id, unnest(range(first_frame, first_frame + frames)) as frame, place "
        f"from (select * {chosen}) inner join ({names}) using (numeral, chord_name)",
    )
    offsets = {piece_id: start - first for piece_id, (start, first, _) in music.index.items()}
    ids, which = np.unique(found["piece_id"], return_inverse=True)
    places = np.zeros(frames, np.int64)
    places[np.array([offsets[piece_id] for piece_id in ids.tolist()], np.int64)[which] + found["frame"]] = found[
        "place"
    ]
    return places


def _terms(source: Source, runs: str) -> dict[str, list[int]]:
    """Numerals, chord symbols and the names of single chords."""
    endings = {quality.quality_id: quality.symbol for quality in QUALITIES.values() if not quality.degree}
    named = {name: steps[0] for name in NAMED_SEARCHES if len(steps := pattern_of(name).steps) == 1}
    fitting = ", ".join(f"if({step.condition}, '{name.replace('-', ' ')}', null)" for name, step in named.items())
    terms: dict[str, set[int]] = defaultdict(set)
    for row in source.rows(
        f"select distinct place, numeral, bare_numeral, chord_name, quality_id, [{fitting}] as names from {runs}"
    ):
        symbols = [row["chord_name"].split()[0] + endings[row["quality_id"]]] if row["quality_id"] in endings else []
        for term in filter(None, [row["numeral"], row["bare_numeral"], *symbols, *row["names"]]):
            terms[term].add(row["place"])
    return {term: sorted(terms[term]) for term in sorted(terms, key=lambda term: (len(term), term))}


def _within(piece_ids: list[int], lengths: list[int], frames: int) -> list[int]:
    chosen = []
    for piece_id, length in zip(piece_ids, lengths, strict=True):
        if length <= frames:
            chosen.append(piece_id)
            frames -= length
    return chosen


def _arrays(source: Source, sql: str) -> dict[str, Any]:
    with source.snapshot.connected(sql) as connection:
        return connection.execute(f"{sql} order by piece_id, frame").fetchnumpy()
