"""Where the text of each version's views stands.

A view's text goes into a private schema, such as `_v1`, named for the first version in which the view has its present
meaning. `v1.x`, `v2.x` and `main.x` only select from there. No temporary table can hide a name in such a schema, and
it stays unambiguous in a file that is attached as `v1`.
"""

from collections.abc import Iterator
from functools import cache

from chromadb_music.corpus.views.assembly import Assembly
from chromadb_music.corpus.views.chain import Chain
from chromadb_music.corpus.views.sql_files import View, versions


@cache
def _meaning(version: str, name: str) -> tuple[str, ...]:
    return tuple(sorted(view.sql for view in Chain.of(version).behind([name])))


def home_of(version: str, name: str) -> str:
    return "_" + next(first for first in versions() if _meaning(first, name) == _meaning(version, name))


def assembly_of(version: str) -> Assembly:
    """The caches hold what the newest version computes, so an older one may read only the steps that it shares."""
    newest = versions()[-1]
    caches = [name for name in Chain.of().caches if _meaning(version, name) == _meaning(newest, name)]
    return Assembly(Chain.of(version), f"_{version}", caches)


def view_definitions(over_parquet: bool) -> Iterator[tuple[str, str, str, View]]:
    """The schema, query and version of every view to install, each after the one that it selects from."""
    for version in versions():
        assembly = assembly_of(version)
        for view in (view for view in assembly.chain.behind(assembly.chain.views) if view.public):
            if (home := home_of(version, view.name)) == assembly.schema:
                yield home, assembly.view(view.name, over_parquet), version, view
            for schema in (version, "main") if version == versions()[-1] else (version,):
                yield schema, f"select * from {home}.{view.name}", version, view
