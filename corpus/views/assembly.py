"""Writes out the text of an installed view from the SQL files: one flat list of CTEs over the tables in `main`.

A view that merely named other views would compute a shared step once for each path to it, and in another
program's connection it would read that program's own tables if they had the same names.

A cached step is read from its cache, plus computed for any pieces that the cache lacks. That second part is long, so
it goes into a table macro: the time and memory that DuckDB 1.4 takes to open a file grow with the square of a view's
CTEs, and exponentially with the nesting of WITH.
"""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from chromadb_music.corpus.views.chain import Chain, cache_table, is_on
from chromadb_music.corpus.views.coverage import covered
from chromadb_music.corpus.views.query_text import marked, with_sources
from chromadb_music.corpus.views.shadowing import no_table_is_hidden
from chromadb_music.corpus.views.sql_files import in_order

# A connection that sets this variable to the name of a table or view has the views answer for those pieces alone.
CHOICE_VARIABLE = "chromadb_pieces"
# query_table would look for main.pieces in the client's own database, so it is given the name of a CTE.
_PIECES_CTES = {
    "chromadb_all_pieces": "not materialized (select * from main.pieces)",
    "chromadb_chosen_pieces": "not materialized (select * from query_table(coalesce("
    f"getvariable('{CHOICE_VARIABLE}'), 'chromadb_all_pieces')))",
}
_PIECES = marked("chromadb_chosen_pieces")


@dataclass
class _Scope:
    """Steps computed over some of the pieces. What `shared` names comes from the outer scope."""

    suffix: str
    pieces: str
    outer: "_Scope | None" = None
    shared: set[str] = field(default_factory=set)
    ctes: dict[str, str] = field(default_factory=dict)
    is_gated: bool = False
    # Written so that a filter on piece_id reaches the notes, though a step that is read twice is then computed twice.
    is_inlined: bool = False


@dataclass(frozen=True)
class Macro:
    step: str
    # The schema, name and parameters.
    head: str
    body: str


@dataclass(frozen=True)
class Assembled:
    query: str
    macros: frozenset[Macro] = frozenset()


def assemble(name: str, chain: Chain, homes: Mapping[str, str], caches: set[str], over_parquet: bool) -> Assembled:
    """`homes` has the schema of each public view's text, and `caches` the steps whose cache may be read."""
    assembly, scope = _Assembly(name, chain, homes, caches), _Scope("", _PIECES)
    result = assembly.relation(name, scope)
    text = with_sources(_query(_PIECES_CTES | scope.ctes if name in chain.of_pieces else scope.ctes, result), str)
    if tables := set(re.findall(r"\bmain\.(\w+)", " ".join([text, *(macro.body for macro in assembly.macros)]))):
        text += f" where {no_table_is_hidden(tables, over_parquet)}"
    return Assembled(text, frozenset(assembly.macros))


def _query(ctes: Mapping[str, str], result: str) -> str:
    return "with " + ",\n".join(f"{alias} as {query}" for alias, query in ctes.items()) + f"\nselect * from {result}"


