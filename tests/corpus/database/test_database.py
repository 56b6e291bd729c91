"""The file: its contract, its versions, and what happens when things go wrong."""

import lzma
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import sample
import smf
from helpers import COMMAND, mapping, run, run_process

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.database import install, opening
from chromadb_music.corpus.views import table_columns


def test_every_table_view_and_column_has_a_comment_and_a_plain_type(sample_corpus):
    ours = "database_name = current_database() and not internal"
    assert sample_corpus.rows(f"from duckdb_tables() where {ours} and coalesce(comment, '') = ''") == []
    assert sample_corpus.rows(f"from duckdb_views() where {ours} and coalesce(comment, '') = ''") == []
    assert sample_corpus.rows(f"from duckdb_columns() where {ours} and coalesce(comment, '') = ''") == []
    types = {
        kind
        for (kind,) in sample_corpus.query(
            f"select data_type from duckdb_columns() where {ours} and table_name[1] <> '_'"
        )
    }
    assert types == {"BOOLEAN", "SMALLINT", "INTEGER", "BIGINT", "DOUBLE", "VARCHAR", "VARCHAR[]"}


@pytest.mark.parametrize("name", ["other", "v1"])
@pytest.mark.slow
def test_attached_beside_tables_of_the_same_names(sample_database, name):
    with duckdb.connect() as client:
        for decoy in ("pieces", "settings", "notes", "composer_stats", "heaps_fit", "piece_codeword_counts"):
            client.execute(f"create table {decoy} as select 1 as decoy")
        client.execute(f"attach '{sample_database}' as {name} (read_only)")
        for schema in ("main", "v1"):
            assert client.execute(f"select n from {name}.{schema}.trends").fetchall() == [(9,)] * 3
            assert client.execute(f"select count(*) from {name}.{schema}.composer_stats").fetchall() == [(12,)]


@pytest.mark.parametrize("name", ["v1.duckdb", "main.duckdb", "memory", "it's [a] file.csv", "new/folder/x.db"])
@pytest.mark.slow
def test_any_file_name(tmp_path, music, name):
    with Corpus(tmp_path / name) as corpus:
        corpus.ingest(smf.write(music, {"x.mid": smf.of_codewords()}))
        assert corpus.rows("select tokens from v1.piece_stats") == [{"tokens": 4}]


def test_results(sample_corpus):
    result = sample_corpus.query(
        "select composer, birth from composers where composer = $name", {"name": "Maurice Ravel"}
    )
    assert (result.columns, len(result), list(result)) == (
        ["composer", "birth"],
        1,
        [("Maurice Ravel", 1875)],
    )
    rows = [{"composer": "Maurice Ravel", "birth": 1875}]
    assert (
        result.to_arrow().to_pylist() == result.to_pandas().to_dict("records") == result.to_polars().to_dicts() == rows
    )
    with pytest.raises(CorpusError, match="read-only"):
        sample_corpus.configure(threshold=0)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("update chromadb_format set format_version = 99", "newer release"),
        ("update chromadb_format set written_by = '99.0', checksum = 'other'", "newer release"),
        ("drop table chromadb_format", "not a chromadb database"),
        (None, "not a chromadb database"),
    ],
)
@pytest.mark.slow
def test_a_newer_or_foreign_file_is_refused_untouched(sample_copy, music, statement, cause):
    if statement:
        with duckdb.connect(str(sample_copy)) as bare:
            bare.execute(statement)
    else:
        sample_copy.write_text("my thesis\n" * 5000)
    before = sample_copy.read_bytes()
    for command in (["ingest", music], ["config", "threshold=0.2"]):
        assert cause in run(*command, "--db", sample_copy, code=1).stderr
    assert sample_copy.read_bytes() == before


@pytest.mark.parametrize(
    "release", sorted((Path(__file__).parents[2] / "releases").glob("*.xz")), ids=lambda file: file.stem
)
def test_a_database_of_each_released_format_opens_whole(release, tmp_path):
    """Each holds the pieces of sample.py, a stored grid, and min_piece_tokens = 2."""
    smf.write(tmp_path, {"old.duckdb": lzma.decompress(release.read_bytes())})
    for read_only in (True, False):
        with Corpus(tmp_path / "old.duckdb", read_only=read_only) as corpus:
            assert mapping(corpus, "select composer, tokens, types from v1.composer_stats") == {
                name: (len(words), len(set(words))) for name, words in sample.POOLED.items()
            }
            assert corpus.settings["min_piece_tokens"] == 2
            assert list(corpus.query("select frame_beats, stale from robustness")) == [(2, False)]
    with Corpus(tmp_path / "old.duckdb") as corpus:
        corpus.configure()
        assert len(corpus.query("from quick.composer_richness")) == len(sample.POOLED)


