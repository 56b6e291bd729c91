"""The views and steps of one version: what each reads, and how to run one over other inputs."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

from chromadb_music.corpus.views.narrowing import narrowed
from chromadb_music.corpus.views.query_text import QueryText, marked, with_ctes, with_sources
from chromadb_music.corpus.views.sql_files import View, in_order, parsed_views, versions
from chromadb_music.corpus.views.tables import piece_tables, table_columns

# A stored result is stale once a setting behind this view has changed.
_RESULTS_REST_ON = "composer_richness"
# The views that every report reads, whose caches are therefore kept full.
ALWAYS_READ = ("composer_richness", "composer_cautions")


def cache_table(step: str) -> str:
    return f"_cache_{step.lstrip('_')}"


def from_caches(steps: Iterable[str]) -> dict[str, str]:
    """For `replace`: these steps, read from their caches."""
    return {step: f"from {cache_table(step)}" for step in steps}


def setting_text(value: object) -> str:
    return value if isinstance(value, str) else str(value).lower().removesuffix(".0")


def is_on(step: View) -> str:
    """The condition on `settings` under which a step marked @only-if gives rows."""
    return " or ".join(f"settings.{setting} = '{value}'" for setting, value in step.only_if)


@dataclass(frozen=True, eq=False)
class Chain:
    views: Mapping[str, View]

    @classmethod
    @cache
    def of(cls, version: str | None = None) -> Self:
        """By default the newest."""
        if version is None:
            return cls.of(versions()[-1])
        written = cls(parsed_views(version))
        copies = {copy.name: copy for view in written.views.values() for copy in _with_replacement(written, view)}
        return cls({**written.views, **copies, "_deciding_settings": _deciding_settings(written)})

    @cached_property
    def dependencies(self) -> dict[str, tuple[str, ...]]:
        return {view.name: tuple(sorted(set(view.text.sources))) for view in self.views.values()}

    @cached_property
    def caches(self) -> list[str]:
        """The steps that are cached piece by piece."""
        return [view.name for view in self.views.values() if view.cached and not view.cached_whole]

    @cached_property
    def kept(self) -> list[str]:
        """The cached steps and the summaries, each after those that it reads."""
        return [view.name for view in self.behind(self.views) if view.cached or view.summary]

    @cached_property
    def optional(self) -> frozenset[str]:
        """The steps marked @only-if."""
        return frozenset(view.name for view in self.views.values() if view.only_if)

    @cached_property
    def of_pieces(self) -> frozenset[str]:
        """The views and steps that depend on the music. The others are small tables of constants."""
        found = set(piece_tables())
        for name in in_order(self.views, self.dependencies):
            if found.intersection(self.dependencies.get(name, ())):
                found.add(name)
        return frozenset(found)

    def behind(self, names: Iterable[str], stop_at: Iterable[str] = ()) -> list[View]:
        """These and all the views and steps that they read, each after what it reads."""
        return [self.views[name] for name in in_order(names, self.dependencies, stop_at) if name in self.views]

    @cache  # noqa: B019
    def reads(self, name: str, stop_at: frozenset[str] = frozenset()) -> frozenset[str]:
        """The name, and every table and step behind it."""
        return frozenset(in_order([name], self.dependencies, stop_at))

    def steps(self, name: str, stop_at: Collection[str], write: Callable[[View], str]) -> list[str]:
        """A CTE for the step and for each behind it, short of `stop_at`. Every form of a view is made of these."""
        return [f"{view.name} as ({write(view)})" for view in self.behind([name], stop_at) if view.name not in stop_at]

    def query(self, name: str, replace: Mapping[str, str], pieces: str | None = None) -> str:
        """The view or step as one query that reads no cache. `replace` gives other SQL for any table or step.

        With `pieces`, a condition on piece_id, it runs as if there were no others. Each step becomes a CTE of its own
        name, and a CTE takes the place of a table of that name.
        """
        ctes = []
        for part in in_order([name], self.dependencies, stop_at=replace):
            rows = replace.get(part)
            if pieces and part in self.of_pieces and (rows or part not in self.views):
                ctes.append(f"{part} as not materialized ({narrowed(f'({rows})' if rows else f'main.{part}', pieces)})")
            elif rows:
                ctes.append(f"{part} as not materialized ({rows})")
        return with_ctes(ctes + self.steps(name, replace, lambda view: view.sql), f"select * from {name}")

    def idle(self, settings: Mapping[str, object]) -> list[str]:
        """The steps whose setting is off."""
        chosen = {(name, setting_text(value)) for name, value in settings.items()}
        return [view.name for view in self.views.values() if view.only_if and chosen.isdisjoint(view.only_if)]

    def idle_steps(self, settings: Mapping[str, object]) -> dict[str, str]:
        """For `replace`: each step whose setting is off, as a query with no rows. Reading caches, it plans sooner."""
        caches = from_caches(step for step in self.kept if self.views[step].cached)
        return {name: f"select * from ({self.query(name, caches)}) where false" for name in self.idle(settings)}

    def cached_steps(self, settings: Mapping[str, object], views: Iterable[str] = ("composer_stats",)) -> list[str]:
        """The cached steps that the views need under these settings, in order."""
        return [view.name for view in self.behind(views, self.idle(settings)) if view.cached]

    @cache  # noqa: B019
    def settings_of(self, step: str, stop_at: frozenset[str] = frozenset()) -> list[str]:
        """The settings that can change a step: those that it, or any file behind it, names."""
        names = {name for view in self.behind([step], stop_at) for name in view.text.names}
        return [setting for setting in table_columns()["settings"][1] if setting in names]


def tables_by_piece() -> list[str]:
    """The tables and the caches that have rows for each piece."""
    return [*piece_tables(), *map(cache_table, Chain.of().caches), "_cache_stamps"]


def _with_replacement(chain: Chain, view: View) -> Iterator[View]:
    """For a file marked @replace: itself, reading uncached copies of the steps that rest on the replaced one."""
    if view.replacement:
        old, new = view.replacement
        steps = [step for step in chain.behind([view.name], [old]) if old in chain.reads(step.name) - {step.name}]
        names = {step.name: f"_{step.name.lstrip('_')}_for{view.name}" for step in steps}
        names |= {old: new, view.name: view.name}
        for step in steps:
            source = view.source if step is view else f"-- {step.name}, with {new} in place of {old}.\n{step.body}"
            yield View(names[step.name], view.stage, source, step.text.reading(names))


def _deciding_settings(chain: Chain) -> View:
    """A step that lists the settings on which results rest. Those of an optional step count while it is on."""
    always = chain.settings_of(_RESULTS_REST_ON, chain.optional)
    optional = [view for view in chain.behind([_RESULTS_REST_ON]) if view.only_if]
    entries = []
    for name in chain.settings_of(_RESULTS_REST_ON):
        readers = [is_on(step) for step in optional if name in chain.settings_of(step.name)]
        condition = "true" if name in always else " or ".join(readers)
        entries.append(f"case when {condition} then '{name}=' || cast(settings.{name} as varchar) end")
    select = f"select concat_ws('|', {', '.join(entries)}) as listed from {marked('settings')} as settings"
    source = "-- The settings on which a stored result rests, as one text.\n" + with_sources(select, str)
    return View("_deciding_settings", "stored", source, QueryText(select, select, ["settings"], []))
