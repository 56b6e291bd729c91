"""Runs the SQL files over other inputs. Each file becomes a CTE of its name, and a CTE hides a table."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from dataclasses import replace as changed
from functools import cache, cached_property
from typing import Any, Self

from chromadb_music.corpus.views.sql_files import Dependencies, View, all_views, in_order, parsed_dependencies
from chromadb_music.corpus.views.tables import table_columns

STORED_SETTINGS = "select * from main.settings"
# A cache of the whole corpus has one stamp, under this piece_id, and holds while the pieces are what they were.
WHOLE_CORPUS = -1
CORPUS_DIGEST = "select count(*) || ':' || coalesce(bit_xor(hash(piece)), 0) from main.pieces as piece"


def cache_table(step: str) -> str:
    return f"_cache{step}"


def setting_text(value: object) -> str:
    return str(value).lower().removesuffix(".0")


@dataclass(frozen=True, eq=False)
class Chain:
    """The views and steps of one version, with what each reads."""

    views: Mapping[str, View]
    dependencies: Dependencies

    @classmethod
    @cache
    def of(cls, version: str | None = None) -> Self:
        return cls(all_views(version), parsed_dependencies(version))

    @cached_property
    def of_pieces(self) -> frozenset[str]:
        """The views and steps that depend on the music. The others are small tables of constants."""
        found = {"pieces"}
        for name in in_order(self.views, self.dependencies):
            if name in ("notes", "time_signatures", "bars") or found.intersection(self.dependencies.get(name, ())):
                found.add(name)
        return frozenset(found)

    def behind(self, names: Iterable[str], stop_at: Iterable[str] = ()) -> list[View]:
        """These and all the views and steps that they read, each after what it reads."""
        return [self.views[name] for name in in_order(names, self.dependencies, stop_at) if name in self.views]

    def query(self, name: str, replace: Mapping[str, str]) -> str:
        """The view or step as one query that reads no cache. `replace` gives other SQL for any table or step."""
        ctes = [
            f"{part} as not materialized ({replace[part]})"
            if part in replace
            else f"{part} as (\n{self.views[part].sql}\n)"
            for part in in_order([name], self.dependencies, stop_at=replace)
            if part in replace or part in self.views
        ]
        return "with " + ",\n".join(ctes) + f"\nselect * from {name}"

    def quickened(self, settings: Mapping[str, Any]) -> Self:
        """The chain that fills the caches: each step reads its quicker stand-in, where the settings allow one."""
        views, dependencies = dict(self.views), dict(self.dependencies)
        for view in self.views.values():
            if view.quicker and all(_meets(settings[name], *test) for name, *test in view.quicker_while):
                # A stand-in gives its rows in the order that the cache wants.
                views[view.name] = changed(view, sql=f"select * from {view.quicker}", unsorted=True)
                dependencies[view.name] = (view.quicker,)
        return type(self)(views, dependencies)

    def idle(self, settings: Mapping[str, object]) -> list[str]:
        """The steps whose setting is off."""
        return [
            view.name
            for view in self.views.values()
            if view.only_if and all(setting_text(settings[name]) != value for name, value in view.only_if)
        ]

    def idle_steps(self, settings: Mapping[str, object]) -> dict[str, str]:
        """For `replace`: each step whose setting is off, as a query with no rows. The caches spare it the planning."""
        caches = {view.name: f"from {cache_table(view.name)}" for view in self.views.values() if view.cached}
        return {name: f"select * from ({self.query(name, caches)}) where false" for name in self.idle(settings)}

    def cached_steps(self, settings: Mapping[str, object], views: Iterable[str] = ("composer_stats",)) -> list[str]:
        """The cached steps that the views need under these settings, in order."""
        idle = self.idle(settings)
        return [view.name for view in self.behind(views, idle) if view.cached and view.name not in idle]

    @cache  # noqa: B019
    def settings_of(self, step: str) -> list[str]:
        """The settings that can change a step: those that it, or any file behind it, names."""
        words = {word for view in self.behind([step]) for word in _words(view.sql)}
        return [setting for setting in table_columns()["settings"][1] if setting in words]

    def covered(self, step: str, settings: str = STORED_SETTINGS) -> str:
        """The pieces whose cached rows of the step hold under the settings, which are given as a query."""
        stamps = f"from main._cache_stamps as stamps, ({settings}) as present where {self._holds(step)}"
        if self.views[step].cached_whole:
            return (
                f"select stamps.piece_id from main.pieces as stamps where ({CORPUS_DIGEST}) in (select corpus {stamps})"
            )
        return f"select stamps.piece_id {stamps}"

    def _holds(self, step: str) -> str:
        matches = "".join(f" and stamps.{name} = present.{name}" for name in self.settings_of(step))
        return f"stamps.step = '{step}'{matches}"

    def incomplete(self, steps: Collection[str], settings: str = STORED_SETTINGS) -> str:
        """A query for those of the steps whose cache lacks a piece. It reads the stamps once."""
        holds = " or ".join(f"({self._holds(step)})" for step in steps)
        complete = [
            f"select step from main._cache_stamps as stamps, ({settings}) as present where ({holds}) "
            "and piece_id in (select piece_id from pieces) "
            "group by step having count(distinct piece_id) = (select count(*) from pieces)",
            *(
                f"select '{step}' where exists ({self.covered(step, settings)})"
                for step in steps
                if self.views[step].cached_whole
            ),
        ]
        return f"select unnest({list(steps)}) where exists (from pieces) except ({' union all '.join(complete)})"

    def uncovered(self, steps: Iterable[str], settings: str = STORED_SETTINGS) -> str:
        """A condition on piece_id: the cache of one of the steps lacks the piece."""
        return " or ".join(f"piece_id not in ({self.covered(step, settings)})" for step in steps) or "false"


def _meets(value: Any, relation: str, other: str) -> bool:
    return bool(value < float(other)) if relation == "<" else setting_text(value) == other


@cache
def _words(sql: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", re.sub(r"--.*", "", sql)))
