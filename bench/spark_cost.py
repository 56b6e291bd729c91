"""Runs folders on a two-worker Spark cluster on this machine and on DuckDB, and compares: `spark_cost.py FOLDER...`."""

import os
import sys
import tempfile
from pathlib import Path

import duckdb
from timing import CHROMADB, process

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from cluster import ENVIRONMENT, cluster

PIECES = "select path, composer, tokens, types, tonic, mode from"


def compare(folder, url, work):
    out, database = work / "out", work / "local.duckdb"
    spark = process([*CHROMADB, "spark", folder, out, "--master", url, "--conf", "spark.executor.memory=2g"])[0]
    local = process([*CHROMADB, "ingest", folder, "--db", database])[0]
    with duckdb.connect(str(database), read_only=True) as bare:
        ours, theirs = f"{PIECES} piece_stats", f"{PIECES} '{out}/results/piece_stats/*.parquet'"
        ((notes, pieces, differing, gap),) = bare.execute(
            f"select notes, pieces, (select count(*) from (({ours} except {theirs}) union ({theirs} except {ours}))), "
            "(select max(greatest(abs(a.alpha - b.alpha), abs(a.sigma_c - b.sigma_c))) from heaps_fit as a "
            f"join '{out}/results/heaps_fit/*.parquet' as b using (level)) from corpus_summary"
        ).fetchall()
    parquet = sum(file.stat().st_size for file in out.rglob("*.parquet"))
    print(f"{folder}: {notes:,} notes; Spark {spark:.0f} s, DuckDB {local:.1f} s; Parquet {parquet / 1e6:.0f} MB")
    print(f"  {differing} of {pieces:,} pieces differ; the fits by at most {gap:.0e}", flush=True)


if __name__ == "__main__":
    os.environ |= ENVIRONMENT
    with tempfile.TemporaryDirectory() as scratch, cluster(Path(scratch)) as (master, _):
        for number, name in enumerate(sys.argv[1:]):
            compare(name, master, Path(scratch) / str(number))
