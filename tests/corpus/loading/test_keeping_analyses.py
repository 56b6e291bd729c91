"""An analyst's work stays with its piece, through pruning, exports and failures."""

import os
import re
import shutil
from pathlib import Path

import chorales
import pytest
import smf
from helpers import mapping, one_line, run, unpack, zipped
from scores import chord, kern, measure, musescore

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.exporting import folder as export_folder
from chromadb_music.corpus.exporting.outputs import INPUTS
from chromadb_music.corpus.views import table_columns

pytestmark = pytest.mark.slow
SCORE = kern("**kern", "*M2/4", "=1", "2C 2e 2g", "=2", "2F 2d 2a", "=3", "2G 2d 2b", "=4", "2C 2e 2g", "*-")
OTHER = SCORE.replace("2F 2d 2a", "2F 2c 2a")
ANALYSIS = "Analyst: Expert\nm1 C: I\nm2 ii6 b2.5 ii\nm3 V\nm4 I\n"


def preferred(corpus, top):
    """For each analysed piece that has labels."""
    sql = "select location, analyst from analyses join pieces using (piece_id) semi join piece_stats using (piece_id)"
    return {os.path.relpath(at, top): name for at, name in mapping(corpus, f"{sql} where is_preferred").items()}


@pytest.mark.parametrize("later", ["b.krn", "one.krn"])
def test_a_given_file_stays_with_its_piece(corpus, music, later):
    smf.write(music, {"m/a.krn": SCORE, "one.rntxt": ANALYSIS, f"o/{later}": OTHER})
    corpus.ingest(music / "m", analyses=music / "one.rntxt")
    corpus.ingest(smf.write(music / "m", {"a.krn": SCORE + "!! edited"}), music / "o")
    assert preferred(corpus, music) == {"m/a.krn": "Expert"}
    (music / "m/a.krn").unlink()
    corpus.ingest(music / "m", prune=True)
    assert f"{music}/one.rntxt is an analysis of no piece here." in corpus.ingest(music / "o").notices
    assert preferred(corpus, music) == {}
    corpus.ingest(music / "o" / later, analyses=music / "one.rntxt")
    assert preferred(corpus, music) == {f"o/{later}": "Expert"}


def test_a_folder_of_analyses_goes_to_no_later_namesake(corpus, music):
    smf.write(music, {"m/B/01.krn": SCORE, "o/B/01.krn": OTHER, "an/B/01.txt": ANALYSIS})
    corpus.ingest(music / "m", analyses=music / "an")
    corpus.ingest(music / "o", analyses=music / "an")
    assert preferred(corpus, music) == {"m/B/01.krn": "Expert"}


def test_the_name_of_a_deleted_score_claims_no_other(corpus, music):
    corpus.ingest(smf.write(music, {"a.krn": SCORE, "a.txt": ANALYSIS}))
    (music / "a.krn").unlink()
    corpus.ingest(smf.write(music, {"b.krn": OTHER}), prune=True)
    assert preferred(corpus, music) == {}


def test_pruning_one_folder_leaves_the_labels_of_another(corpus, music):
    smf.write(music, {"m/a.krn": SCORE, "o/b.krn": OTHER, "an/a.txt": ANALYSIS, "an/b.txt": ANALYSIS})
    corpus.ingest(music / "m", music / "o", analyses=music / "an")
    (music / "an").rename(music / "away")
    assert "Removed 5 labels, of 1 analysis file." in corpus.ingest(music / "o", prune=True).notices
    assert preferred(corpus, music) == {"m/a.krn": "Expert"}
    assert "Add --prune" in " ".join(corpus.ingest(music / "m").notices)
    corpus.ingest(music / "m", prune=True)
    assert preferred(corpus, music) == {}


def test_the_labels_of_a_duplicate_go_to_the_analysed_piece(corpus, music):
    corpus.ingest(smf.write(music, {"a.krn": SCORE, "a.txt": ANALYSIS, "a copy.krn": SCORE, "b.krn": OTHER}))
    assert preferred(corpus, music) == {"a copy.krn": "Expert"}


