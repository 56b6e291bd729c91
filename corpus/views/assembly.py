"""Assembles the text of an installed view from the SQL files: one flat list of CTEs over the tables in `main`.

A view that merely named other views would compute a shared step once for each path to it, and in another
program's connection it would read that program's own tables if they had the same names. The list is flat
because the time that DuckDB 1.4 takes to open a file grows exponentially with the nesting of WITH.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from chromadb_music.corpus.views.chain import Chain, cache_table
from chromadb_music.corpus.views.shadowing import no_table_is_hidden
from chromadb_music.corpus.views.sql_files import in_order
from chromadb_music.corpus.views.sql_text import parts, with_sources


@dataclass
class _Scope:
    """Steps computed over some of the pieces. What `shared` names comes from the outer scope."""

    suffix: str
    pieces: str
    outer: "_Scope | None" = None
    shared: set[str] = field(default_factory=set)
    done: set[str] = field(default_factory=set)
    is_gated: bool = False
    # Written so that a filter on piece_id reaches the notes, though a step that is read twice is then computed twice.
    is_inlined: bool = False


def assemble(name: str, chain: Chain, homes: Mapping[str, str], caches: set[str], over_parquet: bool) -> str:
    """`homes` has the schema of each public view's text, and `caches` the steps whose cache may be read."""
    assembly = _Assembly(name, chain, homes, caches)
    result = assembly.relation(name, _Scope("", "main.pieces"))
    text = "with " + ",\n".join(assembly.ctes) + f"\nselect * from {result}"
    tables = set(re.findall(r"\bmain\.(\w+)", text))
    return f"{text} where {no_table_is_hidden(tables, over_parquet)}" if tables else text


class _Assembly:
    def __init__(self, root: str, chain: Chain, homes: Mapping[str, str], caches: set[str]) -> None:
        self.ctes: list[str] = []
        self._chain = chain
        self._views = chain.views
        self._homes = homes
        self._caches = caches
        self._is_for_all_pieces = "piece_id" not in chain.views[root].columns
        self._gates = {view.name for view in self._views.values() if view.only_if}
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
        """What to call a table or step in this scope, once its CTEs are written."""
        if name not in self._views:
            return scope.pieces if name == "pieces" else f"main.{name}"
        if scope.outer and name not in self._caches and (name in scope.shared or name not in self._chain.of_pieces):
            return self.relation(name, scope.outer)
        alias = name + scope.suffix
        if name not in scope.done:
            scope.done.add(name)
            if name == self._built_on:
                self._add(alias, f"select * from {self._homes[name]}.{name}")
            elif name in self._caches:
                self._write_cached(name, alias, scope)
            elif self._views[name].only_if:
                self._write_gated(name, alias, scope)
            else:
                self._write(name, alias, scope)
        return alias

    def _write_cached(self, name: str, alias: str, scope: _Scope) -> None:
        """The cached rows where they hold, and the step itself for the other pieces.

        Those are picked out before any note is read, so that a full cache makes the second part free.
        """
        covered = self._chain.covered(name)
        if scope.outer:
            covered += f" and stamps.piece_id in (select piece_id from {scope.pieces})"
        cached = f"select * from main.{cache_table(name)} semi join ({covered}) as covered using (piece_id)"
        # Not materialized, so that a filter on piece_id reaches the scan.
        self._add(alias, f"{cached} union all select * from {self._live(name, scope)}", "not materialized")

    def _live(self, name: str, scope: _Scope) -> str:
        if scope.outer and name in scope.shared:
            return self._live(name, scope.outer)
        alias = f"{name}{scope.suffix}_live"
        if alias not in scope.done:
            scope.done.add(alias)
            covered = self._chain.covered(name)
            stale = f"select * from {scope.pieces} as pieces anti join ({covered}) as covered using (piece_id)"
            # A cache that is empty under the default settings is often asked for a single piece.
            is_whole = self._views[name].cached_whole
            inlined = not (name in self._always_cached or scope.is_gated or is_whole or self._is_for_all_pieces)
            # All pieces are stale or none is, so what every view computes anyway need not be written twice.
            shared = self._caches | (self._always_cached | self._gates if is_whole else set())
            how = "not materialized" if inlined else "materialized"
            self._add(f"{alias}_pieces", stale, how)
            inner = _Scope(f"_in{alias}", f"{alias}_pieces", scope, shared, set(), scope.is_gated, inlined)
            self._write(name, alias, inner, how)
        return alias

    def _write_gated(self, name: str, alias: str, scope: _Scope) -> None:
        """The step over no pieces while its setting is off. It would give no rows anyway, but slowly."""
        is_on = " or ".join(f"settings.{setting} = '{value}'" for setting, value in self._views[name].only_if)
        pieces = f"select pieces.* from {scope.pieces} as pieces, main.settings where {is_on}"
        self._add(f"{alias}_pieces", pieces, "materialized")
        shared = self._always_needed | self._gates
        self._write(name, alias, _Scope(f"_in{alias}", f"{alias}_pieces", scope, shared, is_gated=True))

    def _write(self, name: str, alias: str, scope: _Scope, how: str = "") -> None:
        ctes, select = parts(self._views[name].sql)

        def renamed(source: str) -> str:
            return f"{alias}_{source}" if source in ctes else self.relation(source, scope)

        inlined = "not materialized" * scope.is_inlined
        for cte, query in ctes.items():
            self._add(f"{alias}_{cte}", with_sources(query, renamed), inlined)
        self._add(alias, with_sources(select, renamed), how or inlined)

    def _add(self, alias: str, sql: str, how: str = "") -> None:
        self.ctes.append(f"{alias} as {how} ({sql})")
