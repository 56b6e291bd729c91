"""Quality, repeats, keys, intervals, diversity and style, each against a calculation of its own."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import reference
import sample
import smf
from helpers import mapping, statuses
from music21.analysis import discrete
from sample import POOLED, TOKENS
from scipy import stats
from scipy.spatial.distance import jensenshannon

from chromadb_music.corpus import Corpus


def near(value):
    return pytest.approx(value, abs=1e-8)


@pytest.mark.slow
def test_grid_fit(corpus, music):
    dice = random.Random(0)
    sixteenths = list(range(0, 48_000, 120))
    onsets = {
        "sixteenths": sixteenths,
        "tuplets": [
            beat * 480 + n * 480 // parts for beat in range(99) for parts in [3 + beat % 4] for n in range(parts)
        ],
        "ornaments": sixteenths + [dice.randrange(48_000) for _ in range(150)],
        "humanised": [tick + dice.randint(0, 14) for tick in sixteenths],
        "drifting": [round(tick * 1.07 + 200 * math.sin(tick / 3000)) for tick in sixteenths],
    }
    corpus.ingest(
        smf.write(music, {f"{n}.mid": smf.of_notes([(60, t, t + 60) for t in ticks]) for n, ticks in onsets.items()})
    )
    found = mapping(corpus, "select path, grid_fit, off_grid from piece_quality")
    for name, ticks in onsets.items():
        fit = max(np.cos(2 * np.pi * parts * np.array(ticks) / 480).mean() for parts in [*range(1, 9), 12, 16])
        assert found[f"{name}.mid"] == (near(fit), name == "drifting")
    assert set(statuses(corpus).values()) == {"analysed"}
    corpus.configure(exclude_off_grid=True)
    assert statuses(corpus)["drifting.mid"] == "off_grid"
    assert corpus.rows("select pieces from composer_stats") == [{"pieces": 4}]


def _runs(words):
    """Runs of four codewords without their key, for codewords that are not symmetric."""
    return {
        min(tuple(reference.transposed(words[i : i + 4], (down, "major"))) for down in range(12))
        for i in range(len(words) - 3)
    }


def test_repeats(corpus, music):
    dice = random.Random(1)
    chords = [word for word in range(4096) if word.bit_count() == 5]
    tune, other = dice.choices(chords, k=120), dice.choices(chords, k=120)
    varied = tune[:50] + dice.choices(chords, k=6) + tune[58:]
    notes = smf.chord_notes(tune)
    meter = smf.events([(0, smf.signature())])
    files = {
        "A/1.mid": smf.of_codewords(tune),
        "A/ppq.mid": smf.of_codewords([0, 0, *tune], ppq=96),
        "A/key.mid": smf.of_codewords(tune, up=5),
        "A/tracks.mid": smf.of_tracks(smf.note_events(notes[1::2]), meter, smf.note_events(notes[::2])),
        "A/version.mid": smf.of_codewords(varied, up=2),
        "A/0 no meter.mid": smf.of_codewords(tune, meters=()),
        "A/other.mid": smf.of_codewords(other),
        "A/backwards.mid": smf.of_codewords(tune[::-1]),
        "B/arranged.mid": smf.of_codewords(tune, up=1),
    }
    corpus.ingest(smf.write(music, files))
    same = ("A/1.mid", "same_music", 1, True)
    assert mapping(corpus, "select path, duplicate_of_path, kind, similarity, same_composer from duplicate_pieces") == {
        "A/ppq.mid": same,
        "A/key.mid": same,
        "A/tracks.mid": same,
        "A/version.mid": (
            "A/1.mid",
            "close_version",
            near(len(_runs(tune) & _runs(varied)) / len(_runs(tune) | _runs(varied))),
            True,
        ),
        "B/arranged.mid": ("A/1.mid", "same_music", 1, False),
    }
    assert mapping(corpus, "select composer, pieces from composer_stats") == {"A": 7, "B": 1}
    corpus.configure(exclude_repeats=True)
    assert mapping(corpus, "select composer, tokens from composer_stats") == {"A": 360, "B": 120}
    assert mapping(corpus, "select path, status, detail from piece_status")["A/key.mid"] == (
        "duplicate",
        "same music as A/1.mid",
    )
    corpus.configure(repeat_similarity=0.99)
    assert statuses(corpus)["A/version.mid"] == "analysed"


def test_short_pieces_that_differ_are_not_the_same_music(corpus, music):
    orders = itertools.permutations([2192, 2116, 529, 2180, 585])
    corpus.ingest(smf.write(music, {f"{n}.mid": smf.of_codewords(order) for n, order in enumerate(orders)}))
    assert corpus.rows("from duplicate_pieces") == []


@pytest.mark.parametrize(
    ("profile", "source"),
    [
        ("krumhansl-kessler", discrete.KrumhanslSchmuckler),
        ("temperley-kostka-payne", discrete.TemperleyKostkaPayne),
        ("aarden-essen", discrete.AardenEssen),
        ("bellman-budge", discrete.BellmanBudge),
    ],
)
def test_key_profiles_and_runner_up(sample_copy, profile, source):
    weights = {mode: source().getWeights(mode) for mode in ("major", "minor")}
    with Corpus(sample_copy) as corpus:
        corpus.configure(key_profile=profile)
        found = mapping(
            corpus,
            "select path, best.tonic, best.mode, second.tonic, second.mode, margin from piece_keys as best "
            "join pieces using (piece_id) join key_counts as second on runner_up_key_name = second.key_name",
        )
    for (composer, name), words in sample.PIECES.items():
        best, second, *_ = reference.ranked_keys(words, weights)
        assert found[f"{composer}/{name}"] == near((*best[:2], *second[:2], best[2] - second[2]))


@pytest.mark.slow
def test_jackknife(sample_corpus):
    _, alpha, _, intercept, _, sigma = mapping(sample_corpus, "from heaps_fit")["composers"]

    def richness(words):
        return (math.log10(len(set(words))) - intercept - alpha * math.log10(len(words))) / sigma

    for view, measure in (("richness_intervals", richness), ("entropy_intervals", reference.entropy)):
        found = mapping(sample_corpus, f"from {view}")
        assert found["Anonymous"] == (1, near(measure(POOLED["Anonymous"])), None, None, None)
        for composer, pieces in TOKENS.items():
            if (n := len(pieces)) > 1:
                rest = [measure(list(itertools.chain(*pieces[:i], *pieces[i + 1 :]))) for i in range(n)]
                value, error = measure(POOLED[composer]), math.sqrt((n - 1) * np.var(rest))
                assert found[composer][:3] == near((n, value, error))
                assert (found[composer][4] - value) / error == pytest.approx(stats.t.ppf(0.975, n - 1), rel=2e-4)
                assert found[composer][3] + found[composer][4] == near(2 * value)


@pytest.mark.slow
def test_diversity(sample_copy):
    drawn = len(POOLED["Maurice Ravel"])
    with Corpus(sample_copy) as corpus:
        corpus.configure(rarefaction_tokens=drawn)
        found = mapping(corpus, "from composer_diversity")
    assert found["Anonymous"][3] is None
    for composer, words in POOLED.items():
        counts, length = list(Counter(words).values()), len(words)
        size, once, twice = len(counts), counts.count(1), counts.count(2)
        rarefied = None
        if length >= drawn:
            rarefied = float(sum(1 - Fraction(math.comb(length - n, drawn), math.comb(length, drawn)) for n in counts))
        chao = size + (once**2 / (2 * twice) if twice else once * (once - 1) / 2)
        entropy = reference.entropy(words)
        corrected = entropy + (size - 1) / (2 * length) / math.log(2)
        assert found[composer] == near(
            (length, size, drawn, rarefied, once, twice, chao, 1 - once / length, entropy, corrected)
        )


@pytest.mark.slow
def test_chao1_is_capped(corpus, music):
    corpus.ingest(smf.write(music, {"x.mid": smf.of_codewords(range(1, 200))}))
    assert list(corpus.query("select chao1 from composer_diversity")) == [(4096,)]


def test_distinctive_codewords(sample_corpus):
    everyone, own = Counter(itertools.chain(*POOLED.values())), Counter(POOLED["Béla Bartók"])
    found = mapping(
        sample_corpus,
        "select codeword, log_odds, z_score from distinctive_codewords where composer = 'Béla Bartók'",
    )
    assert found.keys() == everyone.keys()
    for word, count in everyone.items():
        prior = 1000 * count / everyone.total()
        here, there = own[word] + prior, count - own[word] + prior
        odds = (here / (own.total() + 1000 - here)) / (there / (everyone.total() - own.total() + 1000 - there))
        assert found[word] == near((math.log(odds), math.log(odds) / math.sqrt(1 / here + 1 / there)))


def test_distances(sample_corpus):
    spectra = {name: np.bincount(words, minlength=4096) for name, words in POOLED.items()}
    rows = list(sample_corpus.query("from composer_distances"))
    assert len(rows) == 12 * 11
    for one, other, distance in rows:
        assert distance == near(jensenshannon(spectra[one], spectra[other], base=2))


@pytest.mark.slow
def test_transitions_never_cross_pieces(sample_corpus):
    found = mapping(sample_corpus, "from transition_entropy")
    for composer, pieces in TOKENS.items():
        moves = [move for piece in pieces for move in itertools.pairwise(piece)]
        conditional = reference.entropy(moves) - reference.entropy([first for first, _ in moves])
        assert found[composer] == near((len(moves), len(set(moves)), conditional))
    counted = sample_corpus.query(
        "select codeword, next_codeword, transitions from codeword_transitions where composer = ?", [composer]
    )
    assert {(first, second): count for first, second, count in counted} == Counter(moves)