def test_no_output_replaces_an_analysis(music, tmp_path):
    files = {"a.krn": SCORE, "a.txt": ANALYSIS, "b.krn": OTHER, "../given.html": ANALYSIS, "../linked.csv": ANALYSIS}
    db = ["--db", tmp_path / "x.duckdb"]
    smf.write(music, files)
    (music / "b.txt").symlink_to(tmp_path / "linked.csv")
    run("ingest", music, *db)
    run("ingest", music / "a.krn", "--analyses", tmp_path / "given.html", *db)
    for command in (
        ["query", "select 1", "--output", music / "b.txt"],
        ["report", "--html", tmp_path / "given.html"],
        ["show", "a.krn", "--midi", music / "a.txt"],
    ):
        assert "is an analysis that was ingested" in one_line(run(*command, *db, code=1).stderr)
        assert command[-1].read_text() == ANALYSIS


def test_the_guard_knows_every_table_that_names_an_input():
    naming = {table for table, (_, columns) in table_columns().items() if {"location", "file", "source"} & set(columns)}
    # Two have a source that is no file, and each finished file that holds anything is in another table too.
    assert naming - {"_stated_tags", "reference_pieces", "_finished_files"} == set(INPUTS)


def test_an_ingest_that_is_killed_among_the_analyses_leaves_a_warning(music, tmp_path):
    def kill(stage, *_):
        if stage == "Reading analyses":
            raise KeyboardInterrupt

    smf.write(music, {"m/a.krn": SCORE, "m/a.txt": ANALYSIS, "an/a.txt": ANALYSIS.replace("Expert", "Other")})
    for paths, options in (([music / "m"], {}), ([], {"analyses": music / "an"})):
        with Corpus(tmp_path / "x.duckdb") as corpus, pytest.raises(KeyboardInterrupt):
            corpus.ingest(*paths, **options, progress=kill)
        assert "did not finish" in one_line(run("report", "--db", corpus.path).output)
        with Corpus(corpus.path) as corpus:
            corpus.ingest(*paths, **options)
        assert "did not finish" not in one_line(run("report", "--db", corpus.path).output)


def test_texts_that_are_not_used_are_named(corpus, music):
    files = {"m/a.krn": SCORE, "m/a.txt": "la la", "m/readme.txt": "hello", "an/b.txt": "m1 I\nm2 V"}
    files["m/z.zip"] = zipped({"c.krn": OTHER, "c.txt": "tra la"})
    notices = corpus.ingest(smf.write(music, files) / "m", analyses=music / "an").notices
    named = [notice.partition(": no RomanText")[0] for notice in notices if "no RomanText" in notice]
    assert sorted(named) == [f"{music}/{name}" for name in ("an/b.txt", "m/a.txt", "m/z.zip/c.txt")]


def test_an_export_is_a_programs_work_until_it_is_edited(corpus, music, tmp_path):
    def edit(name, old, new):
        file = tmp_path / "out" / name
        file.write_text(file.read_text().replace(old, new))
        corpus.ingest(analyses=tmp_path / "out")

    corpus.ingest(smf.write(music, {"a.krn": SCORE, "a.txt": ANALYSIS, "b.krn": OTHER}))
    corpus.configure(chords_from="labels")
    corpus.export(tmp_path / "out", format="romantext")
    text = (tmp_path / "out/a.rntxt").read_text()
    assert ("Analyst: Expert\n" in text, "m2 ii6 b2.5 ii\n" in text) == (True, True)
    edit("a.rntxt", "\n", " \r\n")
    assert re.fullmatch(r"Expert, chromadb [\d.]+ \(automatic\)", ", ".join(sorted(preferred(corpus, music).values())))
    edit("a.rntxt", "m3 V", "m3 V7")
    edit("b.rntxt", "m3 V", "m3 V7")
    assert preferred(corpus, music) == {"a.krn": "Expert (edited)", "b.krn": "edited export"}
    edit("b.rntxt", "Analyst: chromadb", "Analyst: Me\nNote: chromadb")
    assert preferred(corpus, music)["b.krn"] == "Me"
    with pytest.raises(CorpusError, match="an analysis that was ingested"):
        corpus.export(tmp_path / "out", format="romantext", force=True)


