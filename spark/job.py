"""The main job on Apache Spark. The driver lists the files and names the pieces; the notes never reach it."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from chromadb_music.corpus import Corpus, CorpusError, IngestSummary, Progress, database_of, explained
from chromadb_music.corpus.database import (
    Connection,
    as_pattern,
    change_settings,
    create,
    current_settings,
    large_tables,
    literal,
    stand_over,
    transaction,
)
from chromadb_music.corpus.loading import (
    IngestRequest,
    bytes_to_open,
    choose_files,
    count_statuses,
    list_files,
    register_roots,
    stamp,
    stamp_whole,
    store_tables,
    table_notices,
    unread_notices,
)
from chromadb_music.corpus.views import Chain, cache_table
from chromadb_music.spark.reading import read_music
from chromadb_music.spark.session import require_spark, session
from chromadb_music.spark.views import run_views

DATABASE = "corpus.duckdb"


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
    require_spark()
    summary = IngestSummary()
    # The database gets its name last, so a failed run leaves nothing that looks like a result.
    draft = out / "unfinished.duckdb"
    try:
        with explained(draft):
            out.mkdir(parents=True, exist_ok=True)
            create(draft, over_parquet=True)
        with Corpus(draft) as corpus, database_of(corpus).writing() as connection:
            change_settings(connection, settings)
            summary.notices += store_tables(connection, request)
            own_files = database_of(corpus).own_files()
            unread = list_files(connection, register_roots(connection, request), own_files, summary)
            choose_files(connection, own_files, reread=False)
            size = bytes_to_open(connection) or 0
            summary.other_files = unread.total()
            with session(master, conf, size) as spark:
                progress("Reading", 0, 1)
                summary.added, matches = read_music(
                    spark.sparkContext, connection, size, out / "staging", out / "tables"
                )
                progress("Reading", 1, 1)
                summary.notices += unread_notices(connection, unread)
                summary.notices += table_notices(connection, request, matches)
                run_views(spark, connection, out, progress)
            _stand_over_parquet(connection, out)
            summary.statuses = count_statuses(connection)
        draft.rename(out / DATABASE)
    finally:
        shutil.rmtree(out / "staging", ignore_errors=True)
        draft.unlink(missing_ok=True)
    return summary


def _stand_over_parquet(connection: Connection, out: Path) -> None:
    steps = Chain.of().cached_steps(current_settings(connection))
    whole = [step for step in steps if Chain.of().views[step].cached_whole]
    by_piece = [step for step in steps if step not in whole]
    with transaction(connection):
        for table in (*large_tables(), *map(cache_table, by_piece)):
            stand_over(connection, table, out)
        stamp(connection, dict.fromkeys(by_piece, "true"), "from settings")
        for step in whole:  # these are small, and are filled anew whenever another cache changes
            files = literal(f"{as_pattern(out / 'cache' / step)}/*.parquet")
            connection.execute(f"insert into {cache_table(step)} from read_parquet({files}, hive_partitioning = false)")
            stamp_whole(connection, [step], "from settings")
