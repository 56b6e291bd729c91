"""Remakes the built-in reference: `make_reference.py FOLDER schema/reference`. FOLDER holds the corpora's clones."""

import sys
import tempfile
from pathlib import Path

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.database import literal

CORPORA = {
    "bach-370-chorales": "Bach chorales",
    "beethoven-piano-sonatas": "Beethoven piano sonatas",
    "chopin-mazurkas": "Chopin mazurkas",
    "joplin": "Joplin",
    "Jos": "Josquin Research Project",
    "Lieder": "OpenScore Lieder",
    "StringQuartets": "OpenScore String Quartets",
    "When-in-Rome": "When in Rome",
}
_MEASURES = (
    "stats.tokens, stats.types, round(entropy, 4) as entropy, round(filling, 4) as filling, round(richness, 4) "
    "as richness"
)
_QUERIES = {
    "reference_composers": f"select $preset as preset, composer, stats.year, pieces, {_MEASURES}, corpus "
    "from composer_stats as stats join composer_richness using (composer) join (select composer, "
    "string_agg(distinct corpus, '; ' order by corpus) as corpus from piece_stats join origins using (piece_id) "
    "group by 1) using (composer)",
    "reference_pieces": "select $preset as preset, corpus, parse_filename(stats.path) as file, stats.composer, "
    f"stats.year, {_MEASURES} from piece_stats as stats join piece_richness using (piece_id) join origins using "
    "(piece_id)",
}


def main(folder, out):
    with tempfile.TemporaryDirectory() as scratch, Corpus(Path(scratch) / "reference.duckdb") as corpus:
        corpus.ingest(*(folder / name for name in CORPORA))
        corpus.query(
            "create temp table origins as select piece_id, names[list_position(folders, parse_filename(root))] "
            "as corpus from pieces, (select $folders as folders, $names as names)",
            {"folders": list(CORPORA), "names": list(CORPORA.values())},
        )
        for preset in ("paper", "careful"):
            corpus.configure(preset=preset)
            for table, query in _QUERIES.items():
                start = f"create temp table new_{table} as" if preset == "paper" else f"insert into new_{table}"
                corpus.query(f"{start} {query}", {"preset": preset})
            print(preset, *corpus.rows("from corpus_summary, (from trends where metric = 'richness')"))
            print(*corpus.rows("from heaps_fit"), sep="\n")
        for table in _QUERIES:
            corpus.query(f"copy (from new_{table} order by all) to {literal(out / f'{table}.csv')}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
