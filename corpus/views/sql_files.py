"""The SQL files: what each says about itself, and which it reads."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import chromadb_music.sql
from chromadb_music.corpus.views.sql_text import every_source

_FOLDER = Path(chromadb_music.sql.__file__).parent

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
    # Cached for the corpus as a whole, since a piece's rows depend on the other pieces.
    cached_whole: bool
    # Its cache is always read whole, and would pack no better in order.
    unsorted: bool
    # The step that stands in for it when caches are filled, and the conditions, such as ("threshold", "<", "1").
    quicker: str | None
    quicker_while: tuple[tuple[str, str, str], ...]
    # Computed once for all the caches that are filled together.
    shared: bool
    # Too large to keep in memory, or mostly read through a filter.
    large: bool
    # Pairs of a setting and a value. With any, the step gives rows only while one of them holds.
    only_if: tuple[tuple[str, str], ...]

    @property
    def public(self) -> bool:
        return not self.name.startswith("_")

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()


@cache
def versions() -> list[str]:
    """Oldest first."""
    names = [folder.name for folder in _FOLDER.iterdir() if re.fullmatch(r"v\d+", folder.name)]
    return sorted(names, key=lambda name: int(name[1:]))


@cache
def all_views(version: str | None = None) -> dict[str, View]:
    """By stage. A version's folder holds only the files that differ from the version before; None is the newest."""
    files: dict[str, Path] = {}
    for folder in versions()[: versions().index(version) + 1] if version else versions():
        files |= {file.stem: file for file in _FOLDER.glob(f"{folder}/*/*.sql")}
    views = {file.stem: _read(file) for file in sorted(files.values(), key=lambda file: file.parts[-2:])}
    for view in list(views.values()):
        for stand_in, usual in re.findall(r"@reading (\w+) for (\w+)", view.source):
            _read_in_place(views, view.name, stand_in, usual)
    return views


def _read_in_place(views: dict[str, View], name: str, stand_in: str, usual: str) -> None:
    """For `@reading A for B`: the private steps that lead from B to the view are repeated over A, under new names."""

    @cache
    def repeated(step: str) -> str:
        if step == usual:
            return stand_in
        if step == stand_in or step not in views or (sql := rewritten(views[step].sql)) == views[step].sql:
            return step
        about = f"The step {step}, reading {stand_in} in place of {usual}."
        views[f"{step}_of{stand_in}"] = replace(
            views[step], name=f"{step}_of{stand_in}", sql=sql, description=about, stage=views[name].stage
        )
        return f"{step}_of{stand_in}"

    def rewritten(sql: str) -> str:
        return re.sub(r"--.*|\b_\w+", lambda word: repeated(word[0]), sql)

    views[name] = replace(views[name], sql=rewritten(views[name].sql))


def public_views() -> list[View]:
    return [view for view in all_views().values() if view.public]


@cache
def _read(file: Path) -> View:
    """The header is a description, a bare `--`, then `column: text` lines and `@` directives."""
    source = file.read_text(encoding="utf-8")
    header = re.split(r"(?m)^(?!--)", source, maxsplit=1)[0]
    description, _, fields = header.partition("\n--\n")
    fields = re.sub(r"\n--   ", " ", fields)
    quicker = re.search(r"@quicker (\w+)(.*)", fields)
    return View(
        name=file.stem,
        stage=file.parent.name.partition("_")[2],
        source=source,
        sql=source[len(header) :].strip(),
        description=" ".join(line.removeprefix("-- ") for line in description.splitlines()),
        columns=dict(re.findall(r"(?m)^-- (\w+): (.*)$", fields)),
        cached="@cached" in fields,
        cached_whole="@cached whole" in fields,
        unsorted="@cached unsorted" in fields,
        quicker=quicker[1] if quicker else None,
        quicker_while=tuple(re.findall(r"(\w+) ([<=]) (\S+)", quicker[2] if quicker else "")),
        shared="@shared" in fields,
        large="@large" in fields,
        only_if=tuple((name, value or "true") for name, value in re.findall(r"@only-if (\w+)=?(\w*)", fields)),
    )


@cache
def parsed_dependencies(version: str | None = None) -> Dependencies:
    return {view.name: tuple(sorted(set(every_source(view.sql)))) for view in all_views(version).values()}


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
