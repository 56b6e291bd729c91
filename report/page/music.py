"""The frames of the pieces, packed for the page."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chromadb_music.corpus.database import one_of
from chromadb_music.report.page.datasets import MOST_FRAMES, packed
from chromadb_music.report.tables import Source


@dataclass
class PackedMusic:
    # Three runs of 16-bit numbers, one of each to a frame: the codeword under its shift, bars advanced, and the beat.
    # A fourth has the token, unless that is just the codeword shifted.
    frames: str = packed(b"")
    # By piece_id: where its frames start in a run, its first frame, and its first bar's place.
    index: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    # By piece_id: a score's bar numbers.
    bars: dict[int, list[str]] = field(default_factory=dict)


def pack_music(source: Source, piece_ids: list[int], lengths: list[int]) -> PackedMusic:
    """The pieces come in the order in which they deserve a place."""
    held = within(piece_ids, lengths, MOST_FRAMES)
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

    runs = [words["word"], advances, places["beat"]]
    if source.settings["vocabulary"] == "chords":
        runs.append(_arrays(source, f"select codeword from tokens {chosen}")["codeword"])
    music.frames = packed(np.concatenate(runs).astype("<u2").tobytes())
    return music


def within(piece_ids: list[int], lengths: list[int], frames: int) -> list[int]:
    chosen = []
    for piece_id, length in zip(piece_ids, lengths, strict=True):
        if length <= frames:
            chosen.append(piece_id)
            frames -= length
    return chosen


def _arrays(source: Source, sql: str) -> dict[str, Any]:
    with source.snapshot.connected(sql) as connection:
        return connection.execute(f"{sql} order by piece_id, frame").fetchnumpy()
