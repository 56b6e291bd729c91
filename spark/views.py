"""Runs the SQL files on Spark, and keeps the cached steps and the results as Parquet."""

from collections import Counter
from pathlib import Path
from typing import Any

from chromadb_music.corpus import Progress
from chromadb_music.corpus.database import Connection, as_pattern, current_settings, literal
from chromadb_music.corpus.views import Chain, View, transpile

RESULTS = ("piece_status", "piece_stats", "composer_stats", "heaps_fit", "composer_richness", "trends")
# Each step that applies a model, with the step that it reads.
_MODELS = {"_frame_chords": "_chord_features", "_key_chances": "_key_evidence"}
_SPARK_TYPES = {"VARCHAR": "string", "DOUBLE[]": "array<double>", "HUGEINT": "decimal(38, 0)"}


def run_views(spark: Any, connection: Connection, out: Path, progress: Progress) -> None:
    chain, settings = Chain.of(), current_settings(connection)
    cached, idle = chain.cached_steps(settings), chain.idle_steps(settings)
    views = chain.behind(RESULTS, idle)
    reads = Counter(source for view in views if view.name not in idle for source in view.text.sources)
    for table in sorted(reads.keys() - chain.views.keys()):
        folder = out / "tables" / table
        if not folder.exists():  # the executors have written the large ones
            folder.mkdir()
            connection.execute(f"copy {table} to {literal(folder / 'part.parquet')}")
        _read(spark, folder, _schema(connection, f"from {table}")).createOrReplaceTempView(table)

    for done, view in enumerate(views, start=1):
        rows = spark.sql(_no_rows(connection, idle[view.name]) if view.name in idle else transpile(view.name, "spark"))
        # Spark would compute a step again for each place that reads it.
        is_shared = reads[view.name] > 1 and view.name in chain.of_pieces and view.name not in idle
        if view.name in _MODELS:
            rows = _on_the_driver(spark, connection, out, view)
        elif is_shared or view.name in RESULTS or view.name in cached:
            folder = out / ("results" if view.name in RESULTS else "cache" if view.name in cached else "staging")
            rows.write.parquet(str(folder / view.name))
            rows = _read(spark, folder / view.name, rows.schema)
        rows.createOrReplaceTempView(view.name)
        progress("Views", done, len(views))


def _on_the_driver(spark: Any, connection: Connection, out: Path, step: View) -> Any:
    """Spark interprets sums over lists one number at a time, so DuckDB applies the model to Spark's features."""
    features, folder = out / "staging" / f"for{step.name}", out / ("cache" if step.cached else "staging") / step.name
    spark.table(_MODELS[step.name]).write.parquet(str(features))
    source = f"from read_parquet({literal(as_pattern(features) + '/*.parquet')}, hive_partitioning = false)"
    query = Chain.of().query(step.name, {_MODELS[step.name]: source})
    folder.mkdir(parents=True)
    connection.execute(f"copy ({query}) to {literal(folder / 'part.parquet')}")
    return _read(spark, folder, _schema(connection, query))


def _no_rows(connection: Connection, query: str) -> str:
    nulls = (f"cast(null as {kind}) as `{name}`" for name, kind in _schema(connection, query).items())
    return f"select {', '.join(nulls)} where false"


def _schema(connection: Connection, query: str) -> dict[str, str]:
    described = connection.execute(f"describe {query}").fetchall()
    return {name: _SPARK_TYPES.get(kind, kind) for name, kind, *_ in described}


def _read(spark: Any, folder: Path, schema: Any) -> Any:
    """With the schema given, Spark starts no job to find it."""
    if isinstance(schema, dict):
        schema = ", ".join(f"`{name}` {kind}" for name, kind in schema.items())
    return spark.read.schema(schema).parquet(str(folder))
