"""The SQL files: what each says about itself, and which it reads."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import chromadb_music.sql

VERSION = "v1"

Dependencies = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class View:
    """A public view or, with a leading underscore, a private step that exists only inside the views."""

    name: str
    stage: str
    source: str
    sql: str
    description: str
    columns: dict[str, str]
    cached: bool
    only_if: str | None

    @property
    def public(self) -> bool:
        return not self.name.startswith("_")

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()


@cache
def all_views() -> dict[str, View]:
    files = sorted(Path(chromadb_music.sql.__file__).parent.glob(f"{VERSION}/*/*.sql"))
    return {file.stem: _read(file) for file in files}


def public_views() -> list[View]:
    return [view for view in all_views().values() if view.public]


def _read(file: Path) -> View:
    """The header is a description, a bare `--`, then `column: text` lines and `@` directives."""
    source = file.read_text(encoding="utf-8")
    header = re.split(r"(?m)^(?!--)", source, maxsplit=1)[0]
    description, _, fields = header.partition("\n--\n")
    fields = re.sub(r"\n--   ", " ", fields)
    only_if = re.search(r"@only-if (\w+)", fields)
    return View(
        name=file.stem,
        stage=file.parent.name.partition("_")[2],
        source=source,
        sql=source[len(header) :].strip(),
        description=" ".join(line.removeprefix("-- ") for line in description.splitlines()),
        columns=dict(re.findall(r"(?m)^-- (\w+): (.*)$", fields)),
        cached="@cached" in fields,
        only_if=only_if[1] if only_if else None,
    )


@cache
def parsed_dependencies() -> Dependencies:
    import sqlglot
    from sqlglot import exp

    dependencies = {}
    for view in all_views().values():
        query = sqlglot.parse_one(view.sql, dialect="duckdb")
        own = {cte.alias for cte in query.find_all(exp.CTE)}
        dependencies[view.name] = tuple(sorted({table.name for table in query.find_all(exp.Table)} - own))
    return dependencies


def in_order(names: Iterable[str], dependencies: Dependencies, stop_at: Iterable[str] = ()) -> list[str]:
    """The names and all that they read, each after what it reads. What `stop_at` names is not looked into."""
    stops = set(stop_at)
    graph: dict[str, tuple[str, ...]] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in graph:
            graph[name] = () if name in stops else dependencies.get(name, ())
            waiting += graph[name]
    return list(TopologicalSorter(graph).static_order())
