"""A command answers the question that was put, or refuses it, and destroys nothing on the way."""

import json
import lzma
from pathlib import Path

import chorales
import duckdb
import pytest
import smf
from helpers import one_line, run, run_process
from scores import kern

from chromadb_music.corpus import Corpus, CorpusError, fit_counts

pytestmark = pytest.mark.slow
MAJOR, MINOR = chorales.midi(chorales.MAJOR, 0), chorales.midi(chorales.MINOR, 9)


@pytest.fixture
def db(corpus, music):
    table = "path,year\nBach/a.mid,1799\nBach/b.mid,1800\nChopin/c.mid,1801\n"
    files = {"Bach/a.mid": MAJOR, "Bach/b.mid": MINOR, "Bach/twin.mid": MINOR, "Chopin/c.mid": MAJOR, "m.csv": table}
    corpus.ingest(smf.write(music, files), metadata=music / "m.csv")
    corpus.close()
    return ["--db", corpus.path]


def chosen(db, *filters):
    options = [word for text in filters for word in ("--where", text)]
    rows = json.loads(
        run("query", "select title from piece_stats order by 1", "--format", "json", *options, *db).stdout
    )
    return " ".join(row["title"] for row in rows)


def test_show_shows_the_file_that_is_named(db, music, tmp_path, monkeypatch):
    assert "piece_id" in run("show", music / "Bach/a.mid", *db).stdout
    monkeypatch.chdir(smf.write(tmp_path / "elsewhere", {"Bach/a.mid": chorales.midi(chorales.MAJOR, 7)}))
    assert "key G major" in one_line(run("show", "Bach/a.mid", *db).stdout)
    smf.write(music, {"Bach/a.mid": chorales.midi(chorales.MAJOR, 2)})
    assert "key D major" in one_line(run("show", music / "Bach/a.mid", *db).stdout)
    with Corpus(db[1]):
        assert "key D major" in one_line(run_process("show", music / "Bach/a.mid", *db).stdout)


def test_showing_a_new_file_spares_the_database_and_its_tables(db, music, tmp_path):
    new = smf.write(tmp_path, {"new.krn": kern("**kern", "*M2/4", "2c", "*-")}) / "new.krn"
    other = tmp_path / "other.duckdb"
    duckdb.connect(other).close()
    for file in (db[1], music / "m.csv", other):
        before = file.read_bytes()
        assert "Choose another file" in one_line(run("show", new, "--midi", file, *db, code=1).stderr)
        assert file.read_bytes() == before
    with Corpus(db[1]):
        assert "Choose a new file" in run_process("show", new, "--midi", music / "m.csv", *db).stderr


@pytest.mark.parametrize(
    ("filters", "titles"),
    [
        (["composer=Bach", "mode=major"], "a"),
        (["mode!=minor"], "a c"),
        (["mode=minor,year!=1800"], "twin"),
        (["year>=1800"], "b c"),
        (["composer<>Bach,year>1800"], "c"),
        (["year<1800"], "a"),
        ([" " * 50_000 + "year <= 1800"], "a b"),
    ],
    ids=range(7),
)
def test_filters(db, filters, titles):
    assert chosen(db, *filters) == titles


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["report", "--where", "composer =! Bach"], "write composer!=VALUE"),
        (["report", "--where", "composer>Bach"], "compares only year"),
        (["report", "--where", "composer=Bach", "--where", "minor"], "not TAG=VALUE"),
        (["report", "--where", " " * 50_000], "not TAG=VALUE"),
        (["report", "--by", "mode", "--by", "decade"], "--by takes one value"),
        (["ingest", ".", "--split-movements", "--no-split-movements"], "takes one value"),
        (["config", "threshold=0.2", "threshold=0.3"], "threshold is given twice"),
    ],
    ids=range(7),
)
def test_what_is_not_understood_is_named(db, words, cause):
    assert cause in one_line(run(*words, *db, *db, code=2).stderr)


def test_a_second_export_of_counts_leaves_none_of_the_first(db, tmp_path):
    export = ["export", tmp_path / "out", "--format", "chromagramer", *db]
    run(*export)
    run(*export, "--where", "composer=Chopin")
    assert [row[1] for row in fit_counts(tmp_path / "out").richness] == ["Frédéric Chopin"]
    run("config", "threshold=0.2", *db)
    run(*export, "--where", "composer=Bach")
    with pytest.raises(CorpusError, match="its settings are not those of"):
        fit_counts(tmp_path / "out")


def test_an_export_spares_the_answer_to_a_query(db, tmp_path):
    run("query", "from composers", "--output", tmp_path / "composers.csv", *db)
    assert "--force" in run("export", tmp_path, "composers", "--format", "csv", *db, code=1).stderr


def test_counts_as_spreadsheets_save_them(tmp_path):
    table = 'name,tokens,types\na,3.100E+03,50\nb,"3,100",60\nc,"12,000",7E1\n'
    fitted = fit_counts(smf.write(tmp_path, {"t.csv": table}) / "t.csv")
    rows = fitted.richness.to_arrow().to_pylist()
    assert {row["name"]: (row["tokens"], row["types"]) for row in rows} == {
        "a": (3100, 50),
        "b": (3100, 60),
        "c": (12000, 70),
    }
    assert ["types has numbers with too few digits" in notice for notice in fitted.notices] == [True]


def test_doubled_chords_of_format_3_are_named_and_mended(tmp_path):
    file = tmp_path / "old.duckdb"
    file.write_bytes(lzma.decompress((Path(__file__).parents[1] / "releases/format-3.duckdb.xz").read_bytes()))
    count = ["query", "select count(*) = count(distinct (piece_id, frame)) as ok from local_keys", "--db", file]
    assert not run(*count).stderr
    with duckdb.connect(file) as bare:
        bare.execute("insert into _cache_block_keys values (1, 0, 0), (1, 0, 0)")
    assert "holds some cached chords twice" in run("report", "summary", "--db", file).stderr
    run("config", "--cache-chords", "--db", file)
    mended = run(*count)
    assert ("yes" in mended.stdout, mended.stderr) == (True, "")
    assert "yes" in run("query", "select stale from robustness", "--db", file).stdout
