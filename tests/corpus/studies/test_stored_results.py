import random

import numpy as np
import pytest
import reference
import smf
from helpers import mapping, one_line, run
from scipy import stats

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.studies.tail_fit import fit_tail


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.slow
def test_each_robustness_cell_equals_config(sample_copy, strict):
    with Corpus(sample_copy) as corpus:
        corpus.configure(exclude_repeats=strict, exclude_off_grid=strict, repeat_similarity=0.01, min_piece_tokens=20)
        before, baseline = (
            corpus.settings,
            mapping(corpus, "select composer, richness from composer_richness"),
        )
        cells = list(corpus.robustness([0.5, 1.5], [0, 0.5]))
        assert corpus.settings == before
        assert [cell[:2] for cell in cells] == [(0.5, 0), (0.5, 0.5), (1.5, 0), (1.5, 0.5)]
        for frame, threshold, *fit, agreement, stale in cells:
            corpus.configure(frame_beats=frame, threshold=threshold)
            assert fit == pytest.approx(mapping(corpus, "from heaps_fit")["composers"], abs=1e-9)
            richness = mapping(corpus, "select composer, richness from composer_richness")
            expected = (
                stats.pearsonr([baseline[name] for name in richness], list(richness.values()))[0] if richness else None
            )
            assert (agreement, stale) == (pytest.approx(expected, abs=1e-9), False)


@pytest.mark.slow
def test_longer_frames_and_many_thresholds_equal_the_reference(corpus, music):
    chance = random.Random(0)
    starts = [[12 * chance.randrange(400 * size) for _ in range(80 * size)] for size in (1, 2, 4, 5)]
    pieces = [
        [(chance.randrange(60, 72), start, start + 12 * chance.randint(1, 30)) for start in some] for some in starts
    ]
    corpus.ingest(smf.write(music, {f"{index}/x.mid": smf.of_notes(notes) for index, notes in enumerate(pieces)}))
    cells = list(corpus.robustness([0.5, 1, 2], [0, 0.05, 0.1, 0.2, 0.25, 0.4]))
    assert len(cells) == 18
    for frame, threshold, _, alpha, *_ in cells:
        words = [reference.codewords(reference.chromas(notes, [], 480, frame), threshold).values() for notes in pieces]
        sizes = np.log10([(len(tokens), len(set(tokens))) for tokens in words])
        assert alpha == pytest.approx(stats.linregress(*sizes.T).slope, abs=1e-9)


@pytest.mark.slow
def test_an_interrupted_grid_changes_nothing(sample_copy):
    def interrupt(stage, done, total):
        raise KeyboardInterrupt

    with Corpus(sample_copy) as corpus:
        before = corpus.settings, corpus.rows("from robustness order by all")
        with pytest.raises(KeyboardInterrupt):
            corpus.robustness([3], [0.3], progress=interrupt)
        with pytest.raises(CorpusError, match="threshold cannot be"):
            corpus.robustness([1], [-1])
        assert (corpus.settings, corpus.rows("from robustness order by all")) == before
        assert len(corpus.robustness([3], [0.3])) == 1


@pytest.mark.slow
def test_stored_results_go_stale_and_come_back(sample_copy, music, tmp_path):
    def stale():
        with Corpus(sample_copy) as corpus:
            return {flag for (flag,) in corpus.query("select stale from robustness union select stale from tail_fit")}

    assert stale() == {False}
    run("config", "threshold=0.2", "--db", sample_copy)
    assert stale() == {True}
    shown = run("report", "robustness", "--db", sample_copy).stdout
    assert "stale" in shown
    assert "log K" not in shown
    assert "stale" in one_line(run("report", "--figures", tmp_path / "figures", "--db", sample_copy).stderr)
    assert not (tmp_path / "figures" / "robustness.png").exists()
    run("config", "threshold=default", "--db", sample_copy)
    assert stale() == {False}
    run("ingest", smf.write(music, {"New/x.mid": smf.of_codewords()}), "--db", sample_copy)
    assert stale() == {True}


@pytest.mark.parametrize("exponent", [1.5, 1.95, 3])
@pytest.mark.slow
def test_the_tail_fit_recovers_a_known_exponent(exponent):
    random = np.random.default_rng(1)
    fits = []
    for seed in range(25):
        tail = 1000 * (1 + random.pareto(exponent - 1, 300))
        fits.append(fit_tail(np.round(np.append(tail, random.uniform(50, 1000, 100))), 200, seed))
    assert np.median([fit.exponent for fit in fits]) == pytest.approx(exponent, rel=0.04)
    assert np.mean([abs(fit.exponent - exponent) < 2 * fit.exponent_se for fit in fits]) >= 0.8
    assert 500 < np.median([fit.cutoff for fit in fits]) < 1300


def test_the_tail_fit_agrees_with_scipy_and_repeats():
    lengths = np.round(100 * (1 + np.random.default_rng(2).pareto(1, 80)))
    fit = fit_tail(lengths, 500, 3)
    tail = lengths[lengths >= fit.cutoff]
    shape = stats.pareto.fit(tail, floc=0, fscale=fit.cutoff)[0]
    assert fit.exponent == pytest.approx(shape + 1)
    assert fit.ks_distance == pytest.approx(stats.kstest(tail, stats.pareto(shape, scale=fit.cutoff).cdf).statistic)
    assert fit == fit_tail(lengths, 500, 3)


@pytest.mark.parametrize("lengths", [[], [5, 50, 500], [7] * 40, [10] * 50 + [1000] * 50])
def test_no_acceptable_fit_is_an_answer(lengths):
    assert fit_tail(np.array(lengths, dtype=float), 200, 0) is None


@pytest.mark.slow
def test_no_acceptable_fit_is_stored_and_shown(tmp_path, music):
    run("ingest", smf.write(music, {"x.mid": smf.of_codewords()}), "--db", tmp_path / "x.duckdb")
    assert "no acceptable fit" in run("tail-fit", "--db", tmp_path / "x.duckdb").stdout


def test_only_the_settings_that_a_result_rests_on_make_it_stale(sample_copy):
    changes = {"rarefaction_tokens": 7, "repeat_similarity": 0.9, "beat_unit": "'felt'", "use_header_keys": True}
    stale = {}
    with Corpus(sample_copy) as corpus:
        for name, value in changes.items():
            corpus.query(f"update settings set {name} = {value}")
            stale[name] = corpus.rows("select stale from tail_fit")[0]["stale"]
            corpus.query(f"update settings set {name} = default")
    assert stale == {
        "rarefaction_tokens": False,
        "repeat_similarity": False,
        "beat_unit": True,
        "use_header_keys": True,
    }
