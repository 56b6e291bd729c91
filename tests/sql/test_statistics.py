"""The summary views against SciPy and plain Python."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import reference
import sample
import smf
from helpers import mapping, one_line, run
from sample import POOLED, YEARS
from scipy import stats

from chromadb_music.corpus import Corpus, database_of
from chromadb_music.corpus.database import Snapshot


def exact(value):
    return pytest.approx(value, abs=1e-9)


def fit(texts):
    x, y = np.log10([len(text) for text in texts]), np.log10([len(set(text)) for text in texts])
    line = stats.linregress(x, y)
    sigma = y.std() * math.sqrt(1 - line.rvalue**2)
    return (len(x), line.slope, line.stderr, line.intercept, line.rvalue, sigma), (
        y - line.intercept - line.slope * x
    ) / sigma


def metrics():
    rows = {}
    for (name, words), richness in zip(POOLED.items(), fit(POOLED.values())[1], strict=True):
        length, size = len(words), len(set(words))
        rows[name] = {
            "year": YEARS[name],
            "log_tokens": math.log10(length),
            "log_types": math.log10(size),
            "type_token_ratio": size / length,
            "guiraud": size / length**0.5,
            "herdan": math.log(size) / math.log(length),
            "richness": richness,
            "entropy": reference.entropy(words),
            "filling": reference.filling(words),
        }
    return rows


def pairs(x, y):
    return list(zip(*[(row[x], row[y]) for row in metrics().values() if None not in (row[x], row[y])], strict=True))


def test_composer_measures(sample_corpus):
    found = mapping(sample_corpus, "select composer || '/' || metric, value from composer_metrics")
    assert found == exact(
        {f"{name}/{metric}": value for name, row in metrics().items() for metric, value in row.items()}
    )
    assert mapping(sample_corpus, "select composer, pieces from composer_stats") == {
        n: len(p) for n, p in sample.TOKENS.items()
    }


def test_the_three_fits(sample_corpus):
    untransposed = [
        [w for (owner, _), words in sample.PIECES.items() if owner == name for w in words] for name in YEARS
    ]
    texts = {
        "composers": POOLED.values(),
        "composers_untransposed": untransposed,
        "pieces": sample.PIECES.values(),
    }
    assert mapping(sample_corpus, "from heaps_fit") == {level: exact(fit(text)[0]) for level, text in texts.items()}


@pytest.mark.slow
def test_short_composers_stay_out_and_transposition_can_be_switched_off(sample_copy):
    long = {name: words for name, words in POOLED.items() if len(words) >= 200}
    assert 3 < len(long) < len(POOLED)
    with Corpus(sample_copy) as corpus:
        corpus.configure(min_composer_tokens=200)
        expected = dict.fromkeys(POOLED) | dict(zip(long, fit(long.values())[1], strict=True))
        assert mapping(corpus, "select composer, richness from composer_richness") == exact(expected)
        assert set(mapping(corpus, "select metric, n from trends").values()) == {
            sum(bool(YEARS[name]) for name in long)
        }
        corpus.configure(transpose=False)
        fits = mapping(corpus, "from heaps_fit")
        assert fits["composers"] == exact(fits["composers_untransposed"])


@pytest.mark.slow
def test_trends_and_calibration(sample_corpus):
    trends, calibration = (
        mapping(sample_corpus, "from trends"),
        mapping(sample_corpus, "from richness_calibration"),
    )
    for metric in ("richness", "entropy", "filling"):
        line = stats.linregress(*pairs("year", metric))
        assert trends[metric] == exact((9, 100 * line.slope, 100 * line.stderr, line.intercept, line.rvalue))
    for metric in ("entropy", "filling"):
        line = stats.linregress(*pairs("richness", metric))
        assert calibration[metric] == exact((12, line.intercept, line.slope, line.rvalue))


@pytest.mark.slow
def test_correlations_with_ties_and_missing_years(sample_corpus):
    assert len(POOLED["Claude Debussy"]) == len(POOLED["Maurice Ravel"])
    rows = sample_corpus.query("from metric_correlations")
    assert len(rows) == 81
    for x, y, *found in rows:
        values = pairs(x, y)
        expected = [test(*values).statistic for test in (stats.pearsonr, stats.spearmanr, stats.kendalltau)]
        assert found == exact([len(values[0]), *expected]), (x, y)


@pytest.mark.slow
def test_rankings(sample_corpus):
    for metric in ("richness", "entropy", "filling"):
        order = sorted(POOLED, key=lambda name, values=metrics(): -values[name][metric])  # noqa: B008
        rows = sample_corpus.query(
            "select composer, band from composer_rankings where metric = ? order by rank", [metric]
        )
        assert list(rows) == list(zip(order, ["top"] * 5 + ["middle"] * 2 + ["bottom"] * 5, strict=True))


@pytest.mark.slow
def test_counts_and_ranks(sample_corpus):
    def ranked(words):
        order = sorted(Counter(words).items(), key=lambda item: (-item[1], item[0]))
        return [(word, count, rank, exact(count / len(words))) for rank, (word, count) in enumerate(order, start=1)]

    everything = list(itertools.chain(*POOLED.values()))
    assert list(sample_corpus.query("from codeword_counts order by rank")) == ranked(everything)
    ravel = "select * exclude (composer) from composer_codeword_counts where composer = 'Maurice Ravel' order by rank"
    assert list(sample_corpus.query(ravel)) == ranked(POOLED["Maurice Ravel"])
    summary = sample_corpus.rows("from corpus_summary")[0]
    assert (summary["files"], summary["tokens"], summary["types"]) == (
        len(sample.PIECES) + 3,
        len(everything),
        len(set(everything)),
    )
    keys = Counter(reference.ranked_keys(words)[0][:2] for words in sample.PIECES.values())
    assert list(sample_corpus.query("select tonic, mode, pieces from key_counts order by 1, 2")) == [
        (tonic, mode, keys[tonic, mode]) for tonic in range(12) for mode in ("major", "minor")
    ]


def test_vocabulary_growth(sample_corpus):
    words = POOLED["Johann Sebastian Bach"]
    debuts = [(words.index(word) + 1, size, word) for size, word in enumerate(dict.fromkeys(words), start=1)]
    query = "select tokens, types, codeword from vocabulary_growth where composer like '%Bach' order by 1"
    assert list(sample_corpus.query(query)) == debuts


@pytest.mark.slow
def test_size_distributions(corpus, music):
    lengths = [1, 2, 9, 10, 15, 16, 99, 100, 1000]
    corpus.ingest(smf.write(music, {f"{n}.mid": smf.of_notes([(60, 0, n)], ppq=1) for n in lengths}))
    bins = list(
        corpus.query(
            "select low, high, members, density from size_distributions where level = 'pieces' "
            "and measure = 'tokens' order by 1"
        )
    )
    expected = [
        (1, 1, 1),
        (2, 2, 1),
        (7, 9, 1),
        (10, 15, 2),
        (16, 25, 1),
        (64, 99, 1),
        (100, 158, 1),
        (1000, 1584, 1),
    ]
    assert bins == [(low, high, n, exact(n / 9 / (high - low + 1))) for low, high, n in expected]


def _sized(length, size):
    """A piece with L and V as given, cheap even when long."""
    words = list(range(1, size + 1))
    notes = smf.chord_notes(words, ppq=1)
    return smf.of_notes([(pitch, start, length if end == size else end) for pitch, start, end in notes], ppq=1)


def test_the_published_scale_gives_the_papers_sixteen_values(corpus, music):
    paper = mapping(
        corpus, "select composer, tokens, types, richness from published_composers where richness is not null"
    )
    corpus.ingest(
        smf.write(music, {f"{name}/x.mid": _sized(length, size) for name, (length, size, _) in paper.items()})
    )
    assert len(paper) == 16
    assert paper["Paul Hindemith"] == (10626, 2039, 1.683)
    found = mapping(corpus, "select composer, tokens, types, published_richness from composer_richness")
    assert found == {name: pytest.approx(values, abs=0.002) for name, values in paper.items()}
    both = mapping(corpus, "select composer, published_richness - paper_richness from composer_comparison")
    assert both == pytest.approx(dict.fromkeys(paper, 0), abs=0.002)


@pytest.mark.parametrize(
    ("sizes", "alpha", "why"),
    [
        ([], None, "cannot be fitted to 0 composers"),
        ([(1, 1)], None, "cannot be fitted to 1 composer:"),
        ([(4, 2), (9, 5)], None, "cannot be fitted to 2 composers"),
        ([(7, 2), (7, 3), (7, 5)], None, "all have the same length"),
        ([(4, 2), (9, 3), (49, 7), (121, 11)], 0.5, "exactly on the Heaps line"),
        ([(4, 3), (9, 3), (49, 3)], 0, "exactly on the Heaps line"),
    ],
)
@pytest.mark.slow
def test_what_is_undefined_is_null_and_the_report_says_why(tmp_path, music, sizes, alpha, why):
    database = tmp_path / "x.duckdb"
    names = ["Bach", "Haydn", "Liszt", "Ravel"]
    with Corpus(database) as corpus:
        corpus.ingest(
            smf.write(music, {f"{name}/x.mid": _sized(*size) for name, size in zip(names, sizes, strict=False)})
        )
        assert mapping(corpus, "select level, alpha from heaps_fit")["composers"] == exact(alpha)
        assert list(corpus.query("select richness from composer_richness")) == [(None,)] * len(sizes)
        corpus.configure(cache_chords=True)
        snapshot = Snapshot(database_of(corpus))
        for (view,) in corpus.query("select name from view_catalog"):
            numbers = [
                cell for row in snapshot.rows(f"from {view}") for cell in row.values() if isinstance(cell, float)
            ]
            assert all(map(math.isfinite, numbers)), view
    assert why in one_line(run("report", "--db", database).stdout)
    if len(sizes) in (0, 1, 4):  # a page takes seconds
        run("report", "--html", tmp_path / "x.html", "--db", database)
        assert why in (tmp_path / "x.html").read_text()


def test_codeword_names(sample_corpus):
    names = mapping(sample_corpus, "from codeword_names")
    assert names[2192] == ("100010010000", "C-E-G", 3, "C major", "I", "[0,3,7]", "<0,0,1,1,1,0>")
    assert names[0] == ("000000000000", "", 0, "silence", None, "[]", "<0,0,0,0,0,0>")
    degrees = {
        2116: "IV",
        2180: "vi",
        529: "V",
        2176: "I",
        2048: "I",
        580: "ii",
        593: "V7",
        16: "V",
        577: "vii°",
        585: "vii°7",
    }
    assert {word: names[word][4] for word in degrees} == degrees
    for word in range(1, 4096):
        members = reference.pitch_classes(word)
        forms = [sorted(sign * (m - root) % 12 for m in members) for root in members for sign in (1, -1)]
        prime = min(forms, key=lambda form: form[::-1])  # Rahn: most closely packed from the right
        classes = Counter(min(b - a, 12 - b + a) for a, b in itertools.combinations(members, 2))
        assert names[word][5] == str(prime).replace(" ", "")
        assert names[word][6] == f"<{','.join(str(classes[n]) for n in range(1, 7))}>"
        assert (int(names[word][0], 2), names[word][2]) == (word, len(members))
    assert len({row[5] for row in names.values()}) == 224
