"""Where the text of each version's views stands.

A view's text goes into a private schema, such as `_v1`, named for the first version in which the view has its present
meaning. `v1.x`, `v2.x` and `main.x` only select from there. No temporary table can hide a name in such a schema, and
it stays unambiguous in a file that is attached as `v1`.
"""

from collections.abc import Iterator
from functools import cache

from chromadb_music.corpus.views.assembly import Assembled, assemble
from chromadb_music.corpus.views.chain import Chain
from chromadb_music.corpus.views.sql_files import View, versions


@cache
def _meaning(version: str, name: str) -> tuple[str, ...]:
    return tuple(sorted(view.sql for view in Chain.of(version).behind([name])))


def home_of(version: str, name: str) -> str:
    return "_" + next(first for first in versions() if _meaning(first, name) == _meaning(version, name))


def usable_caches(version: str) -> set[str]:
    """The caches hold what the newest version computes, so an older one may read only the steps that it shares."""
    newest = versions()[-1]
    return {name for name in Chain.of().caches if _meaning(version, name) == _meaning(newest, name)}


def view_definitions(over_parquet: bool) -> Iterator[tuple[str, Assembled, str, View]]:
    """The schema, query and version of every view to install, each after those that it reads."""
    for version in versions():
        chain = Chain.of(version)
        homes = {view.name: home_of(version, view.name) for view in chain.views.values() if view.public}
        for view in chain.behind(chain.views):
            if not view.public:
                continue
            if homes[view.name] == f"_{version}":
                yield (
                    f"_{version}",
                    assemble(view.name, chain, homes, usable_caches(version), over_parquet),
                    version,
                    view,
                )
            for schema in (version, "main") if version == versions()[-1] else (version,):
                yield schema, Assembled(f"select * from {homes[view.name]}.{view.name}"), version, view
