"""What lets the page open composers and pieces: the datasets and the music, packed."""

import json
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

from chromadb_music.report.page.analysis import PackedAnalysis, pack_analysis
from chromadb_music.report.page.datasets import CONTENT_QUERIES, MOST_FRAMES, QUERIES, dataset, packed
from chromadb_music.report.page.music import PackedMusic, pack_music
from chromadb_music.report.sections import FEWEST_FOR_AN_INTERVAL, SOLID_LENGTH, kind_of
from chromadb_music.report.tables import Source

_NEEDS_UPGRADE = (
    "This database is from an earlier release. `chromadb config` upgrades it, and the page can "
    "then open composers and pieces."
)


class Explorable(NamedTuple):
    # By the id of the element that holds each.
    packed: dict[str, str]
    # Sentences on what was left out.
    limits: list[str]


def start_exploring(source: Source, contents: bool, pool: Executor) -> Callable[[], Explorable]:
    """Queues the queries, and returns the call that waits for them."""
    if not source.snapshot.is_current:
        return lambda: Explorable({}, [_NEEDS_UPGRADE])
    queries = QUERIES | CONTENT_QUERIES if contents else QUERIES
    # The music takes longest, so it goes first, after the list that it needs.
    pieces = pool.submit(dataset, source, queries["pieces"])
    packing = pool.submit(lambda: _music(source, pieces.result()["columns"], contents))
    sets = {name: pieces if name == "pieces" else pool.submit(dataset, source, sql) for name, sql in queries.items()}

    def finish() -> Explorable:
        music, analysis = packing.result()
        limits = _limits(source, contents, len(pieces.result()["columns"]["piece_id"]), music, analysis)
        data: dict[str, Any] = {"sets": {name: future.result() for name, future in sets.items()}}
        data |= {"index": music.index, "bars": music.bars, "settings": source.settings}
        data |= {"analysts": analysis.analysts, "homes": analysis.homes, "pieces": source.summary()["pieces"]}
        names = data["sets"]["codewords"]["columns"]["chord_name"]
        data["kinds"] = [kind_of(codeword, name) for codeword, name in enumerate(names)]
        data["fewestForInterval"] = FEWEST_FOR_AN_INTERVAL
        data["find"] = source.command("find PATTERN").split("PATTERN", 1)
        data |= {"fit": source.fit("pieces"), "limits": limits, "solidLength": SOLID_LENGTH}
        text = json.dumps(data, separators=(",", ":"))
        return Explorable({"data": packed(text.encode()), "music": music.frames, "analysis": analysis.packed}, limits)

    return finish


def _music(source: Source, listed: dict[str, list[int]], contents: bool) -> tuple[PackedMusic, PackedAnalysis]:
    music = pack_music(source, listed["piece_id"], listed["tokens"]) if contents else PackedMusic()
    return music, pack_analysis(source, listed, set(music.index))


def _limits(source: Source, contents: bool, listed: int, music: PackedMusic, analysis: PackedAnalysis) -> list[str]:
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
    if len(analysis.analysts) < len(music.index):
        limits.append(
            f"To be written quickly, it has chords and local keys for only {len(analysis.analysts):,} pieces. "
            f"{telling} All have them after `chromadb config --cache-chords`"
        )
    return limits
