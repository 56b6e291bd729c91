import json
import shutil

import duckdb
import pytest
import sample
import smf
from helpers import one_line, piece, run

from chromadb_music.corpus import Corpus, CorpusError, database_of
from chromadb_music.corpus.database import Snapshot
from chromadb_music.corpus.views import Chain

LEFT_OUT = ("Maurice Ravel", "Joseph Haydn", "Béla Bartók")
FILTER = "composer!=" + "|".join(LEFT_OUT)
STORED = ("robustness", "tail_fit", "frequency_fits")
# The plain views that read what the second case's settings switch on or cache.
FOLLOWING_THE_SETTINGS = (
    "piece_status",
    "duplicate_pieces",
    "piece_keys",
    "chords",
    "key_spans",
    "composer_modulation",
)
OF_THE_FILE = ("chromadb_format", "view_catalog")


@pytest.fixture(scope="module")
def whole_and_part(tmp_path_factory):
    """A piece of the part repeats one outside it, and another repeats one inside."""
    folder = tmp_path_factory.mktemp("parts")
    music = sample.write(folder / "music")
    copies = {"William Byrd/a.mid": "Maurice Ravel", "Claude Debussy/z.mid": "Claude Debussy"}
    smf.write(
        music, {path: smf.of_codewords(sample.PIECES[owner, "piece 0.mid"], up=3) for path, owner in copies.items()}
    )
    with Corpus(folder / "whole.duckdb") as corpus:
        corpus.ingest(music)
        corpus.fit_tail()
    for composer in LEFT_OUT:
        shutil.rmtree(music / composer)
    with Corpus(shutil.copy(corpus.path, folder / "part.duckdb")) as corpus:  # which keeps the ids
        corpus.ingest(music, prune=True)
    return folder / "whole.duckdb", corpus.path


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{}, {"exclude_repeats": True, "key_method": "model", "cache_chords": True}])
def test_every_view_answers_as_if_only_the_part_had_been_ingested(whole_and_part, tmp_path, settings):
    with (
        Corpus(shutil.copy(whole_and_part[0], tmp_path)) as whole,
        Corpus(shutil.copy(whole_and_part[1], tmp_path)) as part,
    ):
        for corpus in (whole, part):
            corpus.configure(**settings)
        chosen = whole.where(FILTER)
        snapshot = Snapshot(database_of(chosen))
        names = part.query(
            "select table_name from information_schema.tables where table_schema = 'main' and table_name[1] <> '_'"
        )
        assert len(names) > 60
        for name in {name for (name,) in names}.difference(OF_THE_FILE):
            sql = f"from {name} order by all"
            expected = [] if name in STORED else [pytest.approx(row, abs=1e-7) for row in part.rows(sql)]
            assert snapshot.rows(sql) == expected, name  # as a report or an export reads it
            if not settings or name in FOLLOWING_THE_SETTINGS or name not in Chain.of().views:
                assert chosen.rows(sql) == expected, name


@pytest.mark.slow
def test_the_commands_read_only_the_part(whole_and_part, tmp_path):
    whole, part = (["--db", file] for file in whole_and_part)
    before = whole[1].read_bytes()
    for command in (
        ["report", "richness", "duplicates", "trends"],
        ["query", "from heaps_fit order by all"],
        ["find", "V I"],
        ["similar", "Byrd/piece 1.mid"],
    ):
        filtered, expected = (
            run(*command, "--format", "json", "--where", FILTER, *whole),
            run(*command, "--format", "json", *part),
        )
        assert json.loads(filtered.stdout, parse_float=lambda text: round(float(text), 7)) == json.loads(
            expected.stdout, parse_float=lambda text: round(float(text), 7)
        )
        assert f"Only the files with {FILTER}" in one_line(filtered.stderr)
    assert "of the whole corpus, so they are not shown" in one_line(
        run("report", "tail", "--where", FILTER, *whole).stdout
    )
    run("export", tmp_path, "composers", "--format", "csv", "--where", "composer=Byrd", *whole)
    assert (tmp_path / "composers.csv").read_text().count("\n") == 2
    assert "composer=Byrd" in (tmp_path / "chromadb-export.json").read_text()
    assert whole[1].read_bytes() == before


def test_a_part_can_be_narrowed_but_not_written(sample_corpus):
    files = len(sample_corpus.query("from pieces"))
    with sample_corpus.where("composer_year=1800-").where("composer!=Ravel") as part:
        assert {row["composer"] for row in part.rows("from composer_stats")} == {
            "Frédéric Chopin",
            "Claude Debussy",
            "Béla Bartók",
        }
        assert {row[1] for row in part.similar("Byrd/piece 1.mid", limit=99)} == {
            "Frédéric Chopin",
            "Claude Debussy",
            "Béla Bartók",
        }
        with pytest.raises(CorpusError, match="can only be read"):
            part.configure(threshold=0.2)
    assert len(sample_corpus.query("from piece_status")) == files


def test_another_client_chooses_by_a_variable(whole_and_part):
    with duckdb.connect() as client:
        client.execute(
            f"attach '{whole_and_part[0]}' as music (read_only);"
            "create temp table chosen as from music.pieces where composer = 'William Byrd';"
            "set variable chromadb_pieces = 'chosen'"
        )
        assert client.execute("select composer from music.composer_stats").fetchall() == [("William Byrd",)]
        once = client.execute("select pieces, tokens from music.composer_stats").fetchall()
        client.execute("insert into chosen from chosen")
        assert client.execute("select pieces, tokens from music.composer_stats").fetchall() == once


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        ('note="a|b"', "a"),
        ("note='x, y=z'|'it''s'", "bc"),
        ('note="a|b"|plain, too , year=1700-', "d"),
        ("note!=it's", "abde"),
        ("year=-1699|1750", "ac"),
    ],
)
def test_filters(corpus, music, text, chosen):
    table = 'path,note,year\na.mid,a|b,1650\nb.mid,"x, y=z",\nc.mid,it\'s,1750\nd.mid,"plain, too",1800\n'
    smf.write(music, {f"{name}.mid": piece(n) for n, name in enumerate("abcde")} | {"m.csv": table})
    corpus.ingest(music, metadata=music / "m.csv")
    assert "".join(title for (title,) in corpus.where(text).query("select title from pieces order by 1")) == chosen


def test_a_composer_may_be_named_by_a_surname_that_only_one_has(corpus, music):
    corpus.ingest(smf.write(music, {f"{name}/x.mid": piece(1) for name in ("Ann Onne", "Ann Twoo", "Bea Twoo")}))
    assert list(corpus.where("composer=onne").query("select composer from pieces")) == [("Ann Onne",)]
    with pytest.raises(CorpusError, match="Ann Twoo, Bea Twoo"):
        corpus.where("composer=Twoo")


def test_an_empty_choice_names_the_condition(sample_corpus):
    with pytest.raises(CorpusError, match=r"3 fit composer=Ravel, but none of them fits composer_year=-1800\."):
        sample_corpus.where("composer=Ravel,composer_year=-1800,mode=major")
    with pytest.raises(CorpusError, match=r"having no year: \d+ files.*composer_year="):
        sample_corpus.where("year=1700-1800")
