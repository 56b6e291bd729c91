"""The main job on Apache Spark. The driver handles a row for each file; the notes never reach it."""

import json
import os
import shutil
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

from chromadb_music.corpus import Corpus, CorpusError, IngestSummary, Progress, database_of
from chromadb_music.corpus.database import (
    Connection,
    change_settings,
    comment,
    current_settings,
    dicts,
    insert,
    install_views,
    literal,
    transaction,
)
from chromadb_music.corpus.loading import (
    IngestRequest,
    attribute_all,
    choose_files,
    count_statuses,
    files_to_open,
    list_files,
    register_roots,
    stamp,
    stamp_whole,
    store_tables,
    table_notices,
    unread_notices,
)
from chromadb_music.corpus.views import Chain, all_views, cache_table, in_order, transpile
from chromadb_music.ingest.files import DiskFile

DATABASE = "corpus.duckdb"
RESULTS = ("piece_status", "piece_stats", "composer_stats", "heaps_fit", "composer_richness", "trends")
_BYTES_PER_TASK = 16 * 2**20
_PIECES_PER_INSERT = 20_000


def run_on_spark(
    request: IngestRequest,
    out: Path,
    master: str,
    *,
    settings: Mapping[str, object],
    conf: Mapping[str, str],
    progress: Progress,
) -> IngestSummary:
    request.check()
    out = out.absolute()
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise CorpusError(f"{out} is not an empty folder. Choose a new one; a run never writes over another.")
    summary = IngestSummary()
    # The database gets its name last, so a failed run leaves nothing that looks like a result.
    draft = out / "unfinished.duckdb"
    try:
        with Corpus(draft) as corpus, database_of(corpus).writing() as connection:
            change_settings(connection, settings)
            summary.notices += store_tables(connection, request)
            own_files = database_of(corpus).own_files()
            unread = list_files(connection, register_roots(connection, request), own_files, summary)
            choose_files(connection, own_files, reread=False, everywhere=False)
            files = [file for file, _ in files_to_open(connection)]
            summary.other_files = unread.total()
            with _session(master, conf) as spark:
                progress("Reading", 0, 1)
                staged = _read(spark, files, out / "staging")
                progress("Reading", 1, 1)
                summary.added, misses = _store_pieces(connection, staged)
                summary.notices += unread_notices(connection, unread)
                summary.notices += table_notices(connection, request, misses)
                _write_tables(spark, connection, staged, out / "tables")
                _run_views(spark, connection, out, progress)
            _stand_over_parquet(connection, out)
            summary.statuses = count_statuses(connection)
        draft.rename(out / DATABASE)
    finally:
        shutil.rmtree(out / "staging", ignore_errors=True)
        draft.unlink(missing_ok=True)
    return summary


@contextmanager
def _session(master: str, conf: Mapping[str, str]) -> Iterator[Any]:
    try:
        from pyspark.sql import SparkSession
    except ImportError:
        raise CorpusError('This command needs the pyspark extra: pip install "chromadb-music[pyspark]"') from None
    if not (os.environ.get("JAVA_HOME") or shutil.which("java")):
        raise CorpusError("Spark needs Java 17 or later, and there is no `java` on the PATH.")
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    builder = SparkSession.builder.master(master).appName("chromadb")
    defaults = {"spark.ui.showConsoleProgress": "false", "spark.log.level": "ERROR"}
    spark = None
    try:
        spark = builder.config(map=defaults | dict(conf)).getOrCreate()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*pandas", FutureWarning)  # the job uses Arrow alone
            yield spark
    except Exception as error:
        if not type(error).__module__.startswith(("pyspark", "py4j")):
            raise
        cause = "\n".join(line for line in str(error).splitlines() if line.strip() and not line.startswith("\t"))
        raise CorpusError(f"Spark at {master} failed: {cause[:1500]}") from error
    finally:
        if spark:
            spark.stop()


