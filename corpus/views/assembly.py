"""Writes the SQL that is installed in a database, in three forms. Take `codewords`, which reads the cached `_frames`.

The plain view is right whatever the caches hold. It reads the cache for the pieces that are in it, and frames the rest:

    with chromadb_chosen as (the pieces to answer for), chromadb_held as (which caches are good for which of them),
        _frames as (from _v1._frames_if_needed(...)),  -- only the rows that the cache lacks
        codewords as (from _v1.codewords_rows('chromadb_chosen', 'chromadb_held', '_frames', ...))
    select * from codewords

Each file is a table macro, whose arguments name the CTEs that it reads. That keeps views short, and DuckDB 1.4 opens a
file in time that grows with the square of a view's CTEs.

The quick view has `_cache_frames` in place of `_frames`, and fails if that is not full. It has far less to plan.

A file that takes a table from the client, as `richness_by` does, becomes a macro that reads the views of one schema.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from chromadb_music.corpus.views.chain import ALWAYS_READ, Chain, cache_table, is_on
from chromadb_music.corpus.views.coverage import held, incomplete
from chromadb_music.corpus.views.guards import hidden_tables, raising
from chromadb_music.corpus.views.narrowing import CHOICE_VARIABLE, among, narrowed
from chromadb_music.corpus.views.query_text import with_ctes, with_sources
from chromadb_music.corpus.views.sql_files import View, in_order

_IS_CHOSEN = among("query_table(the_chosen)")
# DuckDB hands a user's `where piece_id = 1` on to a shared CTE only if each of its readers has some filter already,
# and one that the table's statistics cannot show to be true. That is not documented, so a test watches it.
_ANY_PIECE = "bit_count(piece_id) >= 0"
_STALE = "quick.{0} needs a cache that is empty or out of date. Run `chromadb config{1}`, or read main.{0}."
_IN_PART = f"quick.{{0}} answers only for the whole corpus. Read main.{{0}}, or reset variable {CHOICE_VARIABLE}."


@dataclass(frozen=True)
class Assembly:
    chain: Chain
    schema: str
    # The steps whose cache or summary may be read.
    kept: list[str]
    # The types of the columns of each table and step.
    columns: Mapping[str, Mapping[str, str]]
    over_parquet: bool

    @cached_property
    def caches(self) -> list[str]:
        return [step for step in self.kept if self.chain.views[step].cached]

    @cached_property
    def _computed(self) -> set[str]:
        """The steps that a quick view runs."""
        return self.chain.views.keys() - self.kept

    @cached_property
    def _lazy(self) -> frozenset[str]:
        """The steps that often have nothing to do, being cached or switched off."""
        return self.chain.optional.union(self.caches)

    def plain(self, name: str) -> str:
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
            is_needed = f"(select {self._is_needed(step, name)} from main.settings)"
            arguments = ", ".join([is_needed, *map(_cte, self._handed_to(step))])
            ctes.append(f"{step} as (from {self.schema}.{step}_if_needed({arguments}))")
        faults = [hidden_tables(tables, self.over_parquet)] if tables else []
        return self._answer(name, ctes + self._calls(name, {}), name, faults)

    def quick(self, name: str) -> str:
        chain, kept = self.chain, frozenset(self.kept)
        reads = sorted(chain.reads(name, kept))
        needs = {step: self._is_needed(step, name, kept) for step in reads if step in kept}
        tables = {cache_table(step) for step in needs} | {part for part in reads if part not in chain.views}
        tables |= {"_cache_stamps", "settings", "pieces"} if needs else set()
        faults = [hidden_tables(tables, self.over_parquet)] if tables else []
        if name in chain.of_pieces:
            faults.append(
                f"select '{_IN_PART.format(name)}' as message where getvariable('{CHOICE_VARIABLE}') is not null"
            )
        if needs:
            always = {step for view in ALWAYS_READ for step in chain.reads(view, chain.optional)}
            advice = _STALE.format(
                name, " --cache-chords" * any(needs[step] == "true" for step in needs.keys() - always)
            )
            is_needed = " or ".join(f"(step = '{step}' and ({need}))" for step, need in needs.items())
            faults.append(f"select '{advice}' as message from {self.schema}.lacking(), main.settings where {is_needed}")

        ctes = chain.steps(name, kept, lambda step: self._call(step, "from_caches", self._computed_for(step.name)))
        return self._answer(name, ctes, self._table(name) if name in kept else name, faults)

    def with_parameter(self, name: str, schema: str) -> str:
        """DuckDB looks for a macro's tables in the caller's database, so `database` must name any other."""
        parameter = self.chain.views[name].parameter
        given, own = (
            f"_given_{parameter}",
            """'"' || replace(coalesce(database, current_database()), '"', '""') || '".'""",
        )
        outside = {part for part in self.chain.reads(name) if given not in self.chain.reads(part)} | {given}

        def source(part: str) -> str:
            if part == given or part not in outside:
                return part
            return self._exact(f"query_table({own} || '{schema if part in self.chain.views else 'main'}.{part}')", part)

        files = "select count(*) from duckdb_tables() where table_name = 'chromadb_format'"
        advice = f"Say which database is meant: {name}(''my_table'', database := ''its_name'')."
        ctes = [f'{given} as (from query_table("{parameter}"))', *self.chain.steps(name, outside, _reading(source))]
        return self._answer(
            name, ctes, name, [f"select '{advice}' as message where database is null and ({files}) > 1"]
        )

    def macros(self) -> Iterator[tuple[str, str, str | None]]:
        """For each that the views call: its name and parameters, its body, and the step that it gives."""

        def table(name: str) -> str:
            return self._source(name) if name == "pieces" else self._table(name)

        kept, settings = self.kept, f"from {table('settings')}"
        for name in (*(self.columns.keys() - self.chain.views.keys()), *kept):
            stored = cache_table(name) if name in kept else name
            yield f"{self.schema}.{name}_table()", self._exact(f"main.{stored}", name), None
        yield f"{self.schema}.held(the_chosen)", held(self.chain, self.caches, settings, table), None
        yield f"{self.schema}.lacking()", incomplete(self.chain, kept, settings, self._table), None
        for name, view in self.chain.views.items():
            yield f"{self.schema}.{name}_rows({_parameters(self._read_by(name))})", _reading(self._source)(view), name
            body = _reading(lambda part: f"query_table(the_{part})" if part in self._computed else self._table(part))(
                view
            )
            yield f"{self.schema}.{name}_from_caches({_parameters(self._computed_for(name))})", body, name
        for step in sorted(self._lazy):
            # The step, with the plain steps behind it, over the pieces that its cache lacks, if it is needed at all.
            is_held, handed = among(f"query_table(the_held) where step = '{step}'"), self._handed_to(step)
            lacking = (
                f"chromadb_lacking as (select piece_id from query_table(the_chosen) where is_needed and not {is_held})"
            )
            calls = self._calls(step, {part: f"the_{part}" for part in handed} | {"chosen": "'chromadb_lacking'"})
            head = f"{self.schema}.{step}_if_needed(is_needed, {_parameters(handed)})"
            yield head, with_ctes([lacking, *calls], f"select * from {step}"), step

    def _answer(self, name: str, ctes: list[str], rows: str, faults: list[str]) -> str:
        """The rows, unless there is a fault. Their text loses our collation, so that the client's applies to it."""
        columns = self.columns[name]
        cells = (
            f'cast_to_type("{one}", null::varchar) as "{one}"' if kind == "VARCHAR" else f'"{one}"'
            for one, kind in columns.items()
        )
        select = f"select {', '.join(cells)} from {rows}"
        if faults:
            ctes = [f"chromadb_faults as ({raising(faults)})", *ctes]
            # Where DuckDB can tell that there are no rows it drops the condition, but never the second branch.
            errors = ", ".join(["error(message)"] * len(columns))
            select += f" where not exists (from chromadb_faults) union all select {errors} from chromadb_faults"
        return with_ctes(ctes, select)

    def _exact(self, rows: str, name: str) -> str:
        """With text that is compared byte by byte, whatever the client's default collation."""
        texts = [f'"{one}" collate "C" as "{one}"' for one, kind in self.columns[name].items() if kind == "VARCHAR"]
        return f"(select * replace ({', '.join(texts)}) from {rows})" if texts else f"(from {rows})"

    def _table(self, name: str) -> str:
        """A table, or a step's cache."""
        return f"{self.schema}.{name}_table()"

    def _source(self, part: str) -> str:
        """What a file's macro has in place of a table or step. A plain step has been computed for the same pieces."""
        rows = f"query_table(the_{part})" if part in self.chain.views else self._table(part)
        if part not in self.chain.of_pieces or part in self.chain.views.keys() - self._lazy:
            return rows
        query = narrowed(rows, f"{_ANY_PIECE} and {_IS_CHOSEN}" if part in self._lazy else _IS_CHOSEN)
        if part in self.caches:
            is_held = among(f"query_table(the_held) where step = '{part}' and {_IS_CHOSEN}")
            query = f"{narrowed(self._table(part), is_held)} union all {query}"
        return f"({query})"

    def _computed_for(self, name: str) -> list[str]:
        return [part for part in self.chain.dependencies[name] if part in self._computed]

    def _call(self, step: View, form: str, parts: list[str], given: Mapping[str, str] = {}) -> str:
        """An argument is a CTE's name, unless it is given."""
        return f"from {self.schema}.{step.name}_{form}({', '.join(given.get(part, _cte(part)) for part in parts)})"

    def _read_by(self, name: str) -> list[str]:
        return ["chosen", "held", *(part for part in self.chain.dependencies[name] if part in self.chain.views)]

    def _calls(self, name: str, arguments: dict[str, str]) -> list[str]:
        """A CTE for the step, and for the plain steps behind it."""
        lazy = self._lazy - {name}
        return self.chain.steps(name, lazy, lambda step: self._call(step, "rows", self._read_by(step.name), arguments))

    def _handed_to(self, step: str) -> list[str]:
        others = self._lazy - {step}
        return ["chosen", "held", *sorted(others & self.chain.reads(step, others))]

    def _is_needed(self, step: str, view: str, stop_at: frozenset[str] = frozenset()) -> str:
        """A condition on the settings. A step that the view reaches only through switches waits for one of those."""
        switches, reads = self.chain.optional, self.chain.reads
        if step not in switches and step in reads(view, switches | stop_at):
            return "true"
        above = [switch for switch in switches & reads(view, stop_at) if step in reads(switch, stop_at)]
        return " or ".join(sorted({is_on(self.chain.views[one]) for one in ([step] if step in switches else above)}))


def _reading(source: Callable[[str], str]) -> Callable[[View], str]:
    return lambda view: with_sources(view.text.explicit, source)


def _cte(part: str) -> str:
    """As an argument. Ours have a prefix, since a file's own CTE of that name would be found first."""
    return repr(f"chromadb_{part}" if part in ("chosen", "held") else part)


def _parameters(parts: list[str]) -> str:
    return ", ".join(f"the_{part}" for part in parts)
