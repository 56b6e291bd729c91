"""A later version holds only the files that change, and every earlier one keeps its answers."""

import itertools
import os
import shutil
from pathlib import Path

import duckdb
import pytest
import sample
import smf
import sqlglot
from helpers import differing, every_view, run_process
from sqlglot import exp

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.views import Chain

ROOT = Path(__file__).parents[3]
PACKAGES = ("cli", "corpus", "harmony", "ingest", "report", "schema", "spark", "sql")


@pytest.mark.slow
def test_adding_a_version_leaves_the_first_as_it_was(sample_copy, tmp_path):
    package = tmp_path / "next" / "chromadb_music"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, package / name, ignore=shutil.ignore_patterns("__pycache__"))
    # One change lies behind every cache, and the other after them all.
    later_years = (
        (ROOT / "sql/v1/09_vocabulary/_composer_years.sql")
        .read_text()
        .replace("(birth, death)", "(birth + 200, death)")
    )
    threshold = (ROOT / "sql/v1/02_framing/_binarized.sql").read_text().replace("settings.threshold", "1000")

    def answers(schema, names=None):
        with duckdb.connect(str(sample_copy), read_only=True) as bare:
            return every_view(bare, f"{schema}.", names or before)

    def years(schema):
        return {row[0]: row[3] for row in answers(schema, ["composer_stats"])["composer_stats"]}

    def install(files):
        smf.write(package / "sql", files)
        result = run_process("config", "--db", sample_copy, env=os.environ | {"PYTHONPATH": str(package.parent)})
        assert result.returncode == 0, result.stderr

    with Corpus(sample_copy) as corpus:
        corpus.configure(cache_chords=True)
        before = [name for (name,) in corpus.query("select name from view_catalog")]
    before = answers("quick")
    install({"v2/09_vocabulary/_composer_years.sql": later_years})
    later = {name: year + 100 if year else None for name, year in sample.YEARS.items()}
    assert years("v2") == years("main") == years("quick") == later
    install({"v3/02_framing/_binarized.sql": threshold})
    assert (years("main"), years("v2")) == ({}, later)
    after = answers("v1")
    for name in ("robustness", "tail_fit", "frequency_fits"):  # a new version makes them stale
        assert [sum(cell is True for cell in row) for row in after.pop(name)] == [
            1 + sum(cell is True for cell in row) for row in before.pop(name)
        ]
    assert differing(after, before) == []


def test_a_file_named_like_a_version(sample_database, tmp_path):
    with duckdb.connect(str(shutil.copy(sample_database, tmp_path / "v1.duckdb")), read_only=True) as bare:
        for name in ("composer_stats", "v1.v1.composer_stats"):
            assert bare.execute(f"select count(*) from {name}").fetchall() == [(12,)]


@pytest.mark.parametrize("kind", ["table", "view"])
@pytest.mark.parametrize("rows", ["limit 0", "limit 1"])
@pytest.mark.slow
def test_a_temporary_table_gives_the_right_numbers_or_an_error(sample_database, kind, rows):
    with duckdb.connect() as client:
        client.execute(f"attach '{sample_database}' as music (read_only)")
        views = ["piece_status", "composer_stats", "heaps_fit", "trends", "composer_folders", "robustness", "chromas"]
        right = {view: client.execute(f"from music.quick.{view} order by all").fetchall() for view in views}
        errors = set()
        for name in (
            "pieces",
            "Notes",
            "composers",
            "settings",
            "_cache_stamps",
            "composer_stats",
            "composer_richness",
        ):
            client.execute(f"create or replace table copy as from music.{name} {rows}")
            client.execute(f"create temp {kind} {name} as from copy")
            for schema, view in itertools.product(("v1", "quick"), views):
                try:
                    found = client.execute(f"from music.{schema}.{view} order by all").fetchall()
                except duckdb.Error as error:
                    errors.add((name, "hides" in str(error)))
                else:
                    assert found == [pytest.approx(row, abs=1e-7) for row in right[view]], (name, view)
            client.execute(f"drop {kind} temp.{name}")
    assert errors == {(name, True) for name in ("pieces", "Notes", "composers", "settings", "_cache_stamps")}


@pytest.mark.slow
def test_a_users_temporary_table_never_receives_an_ingest(corpus, music):
    corpus.query("create temp table pieces as from pieces")
    corpus.ingest(smf.write(music, {"x.mid": smf.of_codewords()}))
    corpus.query("drop table temp.pieces")
    assert corpus.rows("select tokens from piece_stats") == [{"tokens": 4}]


def test_no_lag_or_lead_has_arguments_that_a_client_might_drop():
    windows = [
        window
        for view in Chain.of().views.values()
        for window in sqlglot.parse_one(view.sql, dialect="duckdb").find_all(exp.Lag, exp.Lead)
    ]
    assert len(windows) > 10
    assert [window.sql() for window in windows if window.args.get("offset")] == []
