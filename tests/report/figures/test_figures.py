import itertools

import pytest
import sample
import smf

from chromadb_music import report


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
@pytest.mark.slow
def test_every_figure_in_every_format(sample_corpus, tmp_path, kind, start):
    files = report.write_figures(sample_corpus, tmp_path, format=kind)
    assert "year of composition" in files.pop("piece_trend")
    assert {name: file.read_bytes()[: len(start)] for name, file in files.items()} == dict.fromkeys(
        set(report.FIGURES) - {"piece_trend"}, start
    )


def test_figures_show_the_data(sample_corpus):
    points = report.figure(sample_corpus, "heaps_composers").axes[0].collections
    drawn = sorted(tuple(point) for collection in points for point in collection.get_offsets().tolist())
    assert drawn == sorted((len(words), len(set(words))) for words in sample.POOLED.values())

    ((piece_id,),) = sample_corpus.query("select piece_id from pieces where path = 'Anonymous/piece 0.mid'")
    cells = report.chromagram(sample_corpus, piece_id, start=2, frames=9).axes[0].collections[0].get_array()
    assert [int("".join(str(int(bit)) for bit in column), 2) for column in cells.T] == sample.PIECES[
        "Anonymous", "piece 0.mid"
    ][2:11]


@pytest.mark.slow
def test_labels_do_not_collide_and_names_are_not_mathematics(corpus, music):
    names = [f"$x^{{{n}$" for n in range(40)]
    files = {f"{name}/x.mid": smf.of_codewords([*range(1, 4 + n % 5)] * (3 + n % 7)) for n, name in enumerate(names)}
    files["c.csv"] = "name,birth,death\n" + "".join(f"{name},{1800 + n % 9},1880\n" for n, name in enumerate(names))
    corpus.ingest(smf.write(music, files), composers=music / "c.csv")
    figure = report.figure(corpus, "richness_trend")
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].texts if label.get_text()]
    assert len(boxes) > 10
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_an_empty_corpus_says_why_there_is_no_figure(corpus, tmp_path):
    outcomes = report.write_figures(corpus, tmp_path / "figures")
    assert all(isinstance(reason, str) and reason for reason in outcomes.values())
    assert not (tmp_path / "figures").exists()
