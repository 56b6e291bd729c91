import re
import shlex
from pathlib import Path

import chorales
import numpy as np
import pytest
import sample
import smf
from helpers import one_line, run
from scipy import stats

from chromadb_music import report
from chromadb_music.corpus import Corpus

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def demo(clients, built_once):
    def build(folder):
        (folder / "printed").write_text(run("demo", "--db", folder / "demo.duckdb").stdout, encoding="utf-8")

    folder = built_once("demo", build)
    return folder / "demo.duckdb", (folder / "printed").read_text(encoding="utf-8")


def test_the_demo_shows_the_finding_as_the_readme_says(demo, sample_copy):
    database, text = demo
    assert len(text.splitlines()) < 50
    assert re.match(r"Over 8 dated composers, harmonic richness rises", text)
    shown = re.search(r"(?s)```text\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"))[1]
    assert one_line(shown) in one_line(text)
    advice = [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  chromadb ")]
    assert [len(run(*command).stdout.splitlines()) > 20 for command in advice] == [True] * 3
    assert run("demo", "--db", database).stdout == text
    assert "already holds other music" in run("demo", "--db", sample_copy, code=1).stderr


def test_the_manuals_questions_have_answers_in_the_demo(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("cli.md", "chords.md"))
    examples = re.findall(r"(?m)^chromadb ((?:show|find|similar|compare|report .*--where) [^#\n]*)", manual)
    assert len(examples) > 12
    for example in examples:
        if "my-song" not in example:
            assert "0 places" not in run(*shlex.split(example), "--db", demo[0]).stdout.split("\n")[1][:9]
    with Corpus(demo[0], read_only=True) as corpus:
        for sql in re.findall(r"(?s)```sql\n(.*?)```", (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")):
            assert bool(len(corpus.query(sql))) == ("'Generated'" not in sql), sql


@pytest.mark.slow
def test_a_file_is_shown_with_no_database(corpus, music, monkeypatch):
    monkeypatch.chdir(smf.write(music, {"Haydn/x.mid": chorales.midi(chorales.MINOR, 5), "bad.mid": b"no music"}))
    text = one_line(run("show", "Haydn/x.mid").stdout)
    assert all(words in text for words in ("key F minor", "6 F minor bII6 Gb major", "L = 64, V = 8"))
    tokens, types, years = np.array(
        list(corpus.query("select tokens, types, coalesce(year, 0) from reference_pieces where preset = 'paper'"))
    ).T
    line = stats.linregress(np.log10(tokens), np.log10(types))
    heights = np.log10(types) - line.intercept - line.slope * np.log10(tokens)
    own, is_near = np.log10(8) - line.intercept - line.slope * np.log10(64), abs(years - 1780.5) <= 50
    assert (
        f"{own / heights.std():+.2f}, at percentile {100 * (heights < own).mean():.0f} of {len(tokens):,} "
        "reference pieces, "
        f"and at {100 * (heights[is_near] < own).mean():.0f} of the {is_near.sum()} within 50 years of 1780"
    ) in text
    assert "bad.mid: " in run("show", "bad.mid", code=1).stderr
    assert "There is no file lost.mid" in run("show", "lost.mid", code=1).stderr
    smf.write(music, {"free.mid": smf.of_codewords(meters=())})
    assert "read as 4/4" in run("show", "free.mid", "--db", corpus.path.with_name("none.duckdb")).stderr
    assert sorted(file.name for file in music.rglob("*.*")) == ["bad.mid", "free.mid", "x.mid"]


@pytest.mark.slow
def test_a_small_corpus_stands_before_the_reference(corpus, music, sample_corpus):
    def labels(of):
        return " ".join(report.figure(of, "richness_trend").axes[0].get_legend_handles_labels()[1])

    corpus.ingest(smf.write(music, {"Haydn/x.mid": chorales.midi(chorales.MAJOR, 0)}))
    assert labels(corpus) == "this corpus reference pieces"
    corpus.ingest(smf.write(music, {"Haydn/y.mid": chorales.midi(chorales.MINOR, 0)}))
    assert "reference scores, preset paper" in labels(corpus)
    assert "reference" not in labels(sample_corpus)
    assert "you have" not in report.figure(corpus, "richness_trend").get_supxlabel()
    corpus.configure(threshold=0.2)
    assert "you have threshold=0.2" in one_line(report.figure(corpus, "richness_trend").get_supxlabel())


def test_the_reference_is_what_the_open_scores_give(open_scores):
    with Corpus(open_scores[1], read_only=True) as corpus:
        measured = "select parse_filename(path), tokens, types from piece_stats order by all"
        shipped = "select file, tokens, types from reference_pieces where preset = 'paper' order by all"
        assert list(corpus.query(shipped)) == list(corpus.query(measured)), "run bench/make_reference.py"


@pytest.mark.slow
def test_a_result_says_where_it_came_from(sample_database):
    methods = one_line(run("report", "methods", "--db", sample_database).stdout)
    files = len(sample.PIECES) + 3
    assert (
        f"We read {files} files ({files} MIDI). We left out 1 as repeats, 1 for lacking a time signature and 1 as "
        "unreadable." in methods
    )
    version = re.search(r"(?m)^version: (.*)", (ROOT / "CITATION.cff").read_text(encoding="utf-8"))[1]
    assert f"chromadb {version} with its default settings" in methods
    checksum = re.search("checksum ([0-9a-f]{64})", methods)[1]
    for command in (["report"], ["compare", "mode=major", "mode=minor", "--seed", "7"]):
        footer = run(*command, "--format", "markdown", "--db", sample_database).stdout.split("## Where this came from")[
            1
        ]
        assert all(words in footer for words in (version, "threshold=0.1", "tail-fit 0", checksum))
    assert "compare 7" in footer


@pytest.mark.slow
def test_order_and_place_change_neither_checksum_nor_report(tmp_path, monkeypatch):
    outputs = []
    for place in ("here", "far/away"):
        music = sample.write(tmp_path / place / "music")
        monkeypatch.chdir(music.parent)
        if outputs:
            run("ingest", music / "Maurice Ravel", music / "Anonymous" / "twin.mid")
        run("ingest", music)
        text = run("report", "all", "--format", "markdown").stdout
        outputs.append(re.sub(r"(?m)^(\| \d+ \|) \d+ \|", r"\1", text))
    assert outputs[0] == outputs[1]
