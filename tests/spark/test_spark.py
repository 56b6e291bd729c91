import os
import shutil

import duckdb
import pyarrow.parquet
import pytest
import sample
import smf
from cluster import ENVIRONMENT, cluster
from helpers import is_cached, run, run_process, zipped
from scores import chord, measure, musescore, musicxml, note

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.views import Chain

pytestmark = pytest.mark.usefixtures("clients")

AWKWARD = {
    "bach-js/meters.mid": smf.of_notes(
        [(60, 0, 700), (64, 650, 2000), (67, 0, 48), (36, 0, 900, 9)], [(100, 6, 8), (900, 2, 2)]
    ),
    "Bach/more.zip": zipped(
        {"all.mid": smf.of_codewords([4095]), "tie.mid": smf.of_codewords([1365]), "empty.mid": b""}
    ),
    "Skriabin/a.mid": smf.of_codewords(),
    "Scriabin/b.mid": smf.of_codewords(),
    "Scriabin/drums.mid": smf.of_notes([(36, 0, 480, 9)]),
    "Scriabin/endless.mid": smf.of_notes([(60, 0, 300_000)], ppq=1),
    "Scriabin/score.krn": "**kern\n*M3/4\n8g\n=1\n2c\n4e\n*-\n",
    "Scriabin/score.xml": musicxml(note("C", 6), note("E", 6), head="<movement-title>É</movement-title>"),
    "Scriabin/score.mscx": musescore(measure(chord("half", 60), meter=(2, 4))),
    "Scriabin/alone.mscx": musescore(measure(chord("half", 62), meter=(2, 4))),
    "Scriabin/book.abc": "X:1\nM:2/4\nK:C\nC4|\n\nX:2\nM:2/4\nK:C\nG4|\n",
    os.fsdecode(b"Faur\xe9/x.mid"): smf.of_codewords([2192, 0, 529]),
    "m.csv": "path,composer,key\nSkriabin/a.mid,,F minor\nAnonymous/twin.mid,Liszt,\n",
}


def rows(table):
    """Without piece numbers, which differ between runs."""
    kept = [name for name in table.column_names if name not in ("piece_id", "duplicate_of")]
    return sorted(
        (tuple(row.values()) for row in table.select(kept).to_pylist()),
        key=lambda row: str([c for c in row if not isinstance(c, float)]),
    )


def assert_same(found, expected, name):
    assert rows(found) == [pytest.approx(row, abs=1e-9) for row in rows(expected)], name


def test_a_cluster_gives_what_one_machine_gives(music, tmp_path):
    smf.write(sample.write(music), AWKWARD)
    out = tmp_path / "out"
    with cluster(tmp_path) as (url, state):
        options = [
            "--master",
            url,
            "--metadata",
            music / "m.csv",
            "--set",
            "frame_beats=1.5",
            "--conf",
            "spark.ui.enabled=false",
        ]
        result = run_process("spark", music, out, *options, env=os.environ | ENVIRONMENT)
        assert result.returncode == 0, result.stderr
        assert len(state()["completedapps"]) == 1
    for worker in ("worker1", "worker2"):
        assert list((tmp_path / worker).glob("app-*/*/stderr")), "each worker ran an executor"

    # Moved, with something else in the old place, and opened without the right to mend anything.
    out = out.rename(tmp_path / "moved [1]")
    shutil.copytree(out, tmp_path / "out", ignore=shutil.ignore_patterns("*.parquet"))
    with Corpus(out / "corpus.duckdb", read_only=True) as moved:
        ((notes,),) = moved.query("select count(*) from notes")
        assert [(notes,)] == list(moved.query("select sum(pitched_notes + percussion_notes) from pieces"))
    assert "Maurice Ravel" in run("report", "all", "--db", out / "corpus.duckdb").stdout
    run("config", "--db", out / "corpus.duckdb")
    with duckdb.connect(str(out / "corpus.duckdb"), read_only=True) as bare:
        assert bare.execute("select count(*) from notes").fetchall() == [(notes,)]

    with Corpus(tmp_path / "local.duckdb") as local, Corpus(out / "corpus.duckdb") as spark:
        local.configure(frame_beats=1.5)
        local.ingest(music, metadata=music / "m.csv")
        results = sorted(folder.name for folder in (out / "results").iterdir())
        assert {"piece_status", "piece_stats", "heaps_fit", "composer_richness", "trends"} <= set(results)
        for name in results:  # as Spark computed them, not as DuckDB would again
            assert_same(
                pyarrow.parquet.read_table(out / "results" / name),
                local.query(f"from {name}").to_arrow(),
                name,
            )
        assert is_cached(spark)
        for threshold in (0.1, 0.3):
            for corpus in (local, spark):
                corpus.configure(threshold=threshold)
            for view in ("notes", "bars", "piece_headers", "tokens", "piece_codeword_counts", "piece_keys"):
                query = f"select path, rows.* from {view} as rows join pieces using (piece_id)"
                assert_same(spark.query(query).to_arrow(), local.query(query).to_arrow(), view)
    assert "Maurice Ravel" in run("report", "--db", out / "corpus.duckdb").stdout
    assert "run that again" in run("ingest", music, "--db", out / "corpus.duckdb", code=1).stderr
    assert "not an empty folder" in run("spark", music, out, code=1).stderr


