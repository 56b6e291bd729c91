"""Writes the SQL that is installed in a database.

Each file becomes one table macro, and a view is a flat list of calls, in which a step that several others read runs
once. That keeps a view short: DuckDB 1.4 opens a file in time and memory that grow with the square of a view's CTEs.

A macro's parameters are the names of CTEs: `chosen` has the pieces to work on, `held` tells which cached rows are good,
and each of the others has a step's rows. A cached step's has only the rows that its cache lacks.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from chromadb_music.corpus.views.chain import Chain, cache_table, is_on
from chromadb_music.corpus.views.coverage import held
from chromadb_music.corpus.views.narrowing import CHOICE_VARIABLE, among, narrowed
from chromadb_music.corpus.views.query_text import with_ctes, with_sources
from chromadb_music.corpus.views.shadowing import no_table_is_hidden
from chromadb_music.corpus.views.sql_files import in_order

_IS_CHOSEN = among("query_table(the_chosen)")
# DuckDB hands a user's `where piece_id = 1` on to a shared CTE only if each of its readers has some filter already,
# and one that the table's statistics cannot show to be true.
_ANY_PIECE = "bit_count(piece_id) >= 0"


@dataclass(frozen=True)
class Macro:
    # The schema, name and parameters.
    head: str
    body: str
    # The step whose columns it gives, if any.
    step: str | None = None


@dataclass(frozen=True)
class Assembly:
    chain: Chain
    schema: str
    # The steps whose cache may be read.
    caches: Collection[str]

    @cached_property
    def _lazy(self) -> set[str]:
        """The steps that often have nothing to do, being cached or switched off."""
        return {*self.caches, *self.chain.optional}

    def view(self, name: str, over_parquet: bool) -> str:
        """The query of a public view."""
        parts = in_order([name], self.chain.dependencies)
        lazy = [part for part in parts if part in self._lazy]
        ctes, tables = [], {part for part in parts if part not in self.chain.views}
        if name in self.chain.of_pieces:
            # query_table would look for main.pieces in the client's own database, so it is given the name of a CTE.
            choice = f"query_table(coalesce(getvariable('{CHOICE_VARIABLE}'), 'chromadb_all'))"
            ctes += ["chromadb_all as (from main.pieces)", f"chromadb_chosen as (select piece_id from {choice})"]
            tables.add("pieces")
        if lazy:
            ctes.append(f"chromadb_held as (from {self.schema}.held({_cte('chosen')}))")
            tables |= {"_cache_stamps", "settings", *(cache_table(step) for step in lazy if step in self.caches)}
        for step in lazy:
            arguments = [
                f"(select {self._is_needed(step, name)} from main.settings)",
                *map(_cte, self._handed_to(step)),
            ]
            ctes.append(f"{step} as (from {self.schema}.{step}_if_needed({', '.join(arguments)}))")
        guard = f" where {no_table_is_hidden(tables, over_parquet)}" if tables else ""
        return with_ctes(ctes + self._calls(name, {}), f"select * from {name}{guard}")

    def macros(self) -> list[Macro]:
        """All that the views call."""
        holding = held(self.chain, self.caches, "from main.settings", self._source("pieces"))
        return [
            Macro(f"{self.schema}.held(the_chosen)", holding),
            *map(self._file_macro, self.chain.views),
            *map(self._lazy_macro, sorted(self._lazy)),
        ]

    def _file_macro(self, name: str) -> Macro:
        text = self.chain.views[name].text
        body = with_sources(text.marked, lambda part: part if part in text.ctes else self._source(part))
        return Macro(f"{self.schema}.{name}_rows({_parameters(self._read_by(name))})", body, name)

    def _source(self, part: str) -> str:
        """What a file's macro has in place of a table or step. A plain step has been computed for the same pieces."""
        rows = f"query_table(the_{part})" if part in self.chain.views else f"main.{part}"
        if part not in self.chain.of_pieces or part in self.chain.views.keys() - self._lazy:
            return rows
        query = narrowed(f"from {rows}", f"{_ANY_PIECE} and {_IS_CHOSEN}" if part in self._lazy else _IS_CHOSEN)
        if part in self.caches:
            is_held = among(f"query_table(the_held) where step = '{part}' and {_IS_CHOSEN}")
            query = f"{narrowed(f'from main.{cache_table(part)}', is_held)} union all {query}"
        return f"({query})"

    def _read_by(self, name: str) -> list[str]:
        return ["chosen", "held", *(part for part in self.chain.dependencies[name] if part in self.chain.views)]

    def _calls(self, name: str, arguments: dict[str, str]) -> list[str]:
        """A CTE for the step, and for the plain steps behind it. An argument is a CTE's name, unless it is given."""
        return [
            f"{step.name} as (from {self.schema}.{step.name}_rows("
            f"{', '.join(arguments.get(part, _cte(part)) for part in self._read_by(step.name))}))"
            for step in self.chain.behind([name], stop_at=self._lazy - {name})
            if step.name == name or step.name not in self._lazy
        ]

    def _lazy_macro(self, step: str) -> Macro:
        """The step, with the plain steps behind it, over the pieces that its cache lacks, if it is needed at all."""
        is_held = among(f"query_table(the_held) where step = '{step}'")
        lacking = (
            f"chromadb_lacking as (select piece_id from query_table(the_chosen) where is_needed and not {is_held})"
        )
        handed = self._handed_to(step)
        calls = self._calls(step, {part: f"the_{part}" for part in handed} | {"chosen": "'chromadb_lacking'"})
        head = f"{self.schema}.{step}_if_needed(is_needed, {_parameters(handed)})"
        return Macro(head, with_ctes([lacking, *calls], f"select * from {step}"), step)

    def _handed_to(self, step: str) -> list[str]:
        others = self._lazy - {step}
        return ["chosen", "held", *sorted(others.intersection(in_order([step], self.chain.dependencies, others)))]

    def _is_needed(self, step: str, view: str) -> str:
        """A condition on the settings. A step that the view reaches only through switches waits for one of those."""
        switches = self.chain.optional
        if step not in switches and step in self.chain.reads(view, switches):
            return "true"
        above = [switch for switch in switches & self.chain.reads(view) if step in self.chain.reads(switch)]
        return " or ".join(sorted({is_on(self.chain.views[one]) for one in ([step] if step in switches else above)}))


def _cte(part: str) -> str:
    """As an argument. Ours have a prefix, since a file's own CTE of that name would be found first."""
    return repr(f"chromadb_{part}" if part in ("chosen", "held") else part)


def _parameters(parts: list[str]) -> str:
    return ", ".join(f"the_{part}" for part in parts)