def test_every_exported_file_finds_its_own_piece(corpus, music, tmp_path):
    names = ["r1/B/01", "r2/B/01", "r1/B/01 (2)", "r1/B/x", "r1/B/X", "r1/B/a\\b", "r1/B/" + "é" * 125 + "a"]
    names += ["r1/B/" + "é" * 125 + "b", os.fsdecode(b"r1/B/caf\xe9")]
    files = {f"{name}.mid": chorales.midi(["I", "IV", "V", "I"], tonic) for tonic, name in enumerate(names)}
    corpus.ingest(smf.write(music, files) / "r1", music / "r2")
    roots = "select piece_id, root from chords order by piece_id, frame"
    before = list(corpus.query(roots))
    assert len(corpus.export(tmp_path / "out", format="romantext")) == len(names)
    assert corpus.ingest(analyses=tmp_path / "out").notices == []
    corpus.configure(chords_from="labels")
    assert list(corpus.query("select count(*), count(distinct piece_id) from analyses")) == [(len(names),) * 2]
    assert list(corpus.query(roots)) == before
    corpus.export(tmp_path / "out", format="romantext")


def test_an_export_that_met_a_full_disk_can_be_run_again(sample_corpus, tmp_path, monkeypatch):
    write = export_folder.write_relation

    def fill_disk(*_, **__):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_text", fill_disk)
        patch.setattr(
            export_folder, "write_relation", lambda *a, **k: (fill_disk if a[1] == "trends" else write)(*a, **k)
        )
        with pytest.raises(CorpusError, match="run the command again"):
            sample_corpus.export(tmp_path, ["heaps_fit", "trends"])
    sample_corpus.export(tmp_path, ["heaps_fit", "trends"])
    assert sorted(os.listdir(tmp_path)) == ["chromadb-export.json", "heaps_fit.parquet", "trends.parquet"]


def test_a_folder_of_when_in_rome_is_one_labelled_piece(corpus, music):
    source = musescore("".join(measure(chord("half", 48, 64, 67), meter=(2, 4)) for _ in range(4)))
    song = "Corpus/Lieder/Brahms,_Johannes/6_Songs,_Op.3/1_Liebestreu"
    files = {"score.krn": SCORE, "lc123.mscx": source, "analysis.txt": ANALYSIS}
    files["analysis_automatic.rntxt"] = ANALYSIS.replace("Expert", "AugmentedNet v1.9.1 - https://example.org")
    smf.write(music / song, files)
    corpus.ingest(music)
    assert preferred(corpus, music) == {f"{song}/score.krn": "Expert"}
    titles = corpus.query("select title from piece_titles semi join piece_stats using (piece_id)")
    assert list(titles) == [("6 Songs, Op.3: 1 Liebestreu",)]


def test_when_in_rome_as_published(reference_files, corpus, tmp_path):
    unpack(reference_files / "scores" / "rome-as-published.tar.xz", tmp_path)
    (top,) = tmp_path.rglob("When-in-Rome")
    shutil.rmtree(next(top.rglob("Chaminade*")))
    corpus.ingest(top)
    scores = sorted(top.rglob("score.mxl"))
    assert (
        sorted(
            Path(one) for (one,) in corpus.query("select location from pieces semi join piece_stats using (piece_id)")
        )
        == scores
    )
    by_people = corpus.query(
        "select location from analyses join pieces using (piece_id) where is_preferred and not is_automatic"
    )
    assert sorted(Path(one) for (one,) in by_people) == [
        one for one in scores if one.with_name("analysis.txt").exists()
    ]
