"""Takes the text of a SQL file apart. It relies on the layout that sqlfluff enforces, and a test holds it to sqlglot.

Parsing with sqlglot would add seconds to the first command after installing.
"""

import re
from collections.abc import Callable
from functools import cache

_CTE = re.compile(r"\s*(?:with|,)\s+(\w+) as (?:materialized )?\(\n(.*?)\n\)(?=,\n|\n\n)", re.DOTALL)
_SOURCE = re.compile(r"\b(from|join)\s+(\w+)\b(?![(.])(\s+as\b)?")


@cache
def parts(sql: str) -> tuple[dict[str, str], str]:
    """The query of each CTE, and the SELECT after them, each on one line and without comments."""
    sql = re.sub(r" *--.*\n?", lambda comment: "" if _stands_alone(comment) else "\n", sql)
    ctes, position = {}, 0
    while cte := _CTE.match(sql, position):
        ctes[cte[1]], position = _on_one_line(cte[2]), cte.end()
    return ctes, _on_one_line(sql[position:])


def _stands_alone(comment: re.Match[str]) -> bool:
    return comment.string[comment.start() - 1 : comment.start()] in ("", "\n")


def _on_one_line(sql: str) -> str:
    return re.sub(r"\n\s*", " ", sql.strip())


def every_source(sql: str) -> list[str]:
    """The tables, views and steps that a file reads, each as often as it does."""
    ctes, select = parts(sql)
    named = (source[2] for text in (*ctes.values(), select) for source in _SOURCE.finditer(text))
    return [name for name in named if name not in ctes]


def with_sources(query: str, renamed: Callable[[str], str]) -> str:
    """The query reading other relations, each under the name of the one that it replaces."""
    return _SOURCE.sub(lambda source: f"{source[1]} {renamed(source[2])}{source[3] or f' as {source[2]}'}", query)
