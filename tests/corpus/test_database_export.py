"""`export --format duckdb`: a file of plain tables."""

import re
import shlex
from importlib.metadata import version

import duckdb
import pytest
import sample
from helpers import differing, every_view, one_line, run

from chromadb_music.corpus import Corpus


def export(file, database, *words, code=0):
    return run("export", file, *words, "--format", "duckdb", "--db", database, code=code).stderr


def read(file, sql):
    with duckdb.connect(str(file), read_only=True) as client:
        return client.execute(sql).fetchall()


def tables(file):
    return {name for (name,) in read(file, "select table_name from duckdb_tables()")}


@pytest.mark.slow
def test_it_has_the_views_as_tables_with_their_comments(varied_database, plain_answers, tmp_path):
    export(file := tmp_path / "it's a study.duckdb", varied_database)
    ((release, left_out),) = read(file, "select chromadb, left_out from chromadb_export")
    written = tables(file) & plain_answers.keys()
    assert (release, written | set(left_out)) == (version("chromadb-music"), {*plain_answers, "notes"})
    assert "composer_modulation" in written, "since the chords are cached"
    with duckdb.connect(str(file), read_only=True) as client:
        assert differing(every_view(client, "", written), {name: plain_answers[name] for name in written}) == []
    assert read(file, "from settings") == read(varied_database, "from settings")
    for kind in ("views", "functions"):
        assert read(file, f"from duckdb_{kind}() where not internal") == []
    described = "select table_name, column_name, data_type, comment from duckdb_columns() where not internal"
    own = set(read(file, described)) - set(read(varied_database, described))
    assert {(table, bool(comment)) for table, _, _, comment in own} == {("chromadb_export", True)}
    assert read(file, "from duckdb_tables() where coalesce(comment, '') = ''") == []
    assert list(tmp_path.iterdir()) == [file]


def test_it_runs_the_chord_model_only_for_views_that_are_named(sample_database, tmp_path):
    where = ["--where", "composer=Ravel", "--no-absolute-paths"]
    said = export(file := tmp_path / "study.duckdb", sample_database, *where)
    assert "composer_modulation" in one_line(said).partition("Left out")[2]
    assert "composer_modulation" not in tables(file)
    assert read(file, "select composer, tokens from composer_stats") == [("Maurice Ravel", 150)]
    assert read(file, "select distinct root, location from pieces") == [(None, None)]
    assert read(file, "select filter, (select count(*) from robustness) from chromadb_export") == [
        ("composer=Ravel", 0)
    ]
    assert str(sample_database.parent).encode() not in file.read_bytes()

    assert "the chord model must run" in one_line(
        run(*shlex.split(re.findall(r"chromadb (export .*)", said)[0])).stderr
    )
    assert tables(second := tmp_path / "study-more.duckdb") == {"chords", "settings", "chromadb_export"}
    assert read(second, "select count(*) from chords") == [(len(sample.POOLED["Maurice Ravel"]),)]


@pytest.mark.parametrize(
    "edit",
    [
        "update trends set n = 0",
        "create table mine as select 1",
        "create view mine as select 1",
        "alter table trends rename n to m",
        "pragma disable_checkpoint_on_shutdown; delete from trends",
    ],
)
def test_an_export_is_replaced_unless_it_was_edited(sample_database, tmp_path, edit):
    file = tmp_path / "study.duckdb"
    for name in ("composers", "trends"):
        export(file, sample_database, name)
    with duckdb.connect(str(file)) as client:
        client.execute(edit)
    assert "--force" in export(file, sample_database, "trends", code=1)
    export(file, sample_database, "trends", "--force")
    assert tables(file) == {"trends", "settings", "chromadb_export"}
    assert read(file, "select n from trends") == [(9,)] * 3


def test_no_other_database_is_ever_replaced(sample_database, sample_copy, tmp_path):
    with duckdb.connect(str(tmp_path / "thesis.duckdb")) as client:
        client.execute("create table chapters as select 1")
    for file, cause in (
        (sample_database, "is the database"),
        (sample_copy, "no export"),
        (tmp_path / "thesis.duckdb", "no export"),
    ):
        before = file.read_bytes()
        assert cause in one_line(export(file, sample_database, "trends", "--force", code=1))
        assert file.read_bytes() == before
    assert "is not a file" in one_line(export(tmp_path, sample_database, code=1))
    assert "chromadb_export" in export(tmp_path / "x.duckdb", sample_database, "chromadb_format", code=2)


def test_from_python(sample_corpus, tmp_path):
    assert sample_corpus.export(tmp_path / "x.duckdb", "trends", format="duckdb") == [tmp_path / "x.duckdb"]
    assert read(tmp_path / "x.duckdb", "select seeds from chromadb_export") == [
        ('{"tail-fit": 0, "frequency-fit": 0}',)
    ]


def test_parquet_says_that_it_runs_the_chord_model(sample_database, varied_database, tmp_path):
    for database, is_said in ((sample_database, True), (varied_database, False)):
        with Corpus(database, read_only=True):
            said = run("export", tmp_path, "composer_modulation", "--db", database).stderr
        assert one_line(said).startswith("For composer_modulation, the chord model must run") == is_said
