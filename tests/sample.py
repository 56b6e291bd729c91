"""A small seeded corpus whose codewords are known by construction."""

import random

import reference
import smf

# Debussy and Ravel tie in length, and three composers have no dates.
YEARS = {
    "William Byrd": 1593,
    "Johann Sebastian Bach": 1727.5,
    "George Frideric Handel": 1732,
    "Joseph Haydn": 1780.5,
    "Wolfgang Amadeus Mozart": 1783.5,
    "Frédéric Chopin": 1839.5,
    "Claude Debussy": 1900,
    "Maurice Ravel": 1916,
    "Béla Bartók": 1923,
    "Anonymous": None,
    "=1+1": None,
    "<script>": None,
}


def _compose():
    dice = random.Random(7)
    palette = [2192, 2116, 529, 2180, 580, 593, *dice.sample(range(1, 4096), 300)]
    pieces = {}
    for index, composer in enumerate(YEARS):
        chords = palette[: 12 + 24 * index]
        weights = [1 / rank for rank in range(1, len(chords) + 1)]
        count = {"Anonymous": 1, "Claude Debussy": 3, "Maurice Ravel": 3}.get(composer, dice.randint(2, 8))
        for number in range(count):
            length = 50 if count == 3 else dice.randint(20, 160)
            words = dice.choices(chords, weights, k=length)
            words[5] = 0
            pieces[composer, f"piece {number}.mid"] = reference.transposed(words, (dice.randrange(12), "major"))
    return pieces


PIECES = _compose()
TOKENS = {
    composer: [reference.transposed(words) for (owner, _), words in PIECES.items() if owner == composer]
    for composer in YEARS
}
POOLED = {composer: [word for piece in pieces for word in piece] for composer, pieces in TOKENS.items()}


def write(folder):
    files = {f"{composer}/{name}": smf.of_codewords(words) for (composer, name), words in PIECES.items()}
    files["Anonymous/=2+2.mid"] = smf.of_codewords(meters=())
    files["Anonymous/[red]broken.mid"] = b"not music"
    files["Anonymous/twin.mid"] = files["Anonymous/piece 0.mid"]
    return smf.write(folder, files)
