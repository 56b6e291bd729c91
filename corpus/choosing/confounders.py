"""What else differs between groups of pieces: their time, their meters and their file formats."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

# By the paper's trend, 30 years are worth 0.2 bits of entropy.
_YEARS_APART = 30
# The share of one group's pieces that would have to change for it to have the other's mix.
_MIXES_APART = 0.25
_NAMED = 2
_WHY = {
    "beats": "A frame is a beat, and longer beats hold more notes.",
    "formats": "Scores and MIDI files differ in ornaments, repeats and timing.",
}
# The aspect that a tag sets out to compare is no confounder.
_ABOUT = {"year": "year", "composer_year": "year", "decade": "year", "meter": "beats", "format": "formats"}

# A row of _group_backgrounds.
Background = Mapping[str, Any]


def in_brief(background: Background) -> dict[str, Any]:
    return {"year": background["year"], **{kind: _mix(background[kind]) for kind in ("meters", "formats")}}


def _mix(shares: Sequence[Mapping[str, Any]] | None) -> str:
    return ", ".join(
        f"{entry['name']} {entry['share']:.0%}" for entry in (shares or [])[:_NAMED] if entry["share"] >= 0.01
    )


def confounder_warnings(groups: Sequence[Background], tags: Collection[str]) -> Iterator[str]:
    """For each aspect, on the two groups that differ most."""
    meant = {_ABOUT.get(tag) for tag in tags}
    dated = sorted((group["year"], group["value"]) for group in groups if group["year"] is not None)
    if "year" not in meant and dated and dated[-1][0] - dated[0][0] >= _YEARS_APART:
        (early, first), (late, last) = dated[0], dated[-1]
        yield (
            f"Time may explain a difference: the typical year is {early:.0f} for {first} and {late:.0f} for {last}, "
            "and harmony grows richer with time."
        )
    for kind, label in (("beats", "Meter"), ("formats", "File format")):
        pairs = [(_apart(one[kind], other[kind]), one, other) for one, other in combinations(groups, 2)]
        if kind not in meant and pairs:
            apart, one, other = max(pairs, key=lambda pair: pair[0])
            if apart >= _MIXES_APART:
                yield (
                    f"{label} may explain a difference: {one['value']} has {_mix(one[kind])}, and {other['value']} "
                    f"has {_mix(other[kind])}. {_WHY[kind]}"
                )


def _apart(*mixes: Sequence[Mapping[str, Any]] | None) -> float:
    one, other = ({entry["name"]: entry["share"] for entry in mix or []} for mix in mixes)
    return float(sum(abs(one.get(name, 0) - other.get(name, 0)) for name in one | other) / 2)
