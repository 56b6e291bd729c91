"""What a comparison shuffles and resamples: only what could have been otherwise."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

UNITS = ("auto", "piece", "composer")
# With fewer, no two-sided p is as low as 0.05.
FEWEST_ARRANGEMENTS = 40
_MOST_DELETIONS = 500

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Design:
    """Units are shuffled between the sides, each within its stratum."""

    # For each piece.
    units: Integers
    # For each unit.
    is_first: NDArray[np.bool_]
    strata: Integers
    # For each unit, the part with which the jackknife leaves it out; and for each part, the stratum of the jackknife.
    parts: Integers
    part_strata: Integers
    # Composers who are shuffled whole; pieces that are shuffled; and the composers within whom units stay.
    whole_composers: int
    single_pieces: int
    shared_composers: int

    @property
    def can_reach_significance(self) -> bool:
        sizes, firsts = np.bincount(self.strata), np.bincount(self.strata, self.is_first).astype(int)
        arrangements = 1
        for size, first in zip(sizes.tolist(), firsts.tolist(), strict=True):
            arrangements = min(arrangements * math.comb(size, first), FEWEST_ARRANGEMENTS)
        return arrangements >= FEWEST_ARRANGEMENTS


def design_for(composers: Sequence[Hashable], is_first: Sequence[bool], unit: str) -> Design:
    """From each piece's composer and side."""
    pieces = list(enumerate(zip(composers, is_first, strict=True)))
    sides = Counter(composer for composer, _ in set(zip(composers, is_first, strict=True)))
    shared = {composer for composer, count in sides.items() if count == 2 and unit != "piece"}
    keys = [
        (composer, side, place if unit == "piece" or (unit == "auto" and composer in shared) else None)
        for place, (composer, side) in pieces
    ]
    units = list(dict.fromkeys(keys))
    strata = [(composer,) if composer in shared else () for composer, _, _ in units]
    parts, part_strata = _parts(units, strata)
    design = Design(
        units=_numbered(keys),
        is_first=np.array([side for _, side, _ in units]),
        strata=_numbered(strata),
        parts=parts,
        part_strata=part_strata,
        whole_composers=len({composer for composer, _, place in units if place is None and composer not in shared}),
        single_pieces=sum(place is not None for _, _, place in units),
        shared_composers=len(shared),
    )
    return design_for(composers, is_first, "piece") if unit == "auto" and not design.can_reach_significance else design


def _parts(
    units: Sequence[tuple[Hashable, bool, int | None]], strata: Sequence[tuple[Hashable, ...]]
) -> tuple[Integers, Integers]:
    """A part is a unit, or both halves of a composer, or in a large stratum a few pieces."""
    sizes = Counter[Hashable]((stratum, side) for (_, side, _), stratum in zip(units, strata, strict=True))
    # A unit that is alone in its cell shows no spread there, so it is held against the others that are alone.
    cells: list[Hashable] = [
        "halves" if stratum and place is None else (stratum, side) if sizes[stratum, side] > 1 else ("alone", side)
        for (_, side, place), stratum in zip(units, strata, strict=True)
    ]
    sizes, seen, parts = Counter(cells), Counter[Hashable](), []
    for (composer, _, place), cell in zip(units, cells, strict=True):
        most = max(2, math.ceil(sizes[cell] * _MOST_DELETIONS / len(units)))
        parts.append((cell, composer if place is None else seen[cell] % most))
        seen[cell] += 1
    return _numbered(parts), _numbered([cell for cell, _ in dict.fromkeys(parts)])


def _numbered(keys: Sequence[Hashable]) -> Integers:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
