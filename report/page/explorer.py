"""What lets the page open composers and pieces: the datasets and the music, packed."""

import json
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

from chromadb_music.harmony import key_of, pitch_class_of
from chromadb_music.report.page.datasets import CONTENT_QUERIES, MOST_FRAMES, QUERIES, dataset, packed
from chromadb_music.report.page.music import PackedMusic, pack_music
from chromadb_music.report.sections import FEWEST_FOR_AN_INTERVAL, SOLID_LENGTH, kind_of, whose_chords
from chromadb_music.report.tables import Source

_ANALYSTS = (
    "select piece_id, analyst, if(key_from <> 'metadata', keys.key_name, null) as home from _chord_sources "
    "inner join _analysed using (piece_id) left join _spelled_keys as keys on home_key_id = key_id "
    "where analyst is not null"
)
_NEEDS_UPGRADE = (
    "This database is from an earlier release. `chromadb config` upgrades it, and the page can "
    "then open composers and pieces."
)


class Explorable(NamedTuple):
    data: str
    music: str
    # Sentences on what was left out.
    limits: list[str]


def start_exploring(source: Source, contents: bool, pool: Executor) -> Callable[[], Explorable]:
    """Queues the queries, and returns the call that waits for them."""
    if not source.snapshot.is_current:
        return lambda: Explorable("", "", [_NEEDS_UPGRADE])
    queries = QUERIES | CONTENT_QUERIES if contents else QUERIES
    # The music takes longest, so it goes first, after the list that it needs.
    pieces = pool.submit(dataset, source, queries["pieces"])
    packing = pool.submit(lambda: _music(source, pieces.result()["columns"]) if contents else PackedMusic())
    sets = {name: pieces if name == "pieces" else pool.submit(dataset, source, sql) for name, sql in queries.items()}

    def finish() -> Explorable:
        music = packing.result()
        limits = _limits(source, contents, len(pieces.result()["columns"]["piece_id"]), music)
        data: dict[str, Any] = {"sets": {name: future.result() for name, future in sets.items()}}
        data |= {"index": music.index, "bars": music.bars, "keys": music.keys, "settings": source.settings}
        data |= {"chords": music.chords, "terms": music.terms, "whose": whose_chords(source)}
        keys = {*pieces.result()["columns"]["key_name"], *(name for some in music.keys.values() for _, name in some)}
        data["spellings"] = {name: _spellings(name) for name in sorted(keys)}
        names = data["sets"]["codewords"]["columns"]["chord_name"]
        data["kinds"] = [kind_of(codeword, name) for codeword, name in enumerate(names)]
        data["fewestForInterval"] = FEWEST_FOR_AN_INTERVAL
        labelled = source.rows(_ANALYSTS)
        data["analysts"] = {row["piece_id"]: row["analyst"] for row in labelled}
        data["homes"] = {row["piece_id"]: row["home"] for row in labelled if row["home"]}
        data |= {"fit": source.fit("pieces"), "limits": limits, "solidLength": SOLID_LENGTH}
        return Explorable(packed(json.dumps(data, separators=(",", ":")).encode()), music.frames, limits)

    return finish


def _spellings(key_name: str) -> dict[str, list[str] | list[int]]:
    key = key_of(key_name)
    return {"names": key.note_names, "scale": [*map(pitch_class_of, key.scale)]}


def _music(source: Source, listed: dict[str, list[int]]) -> PackedMusic:
    return pack_music(source, listed["piece_id"], listed["tokens"])


def _limits(source: Source, contents: bool, listed: int, music: PackedMusic) -> list[str]:
    total = source.summary()["pieces"]
    telling = "It keeps each composer's richest and poorest first."
    limits = [] if contents else ["The music of the pieces was left out of this page."]
    if listed < total:
        limits.append(f"The page lists {listed:,} of {total:,} pieces. {telling}")
    if contents and len(music.index) < total:
        limits.append(
            f"The page has room for {MOST_FRAMES:,} frames, and holds the music of {len(music.index):,} pieces. "
            f"{telling}"
        )
    if len(music.keys) < len(music.index):
        limits.append(
            f"To be written quickly, it has chords and local keys for only {len(music.keys):,} pieces. {telling} "
            "All have them after `chromadb config --cache-chords`"
        )
    return limits
