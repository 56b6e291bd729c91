"""Runs the SQL files on Spark, and keeps the cached steps and the results as Parquet."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chromadb_music.corpus import Progress
from chromadb_music.corpus.database import Connection, current_settings, literal
from chromadb_music.corpus.views import Chain, every_source, transpile

RESULTS = ("piece_status", "piece_stats", "composer_stats", "heaps_fit", "composer_richness", "trends")
_SMALL_TABLES = ("settings", "pieces", "composers", "key_profiles", "key_weights")
_JOINED_TO_NOTES = ("_beat_spans", "_frame_grids")
# After a small job's last cached step, there are too few rows to repay generating code or sharing them out.
_FOR_FEW_ROWS = {
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.shuffle.partitions": "1",
}
_SPARK_TYPES = {"VARCHAR": "string", "HUGEINT": "decimal(38, 0)"}


def spark_queries(connection: Connection) -> dict[str, str]:
    """For each view and step that the results need."""
    chain = Chain.of()
    idle = chain.idle_steps(current_settings(connection))
    return {
        view.name: _no_rows(connection, idle[view.name]) if view.name in idle else transpile(view.name, "spark")
        for view in chain.behind(RESULTS, idle)
    }


def _no_rows(connection: Connection, query: str) -> str:
    nulls = (f"cast(null as {kind}) as `{name}`" for name, kind in _schema(connection, query).items())
    return f"select {', '.join(nulls)} where false"


def run_views(
    spark: Any, connection: Connection, queries: Mapping[str, str], out: Path, is_small: bool, progress: Progress
) -> None:
    chain, settings = Chain.of(), current_settings(connection)
    cached, idle = chain.cached_steps(settings), chain.idle(settings)
    for table in _SMALL_TABLES:
        (out / "tables" / table).mkdir()
        connection.execute(f"copy {table} to {literal(out / 'tables' / table / 'part.parquet')}")

    def register(name: str, rows: Any) -> None:
        # Rows in one partition need no shuffle, which costs a small job more than its work does.
        if is_small and name != "notes":
            rows = rows.coalesce(1)
        # Not knowing their size, Spark would rather send all the notes to one task.
        (rows.hint("broadcast") if is_small and name in _JOINED_TO_NOTES else rows).createOrReplaceTempView(name)

    for folder in (out / "tables").iterdir():
        register(folder.name, _read(spark, folder, _schema(connection, f"from {folder.name}")))

    views = chain.behind(RESULTS, idle)
    reads = Counter(source for view in views if view.name not in idle for source in every_source(view.sql))

    last_cached = [view.name for view in views if view.name in cached][-1]
    for done, view in enumerate(views, start=1):
        rows = spark.sql(queries[view.name])
        # Spark would compute a step again for each place that reads it.
        is_shared = reads[view.name] > 1 and view.name in chain.of_pieces and view.name not in idle
        is_kept = view.name in RESULTS or view.name in cached
        if is_shared and is_small and not is_kept:
            register(view.name, rows.localCheckpoint())
        elif is_shared or is_kept:
            folder = out / ("results" if view.name in RESULTS else "cache" if view.name in cached else "staging")
            rows.write.parquet(str(folder / view.name))
            register(view.name, _read(spark, folder / view.name, rows.schema))
        else:
            rows.createOrReplaceTempView(view.name)
        if is_small and view.name == last_cached:
            for name, value in _FOR_FEW_ROWS.items():
                if not spark.sparkContext.getConf().contains(name):
                    spark.conf.set(name, value)
        progress("Views", done, len(views))


def _schema(connection: Connection, query: str) -> dict[str, str]:
    described = connection.execute(f"describe {query}").fetchall()
    return {name: _SPARK_TYPES.get(kind, kind) for name, kind, *_ in described}


def _read(spark: Any, folder: Path, schema: Any) -> Any:
    """With the schema given, Spark starts no job to find it."""
    if isinstance(schema, dict):
        schema = ", ".join(f"`{name}` {kind}" for name, kind in schema.items())
    return spark.read.schema(schema).parquet(str(folder))
