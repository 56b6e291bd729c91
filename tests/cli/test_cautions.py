import json
import random
import shlex

import pytest
import sample
import smf
from helpers import mapping, one_line, run
from scores import kern

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.corpus import database_of
from chromadb_music.corpus.database.snapshot import Snapshot
from chromadb_music.report.figures.style import font_notice


@pytest.mark.slow
def test_the_report_opens_with_what_undermines_it(sample_copy, music):
    dice = random.Random(0)
    live = [(dice.randrange(50, 80), start, start + 400) for start in dice.sample(range(100_000), 300)]
    files = {
        "Liszt/live.mid": smf.of_notes(live),
        "Ravel/again.mid": smf.of_codewords(sample.PIECES["Maurice Ravel", "piece 0.mid"], up=2),
        "Haydn/odd.krn": kern("**kern", "*M4/4", "4c", "4zz"),
    }
    db = ["--db", sample_copy]
    run("ingest", smf.write(music, files), *db)
    text = run("report", *db).stdout
    assert text.startswith("Before you quote")
    assert "careful" not in text  # it would leave no composer
    assert (
        f"keeps about {len(sample.PIECES) + 1} pieces: chromadb config exclude_off_grid=true exclude_repeats"
        in one_line(text)
    )
    assert [line.split()[2] for line in text.splitlines() if line.rstrip().endswith("!")] in (
        ["Liszt", "Ravel"],
        ["Ravel", "Liszt"],
    )
    counts = {
        row["problem"]: row["count"] for row in json.loads(run("report", "cautions", "--format", "json", *db).stdout)
    }
    assert counts == {
        "live playing": 1,
        "repeated music": 1,
        "short composers": 13,
        "scores read with doubts": 1,
        "single lines": 1,
        "no person": 1,
    }

    before = run("config", *db).stdout
    effect = one_line(run("config", "--preset", "careful", *db).stderr)
    assert f"Pieces analysed: {len(sample.PIECES) + 1}, from {len(sample.PIECES) + 3}." in effect
    assert "Composers in the fit: 0, from 13. That is too few" in effect
    assert [row["problem"] for row in json.loads(run("report", "cautions", "--format", "json", *db).stdout)] == [
        "scores read with doubts",
        "single lines",
    ]
    assert run("config", "--preset", "paper", *db).stdout == before


def test_one_composer_gets_their_pieces_and_no_warning(tmp_path, music):
    pieces = [words for (composer, _), words in sample.PIECES.items() if composer == "Béla Bartók"] + [smf.CADENCE]
    files = {f"Bartok/{n}.mid": smf.of_codewords(words) for n, words in enumerate(pieces)}
    smf.write(music, files | {"m.csv": "path,year\n" + "".join(f"{name},{1900 + n}\n" for n, name in enumerate(files))})
    run("ingest", music, "--metadata", music / "m.csv", "--db", tmp_path / "x.duckdb")
    text = run("report", "--db", tmp_path / "x.duckdb").stdout
    assert text.startswith("Corpus")
    assert all(title in text for title in ("Pieces by richness", "by year of composition"))
    assert "–" not in text.partition("Commonest")[0]


@pytest.mark.slow
def test_repeats_are_never_stale(corpus, music):
    words = sample.PIECES["Maurice Ravel", "piece 0.mid"]
    corpus.configure(exclude_repeats=True)
    corpus.ingest(smf.write(music, {"A/a.mid": smf.of_codewords(words), "B/b.mid": smf.of_codewords(words, up=1)}))
    statuses = "select title, status from piece_status join pieces using (piece_id)"
    assert mapping(corpus, statuses) == {"a": "analysed", "b": "analysed"}
    corpus.query("update pieces set composer = 'A'")
    assert mapping(corpus, statuses) == {"a": "analysed", "b": "duplicate"}
    corpus.ingest(smf.write(music, {"B/0.mid": smf.of_codewords(words, up=2)}))
    corpus.query("delete from _cache_repeats")
    corpus.configure()
    assert mapping(corpus, statuses) == {"a": "analysed", "0": "analysed", "b": "duplicate"}


@pytest.mark.parametrize(
    "change", ["", "key_method = 'model', exclude_repeats = true, threshold = 0.2"], ids=["cached", "uncached"]
)
@pytest.mark.slow
def test_a_report_reads_what_the_installed_views_give(sample_copy, change):
    with Corpus(sample_copy) as corpus:
        corpus.query(f"update settings set {change or 'transpose = true'}")
        snapshot = Snapshot(database_of(corpus))
        for (name,) in corpus.query(
            f"select name from view_catalog where {not change} or stage in ('keys', 'tokens', 'selection')"
        ):
            sql = f"from {name} order by all"
            assert snapshot.rows(sql) == [pytest.approx(row, abs=1e-7) for row in corpus.rows(sql)], name


def test_small_courtesies(sample_database, tmp_path, music):
    assert "Only the last of 2 results" in one_line(run("query", "select 1; select 2", "--db", sample_database).stderr)
    assert font_notice(["Dvořák", "Чайковский"]) is None
    assert "No installed font has \U00030000" in font_notice(["\U00030000"])


@pytest.mark.slow
def test_the_advice_on_single_lines_and_nameless_composers_works(sample_copy, music):
    db = ["--db", sample_copy]
    run("ingest", smf.write(music, {"Josquin/tenor.mid": smf.of_codewords([2048, 512, 128, 64] * 5)}), *db)
    (advice,) = [line for line in run("report", *db).stdout.splitlines() if "--where" in line]
    text = run(*shlex.split(advice)[1:]).stdout
    assert "Only the files with texture=polyphonic,composer!=Anonymous" in text
    assert not any(words in text for words in ("single lines", "no person", "Josquin"))


@pytest.mark.slow
def test_a_gap_between_kinds_of_beat_is_named_until_the_advice_is_taken(tmp_path, music):
    """The same sort of music, a chord to the felt beat, written in 6/8 and in 2/4."""
    dice, files = random.Random(0), {}
    for number in range(24):
        ticks, meter = (720, (6, 8)) if number % 2 else (480, (2, 4))
        words = dice.choices(range(1, 60), k=dice.randint(20, 120))
        files[f"A/{number}.mid"] = smf.of_notes(smf.chord_notes(words, ticks), [(0, *meter)])
    db = ["--db", tmp_path / "x.duckdb"]
    run("ingest", smf.write(music, files), *db)
    text = one_line(run("report", "cautions", *db).stdout)
    assert "Pieces in quarters lie" in text
    assert "config beat_unit=felt" in text
    run("config", "beat_unit=felt", *db)
    assert "mixed beats" not in run("report", "cautions", *db).stdout


@pytest.mark.slow
def test_a_title_that_names_another_key_is_a_problem(tmp_path, music):
    titles = {
        "Sonata in F minor": "F minor",
        "Waltz_in_B-flat_major": "Bb major",
        "Fuge fis-Moll": "F# minor",
        "Messe h-moll": "B minor",
        "Sonate B-Dur": "Bb major",
        "Trio Es-Dur": "Eb major",
        "Air in B minor": "B minor",
        "Prelude in C major": None,
        "A minor matter": None,
    }
    files = {f"{title}.mid": smf.of_codewords(smf.CADENCE * n) for n, title in enumerate(titles, start=1)}
    run("ingest", smf.write(music, files), "--db", tmp_path / "x.duckdb")
    rows = json.loads(run("report", "problems", "--format", "json", "--db", tmp_path / "x.duckdb").stdout)
    assert {row["path"]: row["detail"] for row in rows} == {
        f"{title}.mid": f"the title says {key}, but C major was found" for title, key in titles.items() if key
    }
