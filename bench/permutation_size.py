"""How often `compare` finds p < 0.05 by chance, and for a planted difference: `permutation_size.py DATABASE`.

Each trial draws 24 composers of 8 pieces or more, takes at most 30 of each, and deals them to two sides by coins.
"""

import sys

import numpy as np

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.studies.designs import design_for
from chromadb_music.corpus.studies.permutations import MEASURES, Resampling

TRIALS, PERMUTATIONS, COMPOSERS, MOST_PIECES = 300, 199, 24, 30
# The share of composers who have pieces on both sides.
TAGS = {"by composer": 0, "within composers": 1, "mixed": 0.5}
# In the planted difference, this share of the first side's tokens gains or loses a random pitch class.
ALTERED = (0, 0.1, 0.4)


def trial(dice, catalogue, shared, altered):
    composers, sides, counts = [], [], []
    for composer in dice.choice(len(catalogue), COMPOSERS, replace=False):
        is_shared, side = dice.random() < shared, dice.random() < 0.5
        for piece in dice.permutation(len(catalogue[composer]))[:MOST_PIECES]:
            is_first, words = dice.random() < 0.5 if is_shared else side, catalogue[composer][piece]
            words = words ^ (dice.random(len(words)) < altered * is_first) << dice.integers(12, size=len(words))
            types, tokens = np.unique(words, return_counts=True)
            counts.append([np.full(len(types), len(sides)), types, tokens])
            composers.append(composer)
            sides.append(is_first)
    return composers, sides, np.hstack(counts)


def main(database):
    with Corpus(database, read_only=True) as corpus:
        rows = corpus.query(
            "select list(words order by path) from (select composer, path, list(codeword order by frame) as words "
            "from tokens join pieces using (piece_id) group by all) group by composer having count(*) >= 8 order "
            "by composer"
        )
        catalogue = [[np.array(words) for words in pieces] for (pieces,) in rows]
    print("tag | altered | unit | " + " | ".join(MEASURES))
    cases = [(tag, altered, "auto") for altered in ALTERED for tag in TAGS] + [("by composer", 0, "piece")]
    for tag, altered, unit in cases:
        dice, found = np.random.default_rng(0), []
        for seed in range(TRIALS if (altered, unit) == (0, "auto") else TRIALS // 5):
            composers, sides, counts = trial(dice, catalogue, TAGS[tag], altered)
            found.append(Resampling(counts, design_for(composers, sides, unit), 1000).p_values(PERMUTATIONS, seed))
        shares = " | ".join(f"{share:.1%}" for share in (np.array(found) < 0.05).mean(axis=0))
        print(f"{tag} | {altered:.0%} | {unit} | {shares} | of {len(found)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
