"""How often `compare` finds p < 0.05 between random parts of one composer: `permutation_size.py DATABASE COMPOSER`."""

import sys

import numpy as np

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.studies.permutations import MEASURES, p_values

SPLITS, PERMUTATIONS = 1000, 399


def main(database, composer):
    with Corpus(database, read_only=True) as corpus:
        rows = corpus.query(
            "select dense_rank() over (order by piece_id) - 1, codeword, tokens from piece_codeword_counts "
            "where composer = ?",
            [composer],
        )
    counts = np.array(list(rows)).T
    size, dice = counts[0].max() + 1, np.random.default_rng(0)
    for first in (size // 2, 10):
        found = []
        for seed in range(SPLITS):
            split = np.vstack([dice.permutation(size)[counts[0]], counts[1:]])
            found.append(p_values(split[:, np.argsort(split[0])], first, 1000, PERMUTATIONS, seed))
        shares = ", ".join(
            f"{name} {share:.1%}" for name, share in zip(MEASURES, (np.array(found) < 0.05).mean(axis=0), strict=True)
        )
        print(f"{first} against {size - first} pieces, {SPLITS:,} splits: {shares}")


if __name__ == "__main__":
    main(*sys.argv[1:])
