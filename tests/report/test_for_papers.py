"""What goes into a paper: figures, trends, intervals, profiles and the methods paragraph."""

import json
import lzma
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import smf
from helpers import one_line, run, statuses
from scipy import stats
from scores import kern, musescore

from chromadb_music import report
from chromadb_music.corpus import Corpus
from chromadb_music.report.sections import kind_of

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
SCORE = kern("**kern", "*M2/4", "2c 2e 2g", "2G 2B 2d", "*-")


def piece(seed, length=40):
    return smf.of_codewords(np.random.default_rng(seed).integers(1, 8 + 9 * seed, length + seed).tolist())


def test_the_figure_of_groups_has_each_composer_and_the_interval_of_their_mean(corpus, music, tmp_path):
    files = {f"C{n // 2}/{n}.mid": piece(n) for n in range(24)}
    table = "path,side\n" + "".join(f"{path},{'ab'[int(path[1:].split('/')[0]) % 2]}\n" for path in files)
    corpus.ingest(smf.write(music, files), metadata=smf.write(tmp_path, {"m.csv": table}) / "m.csv")
    names, panel, _ = report.figure(corpus, "groups", by="side").axes
    for place, label in enumerate(names.get_yticklabels()):
        means = [
            mean
            for (mean,) in corpus.query(
                "select avg(entropy) from piece_stats join piece_tags using (piece_id) where tag = 'side' "
                "and value || ' (6)' = ? group by composer order by 1",
                [label.get_text()],
            )
        ]
        assert panel.collections[place].get_offsets()[:, 0].tolist() == pytest.approx(means)
        expected = stats.t.interval(0.95, 5, np.mean(means), stats.sem(means))
        assert list(panel.lines[2 * place].get_xdata()) == pytest.approx(expected, rel=1e-3)
    named = {text.get_text() for text in report.figure(corpus, "heaps_composers").axes[0].texts}
    assert len(named & {f"C{n}" for n in range(12)}) > 8


def test_the_scatter_matrix_has_no_empty_panel(corpus, music):
    corpus.ingest(smf.write(music, {f"C{n}/{n}.mid": piece(n) for n in range(2)}))
    panels = report.figure(corpus, "scatter_matrix").axes
    assert len(panels) == 21  # the pairs of seven measures: these two composers have no year, and no richness
    assert all(np.isfinite(panel.lines[0].get_xydata()).all() for panel in panels)


@pytest.mark.parametrize(
    ("composers", "pieces", "lacking"),
    [(1, 5, "needs 10 pieces"), (2, 12, "with 2 composers"), (1, 12, None), (6, 12, None)],
)
def test_no_trend_comes_from_too_little(corpus, music, tmp_path, composers, pieces, lacking):
    files = {f"C{n % composers}/{n}.mid": piece(n) for n in range(pieces)}
    table = "path,year\n" + "".join(f"{path},{1800 + n}\n" for n, path in enumerate(files))
    corpus.ingest(smf.write(music, files), metadata=smf.write(tmp_path, {"m.csv": table}) / "m.csv")
    figure = report.figure(corpus, "piece_trend")
    corpus.close()
    printed = one_line(run("report", "piece-trends", "--db", corpus.path).stdout)
    assert (figure.axes[0].get_legend() is None) == ("per century" not in printed) == bool(lacking)
    assert not lacking or all(lacking in text for text in (printed, one_line(figure.get_supxlabel())))


def test_a_profile_of_two_pieces(corpus, music):
    minor = [2180, 0, 0, 0, 137, 2180] * 8
    files = {"Chopin/a.mid": smf.of_codewords(minor), "Chopin/b.mid": piece(90, 300), "Bach/c.mid": piece(1)}
    corpus.ingest(smf.write(music, files))
    assert corpus.rows("select low, high from entropy_intervals where pieces = 2") == [{"low": 0, "high": 12}]
    corpus.close()
    text = run("show", "Chopin", "--db", corpus.path).stdout
    distinctive = text[text.index("distinctive") : text.index("commonest")]
    assert "95%" not in text
    assert not re.search(r"silence|degree|\bvi\b", distinctive)


