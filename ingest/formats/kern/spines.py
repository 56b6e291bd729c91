"""The spines of a Humdrum score, and the tokens that split, join, add, exchange and end them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import zip_longest

from chromadb_music.ingest.formats.notation import Time

MANIPULATORS = frozenset(["*v", "*-", "*^", "*+", "*x"])


@dataclass(slots=True, eq=False)
class Spine:
    kind: str
    track: int
    # When its latest note or rest ends; None until it has had one.
    end: Time | None = None
    # After a join, the ends of the voices that were joined. The next token may follow any of them.
    joined_ends: tuple[Time, ...] = ()
    is_resting: bool = True
    channel: int = 0
    # The name of its reading in a passage that has several, and whether another is the one that sounds.
    strophe: str | None = None
    is_alternative: bool = False
    # As *staff gives it; otherwise each track is a staff.
    staff: int = 0
    voice: int = 1


def rearranged(
    before: list[Spine], tokens: list[str], start: Callable[[str], Spine], interpret: Callable[[Spine, str], None]
) -> tuple[list[Spine], list[Spine]]:
    """The spines after a line of interpretations, and those that it ends. Other tokens go to `interpret`."""
    spines: list[Spine] = []
    ended = []
    exchanged = None
    merging = False
    for spine, token in zip_longest(before, map(str.strip, tokens[: len(before)]), fillvalue="*"):
        assert isinstance(spine, Spine)
        if token == "*v" and merging:
            _join(spines[-1], spine)
        elif token == "*-":
            ended.append(spine)
        elif token == "*^":
            spines += [spine, replace(spine)]
        elif token == "*+":
            spines += [spine, Spine("", 0)]
        elif token.startswith("**"):
            spines.append(start(token))
        elif token == "*x" and exchanged is not None:
            spines.append(spines[exchanged])
            spines[exchanged], exchanged = spine, None
        else:
            exchanged = len(spines) if token == "*x" else exchanged
            spines.append(spine)
            if token != "*" and spine.kind == "**kern":
                interpret(spine, token)
        merging = token == "*v"
    voices = Counter[int]()
    for spine in (spine for spine in spines if spine.kind == "**kern"):
        voices[spine.staff or spine.track + 1] += 1
        spine.voice = voices[spine.staff or spine.track + 1]
    return spines, ended


def _join(kept: Spine, other: Spine) -> None:
    ends = {end for spine in (kept, other) for end in (spine.end, *spine.joined_ends) if end is not None}
    kept.end, kept.joined_ends = max(ends, default=None), tuple(sorted(ends)[-8:]) if len(ends) > 1 else ()
    kept.is_resting &= other.is_resting
    if kept.strophe != other.strophe:
        kept.strophe, kept.is_alternative = None, False
