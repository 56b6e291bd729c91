"""The SQL files: what each says about itself, and which it reads."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import chromadb_music.sql
from chromadb_music.corpus.views.query_text import MARK, QueryText
from chromadb_music.ingest import KeptFile

_FOLDER = Path(chromadb_music.sql.__file__).parent


@dataclass(frozen=True)
class SqlFile:
    """The header is a description, a bare `--`, then `column: text` lines and `@` directives."""

    name: str
    stage: str
    source: str

    @cached_property
    def _header(self) -> tuple[str, str]:
        description, _, fields = self.source.removesuffix(self.body).partition("\n--\n")
        return description, fields.replace("\n--   ", " ")

    @cached_property
    def body(self) -> str:
        return re.sub(r"\A(?:--.*\n)*", "", self.source)

    @property
    def description(self) -> str:
        return " ".join(line.removeprefix("-- ") for line in self._header[0].splitlines())

    @cached_property
    def columns(self) -> dict[str, str]:
        return dict(re.findall(r"(?m)^-- (\w+): (.*)$", self._header[1]))

    @property
    def cached(self) -> bool:
        return "@cached" in self._header[1]

    @property
    def summary(self) -> bool:
        """Kept for the corpus as a whole, for the quick views and reports. The plain views compute it."""
        return "@summary" in self._header[1]

    @property
    def cached_whole(self) -> bool:
        """Kept for the corpus as a whole, since a piece's rows depend on the other pieces."""
        return self.summary or "@cached whole" in self._header[1]

    @property
    def parameter(self) -> str:
        """The table that the client passes in, if this is installed as a macro."""
        return "".join(re.findall(r"@takes (\w+)", self._header[1]))

    @cached_property
    def only_if(self) -> tuple[tuple[str, str], ...]:
        """Pairs of a setting and a value. With any, the step gives rows only while one of them holds."""
        return tuple((name, value or "true") for name, value in re.findall(r"@only-if (\w+)=?(\w*)", self._header[1]))

    @property
    def replacement(self) -> tuple[str, str] | None:
        """A step, and the one that takes its place in all that this file reads."""
        found = re.search(r"@replace (\w+) with (\w+)", self._header[1])
        return (found[1], found[2]) if found else None


@dataclass(frozen=True)
class View(SqlFile):
    """A public view or, with a leading underscore, a private step that exists only inside the views."""

    text: QueryText

    @cached_property
    def sql(self) -> str:
        """With the macros written out."""
        return self.text.marked.replace(MARK, "")

    @property
    def public(self) -> bool:
        return not (self.name.startswith("_") or self.parameter)

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()


@cache
def versions() -> list[str]:
    """Oldest first."""
    names = [folder.name for folder in _FOLDER.iterdir() if re.fullmatch(r"v\d+", folder.name)]
    return sorted(names, key=lambda name: int(name[1:]))


@cache
def _paths(version: str) -> dict[str, Path]:
    """By stage. A version's folder holds only the files that differ from the version before."""
    files: dict[str, Path] = {}
    for folder in versions()[: versions().index(version) + 1]:
        files |= {file.stem: file for file in _FOLDER.glob(f"{folder}/*/*.sql")}
    return {file.stem: file for file in sorted(files.values(), key=lambda file: file.parts[-2:])}


@cache
def files_of(version: str) -> dict[str, SqlFile]:
    """Queries and macros alike."""
    return {
        name: SqlFile(name, file.parent.name.partition("_")[2], file.read_text(encoding="utf-8"))
        for name, file in _paths(version).items()
    }


@cache
def sql_digest() -> str:
    """Of the SQL files and of the code that makes views of them."""
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))))
    for version in versions():
        for file in files_of(version).values():
            digest.update(f"{version}\n{file.stage}\n{file.name}\n{file.source}".encode())
    return digest.hexdigest()


@cache
def _parsed() -> dict[str, dict[str, Any]]:
    """Parsing takes longer than a report does, so its output is kept."""
    kept = KeptFile(_FOLDER, "parsed", sql_digest()[:16])
    if not (data := kept.read()):
        from chromadb_music.corpus.views.parsing import parse_files

        kept.keep(data := json.dumps({version: parse_files(_paths(version)) for version in versions()}).encode())
    parsed: dict[str, dict[str, Any]] = json.loads(data)
    return parsed


def parsed_views(version: str) -> dict[str, View]:
    texts, files = _parsed()[version], files_of(version)
    return {name: View(name, files[name].stage, files[name].source, QueryText(**text)) for name, text in texts.items()}


def in_order(names: Iterable[str], reads: Mapping[str, Iterable[str]], stop_at: Iterable[str] = ()) -> list[str]:
    """The names and all that they read, each after what it reads. What `stop_at` names is not looked into."""
    stops, waiting = set(stop_at), list(names)
    graph: dict[str, Iterable[str]] = {}
    while waiting:
        name = waiting.pop()
        if name not in graph:
            graph[name] = () if name in stops else reads.get(name, ())
            waiting += graph[name]
    return list(TopologicalSorter(graph).static_order())
