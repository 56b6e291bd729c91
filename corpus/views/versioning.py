"""What is installed, and in which schema.

A view's text goes into a private schema, such as `_v1`, named for the first version in which the view has its present
meaning. `v1.x`, `v2.x`, `main.x` and `quick.x` only select from there. No temporary table can hide a name in such a
schema, and it stays unambiguous in a file that is attached as `v1` or `quick`.
"""

from collections.abc import Iterator, Mapping
from functools import cache

from chromadb_music.corpus.views.assembly import Assembly
from chromadb_music.corpus.views.chain import Chain
from chromadb_music.corpus.views.narrowing import CHOICE_VARIABLE
from chromadb_music.corpus.views.sql_files import View, versions

# Our own connections list here the views whose caches are full, and those then take the quick way.
QUICK_VARIABLE = "chromadb_quick_views"


@cache
def _meaning(version: str, name: str) -> tuple[str, ...]:
    return tuple(sorted(view.sql for view in Chain.of(version).behind([name])))


def assembly_of(version: str, columns: Mapping[str, Mapping[str, str]], over_parquet: bool) -> Assembly:
    """The caches hold what the newest version computes, so an older one may read only the steps that it shares."""
    kept = [name for name in Chain.of().kept if _meaning(version, name) == _meaning(versions()[-1], name)]
    return Assembly(Chain.of(version), f"_{version}", kept, columns, over_parquet)


def places_of(view: View, version: str, assembly: Assembly) -> Iterator[tuple[str, str]]:
    """Each schema that has the view, with its query there, after those that it selects from."""
    name = view.name
    home = "_" + next(first for first in versions() if _meaning(first, name) == _meaning(version, name))
    if home == assembly.schema:
        yield home, assembly.plain(name)
    if version != versions()[-1]:
        yield version, f"from {home}.{name}"
        return
    yield "quick", (quick := f"from {assembly.schema}.{name}_quick()")
    is_quick = f"getvariable('{CHOICE_VARIABLE}') is null and list_contains(getvariable('{QUICK_VARIABLE}'), '{name}')"
    ways = f"chromadb_plain as (from {home}.{name}), chromadb_quick as ({quick})"
    for schema in (version, "main"):
        yield (
            schema,
            f"with {ways} from query_table(case when {is_quick} then 'chromadb_quick' else 'chromadb_plain' end)",
        )
