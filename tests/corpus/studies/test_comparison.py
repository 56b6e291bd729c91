import itertools
import math
from collections import Counter

import numpy as np
import pytest
import reference
import sample
import smf
from helpers import one_line, run
from scipy import stats

from chromadb_music.corpus.studies.designs import design_for
from chromadb_music.corpus.studies.permutations import Resampling

PIECES = [words[:12] for words in itertools.islice(sample.PIECES.values(), 3, 43, 4)]
COUNTS = np.array([(place, *item) for place, words in enumerate(PIECES) for item in Counter(words).items()]).T


def differences(first, gone=()):
    sides = [
        [word for place, words in enumerate(PIECES) if (place in first) == side and place not in gone for word in words]
        for side in (True, False)
    ]

    def rarefied(words):
        return sum(1 - math.comb(len(words) - n, 5) / math.comb(len(words), 5) for n in Counter(words).values())

    return [measure(sides[0]) - measure(sides[1]) for measure in (rarefied, reference.entropy, reference.filling)]


def choices(units, count):
    return [set(itertools.chain(*chosen)) for chosen in itertools.combinations(units, count)]


SINGLE = [[place] for place in range(10)]
# Each piece's composer, the unit, and every first side that could have been, with the true one first.
DESIGNS = {
    "too few composers": ("aaaabbbbbb", "auto", choices(SINGLE, 4)),
    "pieces on request": ("abcdefghhh", "piece", choices(SINGLE, 4)),
    "whole composers": ("aabcdefghh", "auto", choices([[0, 1], *SINGLE[2:8], [8, 9]], 3)),
    "within composers": (
        "aabbaaabbb",
        "auto",
        [a | b for a in choices([[0], [1], [4], [5], [6]], 2) for b in choices([[2], [3], [7], [8], [9]], 2)],
    ),
    "mixed": (
        "aabcaaddef",
        "auto",
        [a | b for a in choices([[0], [1], [4], [5]], 2) for b in choices([[2], [3], [6, 7], [8], [9]], 2)],
    ),
    "halves of composers": (
        "aabbaaabbb",
        "composer",
        [a | b for a in ({0, 1}, {4, 5, 6}) for b in ({2, 3}, {7, 8, 9})],
    ),
}


def resampling(name):
    composers, unit, _ = DESIGNS[name]
    return Resampling(COUNTS, design_for(composers, [place < 4 for place in range(10)], unit), 5)


@pytest.mark.parametrize("name", DESIGNS)
def test_p_values_match_all_possible_arrangements(name):
    every = np.array([differences(first) for first in DESIGNS[name][2]])
    exact = 2 * np.minimum((every >= every[0] - 1e-9).mean(axis=0), (every <= every[0] + 1e-9).mean(axis=0))
    test = resampling(name)
    assert test.p_values(30_000, 0) == pytest.approx(np.minimum(exact, 1), abs=0.02)
    assert test.p_values(200, 1) == test.p_values(200, 1)


def test_the_error_of_a_mean_is_welchs():
    """Of pieces of one length, filling is a mean of means."""
    fillings = [reference.filling(words) for words in PIECES]
    welch = stats.ttest_ind(fillings[:4], fillings[4:], equal_var=False)
    error, freedom = resampling("pieces on request").errors()[2]
    assert (differences(range(4))[2] / error, freedom) == (pytest.approx(welch.statistic), int(welch.df))


def test_the_error_leaves_out_whole_composers():
    sides = [[0, 1], [2], [3]], [[4], [5], [6], [7], [8, 9]]
    variance = sum((len(side) - 1) * np.var([differences(range(4), gone) for gone in side], axis=0) for side in sides)
    assert [error for error, _ in resampling("whole composers").errors()] == pytest.approx(np.sqrt(variance))


@pytest.mark.slow
def test_the_output_says_what_was_shuffled(sample_database):
    def compare(*words):
        return one_line(run("compare", *words, "--db", sample_database).stdout)

    text = compare("composer_year=-1790", "composer_year=1791-")
    assert "shuffling 9 whole composers" in text
    assert "Left out for having no composer_year" in text
    assert "Time may explain" not in text
    assert "holds for these 9 composers only" in compare(
        "composer_year=-1790", "composer_year=1791-", "--unit", "piece"
    )
    text = compare("composer=Byrd", "composer=Ravel")
    assert "too few composers to shuffle" in text
    assert "the typical year is 1593 for composer=Byrd and 1916 for composer=Ravel" in text
    assert "for p to reach 0.05" in compare("composer=Byrd", "composer=Ravel", "--unit", "composer")


@pytest.mark.slow
def test_meters_that_differ_are_named(tmp_path, music):
    files = {
        f"A/{n}.mid": smf.of_codewords([n + 1, 2192], meters=[(0, 6, 8) if n < 3 else (0, 4, 4)]) for n in range(7)
    }
    table = "path,genre\n" + "".join(f"A/{n}.mid,{'gigue' if n < 4 else 'air'}\n" for n in range(6))
    db = ["--db", tmp_path / "x.duckdb"]
    run("ingest", smf.write(music, files | {"m.csv": table}), "--metadata", music / "m.csv", *db)
    for command in (["compare", "genre=gigue", "genre=air"], ["report", "--by", "genre"]):
        text = one_line(run(*command, *db).stdout)
        assert all(words in text for words in ("6/8 75%, 4/4 25%", "Meter may explain", "no genre: 1 analysed piece"))
