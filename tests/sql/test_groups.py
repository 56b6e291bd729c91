import json
import math
import shutil
from collections import Counter, defaultdict

import numpy as np
import pytest
import reference
import sample
import smf
from helpers import mapping, one_line, run
from scipy import stats

from chromadb_music.corpus import Corpus

NAMES = list(sample.PIECES)
GENRES = {name: [["mass"], ["motet"], ["mass", "kyrie"]][n % 3] for n, name in enumerate(NAMES)}
YEARS = {name: 1700 + 7 * n % 90 for n, name in enumerate(NAMES) if n % 5}
WORDS = {name: reference.transposed(words) for name, words in sample.PIECES.items()}


@pytest.fixture(scope="module")
def tagged(sample_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tagged")
    table = "".join(f"{'/'.join(name)},{YEARS.get(name, '')},{';'.join(GENRES[name])}\n" for name in NAMES)
    smf.write(folder, {"m.csv": f"path,year,genre\n{table}", "c.csv": "name,Gender\nMaurice Ravel,Male\n"})
    with Corpus(shutil.copy(sample_database, folder)) as corpus:
        corpus.ingest(metadata=folder / "m.csv", composers=folder / "c.csv")
        corpus.configure(rarefaction_tokens=100)
    with Corpus(corpus.path, read_only=True) as corpus:
        yield corpus


def rarefied(words, drawn):
    return sum(
        1 - math.comb(len(words) - count, drawn) / math.comb(len(words), drawn) for count in Counter(words).values()
    )


def test_groups_equal_a_plain_count(tagged):
    groups = defaultdict(list)
    for name, words in sample.PIECES.items():
        tags = [
            ("composer", name[0]),
            ("collection", "music"),
            ("meter", "4/4"),
            ("format", "midi"),
            ("mode", reference.ranked_keys(words)[0][1]),
        ]
        tags += [("genre", genre) for genre in GENRES[name]] + [("gender", "Male")] * (name[0] == "Maurice Ravel")
        for tag in tags + ([("decade", f"{YEARS[name] // 10}0s")] if name in YEARS else []):
            groups[tag].append(WORDS[name])
    found = {(tag, value): rest for tag, value, *rest in tagged.query("select * exclude (composers) from group_stats")}
    assert found.keys() == groups.keys()
    for group, pieces in groups.items():
        words = [word for piece in pieces for word in piece]
        richness = (math.log10(len(set(words))) - 1.4696 - 0.3523 * math.log10(len(words))) / 0.2503
        expected = [
            len(pieces),
            len(words),
            len(set(words)),
            reference.entropy(words),
            reference.filling(words),
            richness,
        ]
        assert found[group] == pytest.approx([*expected, rarefied(words, 100) if len(words) >= 100 else None]), group


def test_the_meter_is_the_one_that_lasts_longest(corpus, music):
    corpus.ingest(smf.write(music, {"x.mid": smf.of_codewords(meters=[(0, 1, 4), (480, 3, 4), (99_999, 2, 2)])}))
    assert mapping(corpus, "select tag, value from piece_tags")["meter"] == "3/4"


@pytest.mark.slow
def test_richness_of_pieces_and_its_trends(tagged):
    x, y = np.log10([[len(words), len(set(words))] for words in WORDS.values()]).T
    line = stats.linregress(x, y)
    richness = dict(zip(NAMES, stats.zscore(y - line.intercept - line.slope * x), strict=True))
    assert mapping(tagged, "select path, richness from piece_richness") == pytest.approx(
        {"/".join(name): value for name, value in richness.items()}
    )
    trends = mapping(tagged, "select composer, slope_per_century, slope_se from piece_trends where n >= 3")
    assert len(trends) > 5
    for composer, found in trends.items():
        line = stats.linregress(
            *zip(*((year, richness[name]) for name, year in YEARS.items() if composer in (None, name[0])), strict=True)
        )
        assert found == pytest.approx((100 * line.slope, 100 * line.stderr))


def test_compare_gives_each_sides_measures(tagged):
    comparison = tagged.compare("genre=MASS,year=1700-1760", "genre=motet|kyrie")
    chosen = [
        {n for n in NAMES if "mass" in GENRES[n] and YEARS.get(n, 9999) <= 1760},
        {n for n in NAMES if GENRES[n] != ["mass"]},
    ]
    sides = [[word for name in one - other for word in WORDS[name]] for one, other in (chosen, chosen[::-1])]
    assert [row[1:3] for row in comparison.measures] == [
        pytest.approx(tuple(map(measure, sides)))
        for measure in (lambda words: rarefied(words, 100), reference.entropy, reference.filling)
    ]
    assert f"both sides are left out: {len(chosen[0] & chosen[1])}." in comparison.warnings[0]


def test_the_error_of_a_trend_leaves_out_one_unit_at_a_time(tagged):
    pieces = tagged.rows("from piece_richness where year is not null")
    for trend in tagged.rows("from piece_trends where n >= 4"):
        own = [piece for piece in pieces if trend["composer"] in (None, piece["composer"])]
        unit = "path" if trend["composer"] else "composer"
        slopes = [
            100
            * stats.linregress(*zip(*((p["year"], p["richness"]) for p in own if p[unit] != gone), strict=True)).slope
            for gone in {piece[unit] for piece in own}
        ]
        error = np.std(slopes) * math.sqrt(len(slopes) - 1)
        assert (trend["resampled_se"], trend["high"] - trend["slope_per_century"]) == pytest.approx(
            (error, error * stats.t.ppf(0.975, len(slopes) - 1)), rel=1e-3
        )


@pytest.mark.slow
def test_the_commands(tagged, tmp_path):
    db = ["--db", shutil.copy(tagged.path, tmp_path)]
    text = one_line(run("compare", "gender=male", "composer=Bach, Johann Sebastian", *db).stdout)
    assert "gender=male is too small" in text
    assert "nearly all one composer: Maurice Ravel has 100%" in text
    assert "kyrie" in run("report", "--by", "Genre", *db).stdout
    assert list(json.loads(run("report", "fits", "tags", "--by", "decade", "--format", "json", *db).stdout)) == [
        "fits",
        "tags",
        "groups",
    ]
    assert "The commonest are: mass" in run("compare", "genre=fugue", "genre=mass", *db, code=1).stderr
    assert "There are: genre" in run("report", "--by", "colour", *db, code=1).stderr
    run("compare", "mass", "genre=mass", *db, code=2)