class _Assembly:
    def __init__(self, root: str, chain: Chain, homes: Mapping[str, str], caches: set[str]) -> None:
        self.macros: set[Macro] = set()
        self._schema = homes[root]
        self._chain = chain
        self._views = chain.views
        self._homes = homes
        self._caches = caches
        self._is_for_all_pieces = "piece_id" not in chain.views[root].columns
        self._gates = set(chain.optional)
        self._always_needed = set(in_order([root], chain.dependencies, stop_at=self._gates)) - self._gates
        self._always_cached = {view.name for view in chain.behind(["composer_stats"], self._gates)}
        self._built_on = self._find_base(root)

    def _find_base(self, root: str) -> str | None:
        """The nearest public view through which alone the root reaches the caches. It need not be written out."""
        for name in reversed(in_order([root], self._chain.dependencies)[:-1]):
            is_public = name in self._views and self._views[name].public
            if is_public and not self._caches.intersection(in_order([root], self._chain.dependencies, [name])):
                return name
        return None

    def relation(self, name: str, scope: _Scope) -> str:
        """What to call a table or step in this scope, once its CTEs are written. The name of a CTE is marked."""
        if name not in self._views:
            return scope.pieces if name == "pieces" else f"main.{name}"
        if scope.outer and name not in self._caches and (name in scope.shared or name not in self._chain.of_pieces):
            return self.relation(name, scope.outer)
        alias = name + scope.suffix
        if alias not in scope.ctes:
            if name == self._built_on:
                scope.ctes[alias] = f"(select * from {self._homes[name]}.{name})"
            elif name in self._caches:
                self._write_cached(name, alias, scope)
            elif self._views[name].only_if:
                self._write_gated(name, alias, scope)
            else:
                self._write(name, alias, scope)
        return marked(alias)

    def _write_cached(self, name: str, alias: str, scope: _Scope) -> None:
        """The cached rows where they hold, and the step itself for the other pieces.

        Those are picked out before any note is read, so that a full cache makes the second part free.
        """
        held = self._covered(name, scope)
        if scope.outer:
            held = f"(select * from {held} as held semi join {scope.pieces} as wanted using (piece_id))"
        cached = f"select * from main.{cache_table(name)} semi join {held} as covered using (piece_id)"
        # Not materialized, so that a filter on piece_id reaches the scan.
        scope.ctes[alias] = f"not materialized ({cached} union all select * from {self._live(name, scope)})"

    def _covered(self, name: str, scope: _Scope) -> str:
        if scope.outer:
            return self._covered(name, scope.outer)
        scope.ctes.setdefault(f"{name}_covered", f"({covered(self._chain, name, pieces=_PIECES)})")
        return marked(f"{name}_covered")

    def _live(self, name: str, scope: _Scope) -> str:
        if scope.outer and name in scope.shared:
            return self._live(name, scope.outer)
        alias = f"{name}{scope.suffix}_live"
        if alias not in scope.ctes:
            held = self._covered(name, scope)
            stale = f"select * from {scope.pieces} as wanted anti join {held} as held using (piece_id)"
            # A step that is not cached by default, such as local keys, is often asked for a single piece.
            is_whole = self._views[name].cached_whole
            inlined = not (name in self._always_cached or scope.is_gated or is_whole or self._is_for_all_pieces)
            # A cache of the whole corpus lacks all pieces or none, so it can share the view's own steps.
            shared = self._caches | (self._always_cached | self._gates if is_whole else set())
            how = "not materialized" if inlined else "materialized"
            inner = _Scope(f"_in{name}", marked(f"{name}_stale"), scope, shared, {}, scope.is_gated, inlined)
            inner.ctes[f"{name}_stale"] = f"{how} ({stale})"
            self._write(name, f"{name}_computed", inner)
            scope.ctes[alias] = f"{how} (select * from {self._call(name, inner.ctes)})"
        return marked(alias)

    def _call(self, name: str, ctes: dict[str, str]) -> str:
        """A call of a macro that holds these CTEs. It is given the names of the view's CTEs that they read."""
        parameters: dict[str, str] = {}

        def passed(source: str) -> str:
            if source in ctes:
                return source
            return f"query_table({parameters.setdefault(source, f'source_{len(parameters) + 1}')})"

        body = with_sources(_query(ctes, f"{name}_computed"), passed)
        macro = f"{self._schema}.{name}_{hashlib.sha256(body.encode()).hexdigest()[:8]}"
        self.macros.add(Macro(name, f"{macro}({', '.join(parameters.values())})", body))
        return f"{macro}({', '.join(map(repr, parameters))})"

    def _write_gated(self, name: str, alias: str, scope: _Scope) -> None:
        """The step over no pieces while its setting is off. It would give no rows anyway, but slowly."""
        pieces = f"select pieces.* from {scope.pieces} as pieces, main.settings where {is_on(self._views[name])}"
        scope.ctes[f"{alias}_pieces"] = f"materialized ({pieces})"
        shared = self._always_needed | self._gates
        self._write(
            name, alias, _Scope(f"_in{alias}", marked(f"{alias}_pieces"), scope, shared, scope.ctes, is_gated=True)
        )

    def _write(self, name: str, alias: str, scope: _Scope) -> None:
        ctes, select = self._views[name].text.ctes, self._views[name].text.select

        def renamed(source: str) -> str:
            return marked(f"{alias}_{source}") if source in ctes else self.relation(source, scope)

        how = "not materialized " * scope.is_inlined
        for cte, query in ctes.items():
            scope.ctes[f"{alias}_{cte}"] = f"{how}({with_sources(query, renamed)})"
        scope.ctes[alias] = f"{how}({with_sources(select, renamed)})"
