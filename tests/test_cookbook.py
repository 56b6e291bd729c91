"""Each recipe of the cookbook gives the answer that is known from how the music was made."""

import math
import re
import statistics
from collections import Counter
from pathlib import Path

import chorales
import pyarrow as pa
import pytest
import reference
import sample
import smf
from scores import kern

from chromadb_music.corpus import Corpus

COOKBOOK = (Path(__file__).parents[1] / "docs" / "cookbook.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"(?s)## ([^\n]*)\n[^#]*?```sql\n(.*?)```", COOKBOOK))
CHECKS = {}


def answers(question, corpus):
    def register(check):
        CHECKS[question] = corpus, check

    return register


def residuals(texts):
    """Each text's distance from the Heaps line of them all, in deviations."""
    x, y = ([math.log10(size(words)) for words in texts.values()] for size in (len, lambda words: len(set(words))))
    slope, intercept = statistics.linear_regression(x, y)
    distances = [one - intercept - slope * other for one, other in zip(y, x, strict=True)]
    return {name: one / statistics.pstdev(distances) for name, one in zip(texts, distances, strict=True)}


@pytest.fixture(scope="module")
def planted(built_once):
    def build(folder):
        files = {
            "Bach/major.mid": chorales.midi(chorales.MAJOR, 9),
            "Bach/minor.mid": chorales.midi(chorales.MINOR, 1),
            "Haydn/triads.mid": chorales.midi(["I", "vi", "I6", "I", "IV", "I"], 10),
            "Haydn/live.mid": smf.of_notes([(60 + n % 3 * 4, n * 487 + n * n % 97, n * 487 + 400) for n in range(300)]),
        }
        with Corpus(folder / "x.duckdb") as corpus:
            corpus.ingest(smf.write(folder / "music", files))
            corpus.configure(cache_chords=True)

    with Corpus(built_once("cookbook", build) / "x.duckdb", read_only=True) as corpus:
        yield corpus


@pytest.fixture
def bach(planted):
    return planted.where("composer=Bach")


@answers("Whose richness is clearly above average?", "sample_corpus")
def _(rows):
    expected = residuals(sample.POOLED)
    assert {row[0]: row[1] for row in rows} == pytest.approx(
        {name: expected[name] for name, pieces in sample.TOKENS.items() if len(pieces) >= 3}
    )
    assert all(low <= richness <= high and is_above == (low > 0) for _, richness, low, high, is_above in rows)


@answers("Which are a composer's most adventurous pieces?", "sample_corpus")
def _(rows):
    own = {"/".join(name): one for name, one in residuals(sample.PIECES).items() if name[0] == "Frédéric Chopin"}
    assert [path for path, _ in rows] == sorted(own, key=own.get, reverse=True)


@answers("When did the dominant seventh chord become common?", "bach")
def _(rows):
    assert rows == [(1700, 6 / 32)]


@answers("What follows the dominant, in major and in minor?", "bach")
def _(rows):
    assert rows == [("minor", "i", 4), ("major", "I", 3), ("major", "vi", 1)]


@answers("Where is there a IV–V–I, or iv–V–i?", "bach")
def _(rows):
    assert rows == [
        *[("Bach/major.mid", bar, 1, "A major") for bar in ("3", "14")],
        *[("Bach/minor.mid", bar, 1, "C# minor") for bar in ("2", "14")],
    ]


@answers("Where does a piece change key?", "planted")
def _(rows):
    assert rows == [("1", 1, "A major", "I")]


@answers("Which keys should I check by ear?", "sample_corpus")
def _(rows):
    ranked = {"/".join(name): reference.ranked_keys(words) for name, words in sample.PIECES.items()}
    margins = {path: best[2] - second[2] for path, (best, second, *_) in ranked.items()}
    assert [row[0] for row in rows] == sorted(margins, key=margins.get)[:20]


@answers("What does one composer do that the others do not?", "planted")
def _(rows):
    assert "C major" not in [row[1] for row in rows[:3]]
    assert ("G dominant seventh", 12) in [(row[1], row[3]) for row in rows]


@answers("Are flat keys richer than sharp keys?", "sample_corpus")
def _(rows):
    keys = [reference.ranked_keys(words)[0] for words in sample.PIECES.values()]
    sides = Counter(
        "sharps" if tonic in (7, 2, 9, 4, 11, 6) else "flats" for tonic, mode, _ in keys if tonic and mode == "major"
    )
    assert {row[0]: row[1] for row in rows} == sides


@answers("How do generated pieces stand against real ones?", "with_generated")
def _(rows):
    x, y = ([math.log10(size(one)) for one in sample.PIECES.values()] for size in (len, lambda one: len(set(one))))
    slope, intercept = statistics.linear_regression(x, y)
    sigma = statistics.pstdev(one - intercept - slope * other for one, other in zip(y, x, strict=True))
    assert rows == [("notes", pytest.approx((math.log10(12) - intercept - slope * 2) / sigma))]


@pytest.fixture
def with_generated(sample_copy):
    notes = pa.table({"onset": range(100), "duration": [1] * 100, "pitch": range(100)})
    with Corpus(sample_copy) as corpus:
        corpus.ingest(notes=notes, composer="Generated")
        yield corpus


@answers("Which notes does the left hand play in bar 1?", "piano")
def _(rows):
    assert rows == [(1, "Ab2", 1), (2, "Eb3", 1)]


@pytest.fixture
def piano(corpus, music):
    score = kern("**kern|**kern", "*M2/4|*M2/4", "=1|=1", "4AA-|2c", "4E-|.", "=2|=2", "2C|2c", "*-|*-")
    corpus.ingest(smf.write(music, {"x.krn": score}))
    return corpus


def test_every_recipe_is_checked():
    assert (set(CHECKS), len(RECIPES)) == (set(RECIPES), COOKBOOK.count("```sql"))


@pytest.mark.slow
@pytest.mark.parametrize("question", CHECKS)
def test_a_recipe_gives_the_right_answer(request, question):
    corpus, check = CHECKS[question]
    check(list(request.getfixturevalue(corpus).query(RECIPES[question])))