def _read(spark: Any, files: Sequence[DiskFile], staging: Path) -> Any:
    from chromadb_music.spark.executors import SCHEMA, read_files

    tasks = max(2 * spark.sparkContext.defaultParallelism, sum(file.size for file in files) // _BYTES_PER_TASK)
    if not spark.sparkContext.getConf().contains("spark.sql.shuffle.partitions"):
        # Spark's fixed 200 is too many for a small corpus and too few for a large one.
        spark.conf.set("spark.sql.shuffle.partitions", tasks)
    described = spark.sparkContext.parallelize([(json.dumps(asdict(file)),) for file in files], tasks)
    spark.createDataFrame(described, "file string").mapInArrow(read_files, SCHEMA).write.parquet(str(staging))
    return spark.read.schema(SCHEMA).parquet(str(staging))


def _store_pieces(connection: Connection, staged: Any) -> tuple[int, list[Any]]:
    """Name the pieces with the code that a local ingest uses. Returns their number and the unmatched metadata."""
    rows = enumerate(staged.select("location", "facts", "piece_headers").orderBy("location").toLocalIterator(), start=1)
    unnamed = dict.fromkeys(("root", "path", "title", "named_as", "composer"), "")
    count = 0
    with transaction(connection):
        while some := list(islice(rows, _PIECES_PER_INSERT)):
            insert(
                connection,
                "pieces",
                (unnamed | json.loads(row.facts) | {"piece_id": number} for number, row in some),
            )
            headers = (header.asDict() | {"piece_id": number} for number, row in some for header in row.piece_headers)
            insert(connection, "piece_headers", headers)
            count += len(some)
        connection.execute("update _roots set finished = true")
        return count, attribute_all(connection)


def _write_tables(spark: Any, connection: Connection, staged: Any, folder: Path) -> None:
    folder.mkdir()
    for table in ("settings", "pieces", "composers", "piece_headers", "key_profiles", "key_weights"):
        (folder / table).mkdir()
        connection.execute(f"copy {table} to {literal(folder / table / 'part.parquet')}")
        spark.read.parquet(str(folder / table)).createOrReplaceTempView(table)
    numbered = staged.join(spark.table("pieces").select("piece_id", "location"), "location")
    notes = numbered.selectExpr("piece_id", "inline(notes)").selectExpr("*", "start_tick + duration_ticks as end_tick")
    _keep(spark, "notes", notes, folder)
    for table in ("time_signatures", "bars"):
        _keep(spark, table, numbered.selectExpr("piece_id", f"inline({table})"), folder)


def _keep(spark: Any, name: str, rows: Any, folder: Path) -> None:
    rows.write.parquet(str(folder / name))
    spark.read.schema(rows.schema).parquet(str(folder / name)).createOrReplaceTempView(name)


def _run_views(spark: Any, connection: Connection, out: Path, progress: Progress) -> None:
    chain, settings = Chain.of(), current_settings(connection)
    cached, idle = chain.cached_steps(settings), chain.idle(settings)
    names = [name for name in in_order(RESULTS, chain.dependencies) if name in all_views()]
    for done, name in enumerate(names, start=1):
        rows = spark.sql(transpile(name, "spark"))
        if name in cached or name in RESULTS:
            _keep(spark, name, rows, out / ("results" if name in RESULTS else "cache"))
        else:
            (rows.limit(0) if name in idle else rows).createOrReplaceTempView(name)
        progress("Views", done, len(names))


def _stand_over_parquet(connection: Connection, out: Path) -> None:
    """Put views over the Parquet in place of the large tables, with the same types and comments."""
    steps = Chain.of().cached_steps(current_settings(connection))
    folders = {table: out / "tables" / table for table in ("notes", "time_signatures", "bars")}
    folders |= {cache_table(step): out / "cache" / step for step in steps}
    with transaction(connection):
        for table, folder in folders.items():
            columns = dicts(connection, f"from duckdb_columns() where table_name = '{table}' order by column_index")
            (about,) = dicts(connection, f"select comment from duckdb_tables() where table_name = '{table}'")
            cells = ", ".join("cast({column_name} as {data_type}) as {column_name}".format_map(c) for c in columns)
            files = "".join(f"[{char}]" if char in "*?[" else char for char in str(folder)) + "/*.parquet"
            connection.execute(
                f"drop table {table}; create view {table} as select {cells} "
                f"from read_parquet({literal(files)}, hive_partitioning = false)"
            )
            comment(
                connection,
                table,
                about["comment"],
                {column["column_name"]: column["comment"] for column in columns},
            )
        for step in steps:
            if all_views()[step].cached_whole:
                stamp_whole(connection, step, "from settings")
            else:
                stamp(connection, step, "from pieces", f"from {cache_table(step)}", "from settings")
        connection.execute("update chromadb_format set over_parquet = true")
        install_views(connection)
