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

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from chromadb_music.corpus.views.chain import ALWAYS_READ, Chain, cache_table, is_on
from chromadb_music.corpus.views.coverage import held, incomplete
from chromadb_music.corpus.views.guards import ANOTHER_CORPUS, fault, guarded, hidden_tables
from chromadb_music.corpus.views.narrowing import CHOICE_VARIABLE, among, narrowed
from chromadb_music.corpus.views.query_text import with_ctes, with_sources
from chromadb_music.corpus.views.sql_files import View

_IS_CHOSEN = among("query_table(the_chosen)")
# DuckDB hands a user's `where piece_id = 1` on to a shared CTE only if each of its readers has some filter already,
# and one that the table's statistics cannot show to be true. That is not documented, so a test watches it.
_ANY_PIECE = "bit_count(piece_id) >= 0"
_BY_BYTES = '{} collate "C"'
_WHICH_FILE = "Say which database holds the corpus: add the argument database := ''its_name''."
_CURRENT = f"case current_database() when 'memory' then error('{_WHICH_FILE}') else current_database() end"
_DATABASE = f"""'"' || replace(coalesce(database, {_CURRENT}), '"', '""') || '"' """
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
    def _caches(self) -> list[str]:
        return [step for step in self.kept if self.chain.views[step].cached]

    @cached_property
    def _lazy(self) -> frozenset[str]:
        """The steps that often have nothing to do, being cached or switched off."""
        return self.chain.optional.union(self._caches)

    def plain(self, name: str) -> str:
        lazy, ctes = [step.name for step in self.chain.behind([name]) if step.name in self._lazy], []
        if name in self.chain.of_pieces:
            # query_table would look for main.pieces in the client's own database, so it is given the name of a CTE.
            choice = f"query_table(coalesce(getvariable('{CHOICE_VARIABLE}'), 'chromadb_all'))"
            ctes += ["chromadb_all as (from main.pieces)", f"chromadb_chosen as (select piece_id from {choice})"]
        ctes += [f"chromadb_held as (from {self.schema}.held({_cte('chosen')}))"] * bool(lazy)
        for step in lazy:
            is_needed = f"(select {self._is_needed(step, name)} from main.settings)"
            arguments = ", ".join([is_needed, *map(_cte, self._handed_to(step))])
            ctes.append(f"{step} as (from {self.schema}.{step}_if_needed({arguments}))")
        faults = self._hidden(name, self.chain.reads(name), self._caches)
        return self._answer(name, ctes + self._calls(name, "rows", self._lazy - {name}), name, faults)

    def quick(self, name: str) -> str:
        kept = frozenset(self.kept)
        reads = self.chain.reads(name, kept)
        faults = self._hidden(name, reads, kept)
        if name in self.chain.of_pieces:
            faults.append(fault(_IN_PART.format(name), f"where getvariable('{CHOICE_VARIABLE}') is not null"))
        if needs := {step: self._is_needed(step, name, kept) for step in sorted(reads & kept)}:
            always = {step for view in ALWAYS_READ for step in self.chain.reads(view, self.chain.optional)}
            flag = " --cache-chords" * any(needs[step] == "true" for step in needs.keys() - always)
            lacks = " or ".join(f"(step = '{step}' and ({need}))" for step, need in needs.items())
            faults.append(
                fault(_STALE.format(name, flag), f"from {self.schema}.lacking(), main.settings where {lacks}")
            )
        return self._answer(name, self._calls(name, "from_caches", kept), self._stored(name) or name, faults)

    def with_parameter(self, name: str, schema: str) -> str:
        """DuckDB looks for a macro's tables in the caller's database, so the argument `database` names any other."""
        parameter = self.chain.views[name].parameter
        given = f"_given_{parameter}"
        outside = {part for part in self.chain.reads(name) if given not in self.chain.reads(part)}

        def source(part: str) -> str:
            rows = f"query_table({_DATABASE} || '.{schema if part in self.chain.views else 'main'}.{part}')"
            return self._exact(rows, part) if part in outside else part

        steps = self.chain.steps(name, {*outside, given}, lambda step: with_sources(step.text.explicit, source))
        faults = [fault(_WHICH_FILE, f"where database is null and {ANOTHER_CORPUS}")]
        return self._answer(name, [f'{given} as (from query_table("{parameter}"))', *steps], name, faults)

    def macros(self) -> Iterator[tuple[str, str, str | None]]:
        """For each that the views call: its name and parameters, its body, and the step that it gives."""

        def among_chosen(table: str) -> str:
            return self._source(table) if table == "pieces" else self._stored(table)

        for name in filter(self._stored, self.columns):
            yield (
                self._stored(name),
                self._exact(f"main.{cache_table(name) if name in self.kept else name}", name),
                None,
            )
        settings = f"from {self._stored('settings')}"
        yield f"{self.schema}.held(the_chosen)", held(self.chain, self._caches, settings, among_chosen), None
        yield f"{self.schema}.lacking()", incomplete(self.chain, self.kept, settings, self._stored), None
        forms = {"rows": self._source, "from_caches": lambda part: self._stored(part) or f"query_table(the_{part})"}
        for (name, view), (form, source) in product(self.chain.views.items(), forms.items()):
            head = f"{self.schema}.{name}_{form}({_parameters(self._read_by(name))})"
            yield head, with_sources(view.text.explicit, source), name
        for step in sorted(self._lazy):
            # The step, with the plain steps behind it, over the pieces that its cache lacks, if it is needed at all.
            is_held, handed = among(f"query_table(the_held) where step = '{step}'"), self._handed_to(step)
            lacking = f"select piece_id from query_table(the_chosen) where is_needed and not {is_held}"
            given = {part: f"the_{part}" for part in handed} | {"chosen": "'chromadb_lacking'"}
            ctes = [f"chromadb_lacking as ({lacking})", *self._calls(step, "rows", self._lazy - {step}, given)]
            head = f"{self.schema}.{step}_if_needed(is_needed, {_parameters(handed)})"
            yield head, with_ctes(ctes, f"select * from {step}"), step

    def _answer(self, name: str, ctes: list[str], rows: str, faults: list[str]) -> str:
        """Its text loses our collation, so that the client's applies to it."""
        cells = self._cells(name, "cast_to_type({}, null::varchar)")
        return guarded(ctes, f"select {', '.join(cells)} from {rows}", len(cells), faults)

    def _exact(self, rows: str, name: str) -> str:
        """With text that is compared byte by byte, whatever the client's default collation."""
        return f"(select {', '.join(self._cells(name, _BY_BYTES))} from {rows})"

    def _cells(self, name: str, for_text: str) -> list[str]:
        types = {f'"{column}"': kind for column, kind in self.columns[name].items()}
        return [f"{for_text.format(cell)} as {cell}" if kind == "VARCHAR" else cell for cell, kind in types.items()]

    def _hidden(self, name: str, reads: frozenset[str], kept: Collection[str]) -> list[str]:
        tables = reads - self.chain.views.keys() | ({"pieces"} if name in self.chain.of_pieces else set())
        if caches := reads.intersection(kept):
            tables |= {"_cache_stamps", "settings", *map(cache_table, caches)}
        return [hidden_tables(tables, self.over_parquet)] if tables else []

    def _stored(self, name: str) -> str:
        """The macro that reads a table or a step's cache, if there is one."""
        return f"{self.schema}.{name}_table()" if name in self.kept or name not in self.chain.views else ""

    def _source(self, part: str) -> str:
        """What a plain view has in place of a table or step. A plain step has been computed for the same pieces."""
        rows = f"query_table(the_{part})" if part in self.chain.views else self._stored(part)
        if part not in self.chain.of_pieces or part in self.chain.views.keys() - self._lazy:
            return rows
        query = narrowed(rows, f"{_ANY_PIECE} and {_IS_CHOSEN}" if part in self._lazy else _IS_CHOSEN)
        if part in self._caches:
            is_held = among(f"query_table(the_held) where step = '{part}' and {_IS_CHOSEN}")
            query = f"{narrowed(self._stored(part), is_held)} union all {query}"
        return f"({query})"

    def _read_by(self, name: str) -> list[str]:
        return ["chosen", "held", *(part for part in self.chain.dependencies[name] if part in self.chain.views)]

    def _calls(self, name: str, form: str, stop_at: Collection[str], given: Mapping[str, str] = {}) -> list[str]:
        """A CTE for the step, and for those behind it. An argument is a CTE's name, unless it is given."""

        def call(step: View) -> str:
            arguments = (given.get(part, _cte(part)) for part in self._read_by(step.name))
            return f"from {self.schema}.{step.name}_{form}({', '.join(arguments)})"

        return self.chain.steps(name, stop_at, call)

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


def _cte(part: str) -> str:
    """As an argument. Ours have a prefix, since a file's own CTE of that name would be found first."""
    return repr(f"chromadb_{part}" if part in ("chosen", "held") else part)


def _parameters(parts: list[str]) -> str:
    return ", ".join(f"the_{part}" for part in parts)
