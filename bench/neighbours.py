"""How often the piece that `similar` finds nearest, copies aside, shares a tag: `neighbours.py DATABASE TAG...`."""

import sys

from chromadb_music.corpus import Corpus

ASKED = 100


def main(database, *tags):
    with Corpus(database, read_only=True) as corpus:
        copies = {
            piece for pair in corpus.query("select piece_id, duplicate_of from duplicate_pieces") for piece in pair
        }
        for tag in tags:
            rows = corpus.query(
                "select piece_id, list(value) from piece_tags join piece_stats using (piece_id) where tag = ? "
                "group by piece_id, path order by md5(path)",
                [tag],
            )
            values = {piece: set(own) for piece, own in rows if piece not in copies}
            asked, right, by_chance = list(values)[:ASKED], 0, 0
            for piece in asked:
                nearest = next(row[-1] for row in corpus.similar(piece, limit=10**6) if row[-1] in values)
                right += bool(values[piece] & values[nearest])
                by_chance += (sum(bool(values[piece] & own) for own in values.values()) - 1) / (len(values) - 1)
            print(f"{tag}: {right / len(asked):.0%} of {len(asked)} pieces; by chance {by_chance / len(asked):.0%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
