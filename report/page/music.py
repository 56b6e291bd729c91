"""The frames of the pieces, packed for the page."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chromadb_music.corpus.database import one_of
from chromadb_music.report.page.datasets import MOST_FRAMES, packed
from chromadb_music.report.sections import QUICK_LOCAL_FRAMES, has_local_keys
from chromadb_music.report.tables import Source


@dataclass
class PackedMusic:
    # Three runs of 16-bit numbers, one of each to a frame: the codeword under its shift, bars advanced, and the beat.
    frames: str = packed(b"")
    # By piece_id: where its frames start in a run, its first frame, and its first bar's place.
    index: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    # By piece_id: a score's bar numbers, and the frames at which a local key starts.
    bars: dict[int, list[str]] = field(default_factory=dict)
    keys: dict[int, list[tuple[int, str]]] = field(default_factory=dict)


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
    music = PackedMusic(packed(np.concatenate([words["word"], advances, places["beat"]]).astype("<u2").tobytes()))
    for start in starts.tolist():
        music.index[int(words["piece_id"][start])] = (
            start,
            int(words["frame"][start]),
            int(places["bar_ordinal"][start]),
        )
    for row in source.rows(f"select piece_id, list(number order by ordinal) as numbers from bars {chosen} group by 1"):
        music.bars[row["piece_id"]] = row["numbers"]

    keyed = held if has_local_keys(source) else _within(piece_ids, lengths, QUICK_LOCAL_FRAMES)
    for row in source.rows(
        f"select piece_id, frame, key_name from {source.snapshot.for_pieces('local_keys', keyed)} where "
        f"piece_id in {one_of(keyed)} "
        "qualify key_name is distinct from lag(key_name) over (partition by piece_id order by frame) order by all"
    ):
        music.keys.setdefault(row["piece_id"], []).append((row["frame"], row["key_name"]))
    return music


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