@pytest.mark.slow
def test_a_migration_applies_whole_or_not_at_all(sample_copy, tmp_path, monkeypatch):
    def opened_with(script):
        smf.write(tmp_path, {"002.sql": script})
        for module in (install, opening):
            monkeypatch.setattr(module, "migrations", lambda known=released: [*known, tmp_path / "002.sql"])
        return Corpus(sample_copy)

    released = install.migrations()
    with Corpus(sample_copy) as corpus:
        before = corpus.rows("from piece_stats order by piece_id")
    with pytest.raises(CorpusError):
        opened_with("create table extra (a integer); select no_such_column;")
    with opened_with("create table extra (a integer);") as corpus:
        assert corpus.rows("select format_version from chromadb_format") == [{"format_version": len(released) + 1}]
        assert corpus.rows("from piece_stats order by piece_id") == before


@pytest.mark.parametrize(
    "command",
    [["report"], ["query", "select 1"], ["config"], ["robustness"], ["show", "Bach"], ["ingest", "nowhere"]],
)
def test_a_missing_database_is_not_created(tmp_path, command):
    assert "Error: " in run(*command, "--db", tmp_path / "x.duckdb", code=1).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_database_held_by_another_program(sample_copy):
    with duckdb.connect(str(sample_copy)):
        result = run_process("report", "--db", sample_copy)
    assert result.returncode == 1
    assert f"{sample_copy} is held open by another program" in result.stderr
    assert f"PID {os.getpid()}" in result.stderr


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Several batches' worth: 300 pieces of 12,000 notes in 4,000 beats."""
    body = smf.note_events(smf.chord_notes(smf.CADENCE * 1000))
    files = {f"C{n % 5}/{n}.mid": smf.of_tracks(smf.events([(n, smf.signature())]), body) for n in range(300)}
    return smf.write(tmp_path_factory.mktemp("large"), files)


def assert_whole_then_finish(database, folder):
    if database.exists():
        with Corpus(database, read_only=True) as corpus:
            sizes = "select count(pitch) from pieces full join notes using (piece_id) group by piece_id"
            assert set(corpus.query(sizes)) <= {(12_000,)}
            assert set(corpus.query("select tokens, types from piece_stats")) <= {(4000, 3)}
    assert run_process("ingest", folder, "--db", database).returncode == 0
    with Corpus(database, read_only=True) as corpus:
        assert list(corpus.query("from corpus_summary")) == [(300, 3_600_000, 300, 5, 1_200_000, 3)]


@pytest.mark.parametrize("after", ["Reading 0%", "Reading (25|50|75)%", "Reading 100%"])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
@pytest.mark.slow
def test_a_stopped_ingest(tmp_path, large, after, how):
    database = tmp_path / "x.duckdb"
    with subprocess.Popen(
        [*COMMAND, "ingest", large, "--db", database, "--jobs", "1"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        assert any(re.fullmatch(after, line.strip()) for line in process.stderr)
        process.send_signal(how)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == (130 if how == signal.SIGINT else -signal.SIGKILL)
    if after != "Reading 100%":
        assert "did not finish" in run("report", "summary", "--db", database).stdout
    assert_whole_then_finish(database, large)


@pytest.mark.skipif(sys.platform != "linux", reason="left out: a full disk is simulated only on Linux")
@pytest.mark.parametrize("megabytes", [1, 6, 9])
@pytest.mark.slow
def test_a_full_disk(tmp_path, large, megabytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (megabytes * 10**6,) * 2)

    result = run_process("ingest", large, "--db", tmp_path / "x.duckdb", preexec_fn=limit)
    assert (result.returncode, "disk is full" in result.stderr, "Traceback" in result.stderr) == (
        1,
        True,
        False,
    ), result.stderr
    assert_whole_then_finish(tmp_path / "x.duckdb", large)


def test_the_migrations_are_read_as_duckdb_reads_them(sample_corpus):
    for table, (_, columns) in table_columns().items():
        assert list(columns) == [name for name, *_ in sample_corpus.query(f"describe {table}")]
