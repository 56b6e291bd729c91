"""Reads a filter: `genre=mass`, `composer=Scriabin,year>=1890`, `meter=3/4|3/8`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from chromadb_music.corpus.outcomes import UsageError

YEAR_TAGS = ("year", "composer_year")
_HEAD = re.compile(r"([^,=<>]*?)(!=|<>|[<>]=?|=)")
_QUOTED = re.compile(r"""\s*(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)')\s*(?=$|[|,])""")
# A comma that no tag follows is part of a value, as in composer=Bach, Johann Sebastian.
_BARE = re.compile(r"(?s).*?(?=$|\||,[^,=<>]*(?:=|<>|[<>]=|[<>]\s*\d))")


@dataclass(frozen=True)
class Condition:
    text: str
    tag: str
    is_negated: bool
    values: tuple[str, ...]
    # All that follows the operator.
    unparted: str


def all_of(filters: Iterable[str]) -> str:
    """One filter for several. Each must stand by itself, or it would join the last value of the one before."""
    return ",".join(text for text in filters if conditions_of(text))


def conditions_of(text: str) -> list[Condition]:
    conditions, place = [], 0
    while place <= len(text):
        start, values = place, list[str]()
        if not ((head := _HEAD.match(text, place)) and head[1].strip()):
            raise UsageError(f"{text[place:].strip()!r} is not TAG=VALUE. `chromadb report tags` lists the tags.")
        place, tag, operator = head.end() - 1, tag_name(head[1].strip()), head[2]
        while not values or text[place : place + 1] == "|":
            value, place = _value_at(text, place + 1)
            if not value:
                raise UsageError(f"{text[start:].strip()!r} lacks a value. Write TAG=VALUE.")
            values.append(value if operator in ("=", "!=", "<>") else _as_span(tag, operator, value))
        whole, unparted = text[start:place].strip(), text[head.end() : place].strip()
        conditions.append(Condition(whole, tag, operator in ("!=", "<>"), tuple(values), unparted))
        place += 1
    return conditions


def _value_at(text: str, place: int) -> tuple[str, int]:
    if quoted := _QUOTED.match(text, place):
        return (quoted[1] or "").replace('""', '"') + (quoted[2] or "").replace("''", "'"), quoted.end()
    bare = _BARE.match(text, place)
    assert bare
    return bare[0].strip(), bare.end()


def _as_span(tag: str, operator: str, year: str) -> str:
    if tag not in YEAR_TAGS or not re.fullmatch(r"[0-9]{3,4}", year):
        raise UsageError(f"{tag}{operator}{year}: {operator} compares only year or composer_year with a year.")
    return {">=": f"{year}-", ">": f"{int(year) + 1}-", "<=": f"-{year}", "<": f"-{int(year) - 1}"}[operator]


def tag_name(typed: str) -> str:
    return re.sub(r"[\W_]+", "_", typed.casefold())