def test_every_codeword_has_a_kind():
    words = (0b100000000000, 0b100100000000, 0b100000001000, 0b110010010000, 0b111000000000)
    assert [kind_of(word, None) for word in words] == [
        *["single note", "minor third", "major third", "C major with C#", "3 notes"]
    ]


def test_the_methods_count_works_and_tell_what_was_done(corpus, music):
    movements = SCORE + "!!!OMD: II.\n" + SCORE.replace("2c", "2d")
    old = musescore("", version="2.06")
    files = {"A/x.krn": SCORE, "A/x.mscz": old, "A/x.sib": "?", "B/y.krn": movements, "B/z.mscx": old + " "}
    summary = corpus.ingest(smf.write(music, files), split_movements=True)
    assert (statuses(corpus)["A/x.mscz"], statuses(corpus)["B/z.mscx"]) == ("duplicate", "unreadable")
    assert [notice[:26] for notice in summary.notices] == ["Not read: 1 file of MuseSc"]
    corpus.close()
    text = one_line(run("report", "methods", "--db", corpus.path).stdout)
    assert "We read 4 files (2 kern and 2 MuseScore). Of these, 1 only gave the same music in another format" in text
    assert (
        "leaves 3 works. We split 1 file into 2 movements, each of them a piece. We left out 1 as unreadable." in text
    )


def test_groups_and_comparisons_have_their_own_methods(sample_database):
    def printed(*command):
        return one_line(run(*command, "--db", sample_database).stdout)

    by_mode, compared = (
        printed("report", "methods", "--by", "mode"),
        printed("compare", "mode=major", "mode=minor", "--permutations", "200"),
    )
    assert "Heaps' law was fitted" in printed("report", "methods")
    assert all("(rarefaction)" in text and "Heaps' law was fitted" not in text for text in (by_mode, compared))
    assert re.search(r"200 permutations \(seed 0\) that shuffled \d+", compared)
    assert "multiply the smallest p by 3" in compared


def test_a_database_that_was_never_upgraded_names_the_release_that_wrote_it(tmp_path):
    file = tmp_path / "old.duckdb"
    file.write_bytes(lzma.decompress((ROOT / "tests/corpus/loading/format-1-scores.duckdb.xz").read_bytes()))
    with Corpus(file, read_only=True) as corpus:
        ((release,),) = corpus.query("select written_by from chromadb_format")
    assert f"We used chromadb {release} " in one_line(run("report", "methods", "--db", file).stdout)
    assert "An older reader" in run("export", tmp_path / "out", "piece_stats", "--db", file).stderr
    record = json.loads((tmp_path / "out/chromadb-export.json").read_text())["chromadb_export"]
    assert record["piece_stats.parquet"]["chromadb"] == release < "0.4"


def test_the_tutorial_has_the_figures_that_its_commands_print(open_scores, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Lieder").symlink_to(open_scores[0] / "Lieder")
    tutorial = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    commands = re.findall(r"(?m)^chromadb ([^>\n]*)", tutorial)
    printed = {command: one_line(run(*shlex.split(command)).stdout) for command in commands}
    compare = "compare gender=female gender=male"
    vocabulary, _, filling = json.loads(run(*compare.split(), "--format", "json").stdout)["measures"]
    by_piece = json.loads(run(*compare.split(), "--unit", "piece", "--format", "json").stdout)["measures"][0]
    for words in (
        "women use {first:.0f} different sets of pitch classes, and the men {second:.0f}".format_map(vocabulary),
        "is {difference:.0f}, with a 95% interval from {low:.0f} to {high:+.0f}, and p = {p_value:.2f}".format_map(
            vocabulary
        ),
        f"with p = {filling['p_value']:.2f}; but that is the smallest of three tests",
        f"and so counts as {3 * filling['p_value']:.2f}",
        f"gives p = {by_piece['p_value']:.3f}",
        re.search(r"\d+ whole composers", printed[compare])[0],
        re.search(r"no gender: (\d+)", printed[compare])[1] + " songs have no gender",
    ):
        assert words in one_line(tutorial).replace("−", "-")
    assert "mixed beats" in printed["report cautions tags"]
    assert (tmp_path / "figures/groups.pdf").exists()
    assert ",3/4" in (tmp_path / "data/piece_tags.csv").read_text(encoding="utf-8")