def test_the_settings_beyond_the_papers(music, tmp_path):
    smf.write(sample.write(music), AWKWARD | {"Scriabin/keyed.abc": "X:1\nM:6/8\nK:Ebm\nC3 DEF|G6|\n"})
    settings = {"key_method": "model", "transpose_to": "local", "beat_unit": "felt", "use_header_keys": "true"}
    settings |= {"vocabulary": "chords", "exclude_repeats": "true", "exclude_off_grid": "true"}
    options = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    result = run_process(
        "spark", music, tmp_path / "out", "--master", "local[2]", *options, env=os.environ | ENVIRONMENT
    )
    assert result.returncode == 0, result.stderr
    with Corpus(tmp_path / "local.duckdb") as local, Corpus(tmp_path / "out" / "corpus.duckdb") as spark:
        local.configure(**settings)
        local.ingest(music)
        for folder in (tmp_path / "out" / "results").iterdir():
            assert_same(pyarrow.parquet.read_table(folder), local.query(f"from {folder.name}").to_arrow(), folder.name)
        assert is_cached(spark)
        for view in ("local_keys", "tokens", "piece_keys", "duplicate_pieces"):
            query = f"select pieces.path as file, rows.* from {view} as rows join pieces using (piece_id)"
            assert_same(spark.query(query).to_arrow(), local.query(query).to_arrow(), view)

        (tmp_path / "later.csv").write_text("path,composer,year\nScriabin/b.mid,Liszt,1850\n")
        for corpus in (local, spark):  # new composers put the repeats, which are Parquet here, out of date
            corpus.ingest(metadata=tmp_path / "later.csv")
        assert list(spark.query("select composer, year from pieces where path = 'Scriabin/b.mid'")) == [
            ("Franz Liszt", 1850)
        ]
        assert_same(*(corpus.query("from piece_status").to_arrow() for corpus in (spark, local)), "piece_status")


def test_every_printed_view_runs_on_spark(sample_corpus, tmp_path, monkeypatch):
    from pyspark.sql import SparkSession

    from chromadb_music.corpus.views.tables import table_columns

    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    settings = {"spark.sql.shuffle.partitions": "1", "spark.driver.memory": "2g"}
    models = {"_frame_chords": "_chord_features", "_key_chances": "_key_evidence"}
    models["_cadence_chances"] = "_cadence_features"
    first = sample_corpus.rows("select min(piece_id) as id from piece_stats")[0]["id"]
    few = {
        "_chord_features": f"piece_id = {first} and frame < 10",
        "_key_evidence": f"piece_id = {first} and place < 10",
        "_cadence_features": f"piece_id = {first} and place < 10",
    }
    results = {}
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        for table in table_columns():
            pyarrow.parquet.write_table(sample_corpus.query(f"from {table}").to_arrow(), tmp_path / f"t{table}")
            spark.read.parquet(str(tmp_path / f"t{table}")).createOrReplaceTempView(table)
        for statement in run("views", "--dialect", "spark").stdout.split(";\n\n"):
            spark.sql(statement)
            name = statement.split("TEMPORARY VIEW ")[1].split()[0]
            # Keeping each result stops the plans from growing.
            spark.table(name).localCheckpoint().createOrReplaceTempView(name)
            if not name.startswith("_"):
                results[name] = spark.table(name).toArrow()
            if name in models.values():  # a model is slow on Spark, so it gets a few cases
                spark.table(name).where(few[name]).localCheckpoint().createOrReplaceTempView(name)
            if name in models:
                whole = sample_corpus.query(Chain.of().query(name, {}))
                inputs = f"from ({Chain.of().query(models[name], {})}) where {few[models[name]]}"
                expected = set(sample_corpus.query(Chain.of().query(name, {models[name]: inputs})))
                assert {tuple(row) for row in spark.table(name).collect()} == expected != set()
                pyarrow.parquet.write_table(whole.to_arrow(), tmp_path / f"whole{name}")
                spark.read.parquet(str(tmp_path / f"whole{name}")).createOrReplaceTempView(name)
    for (name,) in sample_corpus.query("select name from view_catalog"):
        found, expected = results[name], sample_corpus.query(f"from {name}").to_arrow()
        if name == "distinctive_codewords":  # rounding may swap the ranks of equal scores
            found, expected = found.drop_columns("rank"), expected.drop_columns("rank")
        if "piece_id" in found.column_names:  # which is the same in both here, and settles the order
            found, expected = (table.rename_columns({"piece_id": "piece"}) for table in (found, expected))
        assert_same(found, expected, name)
