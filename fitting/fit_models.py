"""Fits the models of chords and keys, and measures them on corpora that the fit has not seen.

FOLDER has midi/COMPOSER/CORPUS/NAME.mid, pieces.csv (piece, year, tonic, mode), local_keys.csv (piece, tick, tonic,
mode) and chords.csv (piece, tick, root, quality, bass, tonic, mode). The built-in weights come from the Distant
Listening Corpus of the Digital and Cognitive Musicology Lab, EPFL, whose annotators made the labels.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np
from chord_model import fit_chords
from key_models import fit_keys, in_stretches
from model_scores import print_scores

from chromadb_music.corpus import Corpus, database_of
from chromadb_music.corpus.database import insert, literal
from chromadb_music.corpus.views import Chain, cache_table

FOLDS = 6
KEY = "tonic + 12 * (mode = 'minor')::int as key_id"


class Study:
    """The features come from the product's own SQL, and so does all that is scored."""

    def __init__(self, connection, folder):
        self.connection, self.run, self.chain = connection, connection.execute, Chain.of()
        self.sources = {step: f"from {cache_table(step)}" for step in ("_frames", "_piece_counts")}
        self.keep("_beat_spans", "_key_features", "_chord_features", "_chord_qualities")

        def table(name):
            ids = "(select piece_id, path from pieces) on path = piece || '.mid'"
            return f"read_csv({literal(folder / name)}, quote = '\"') join {ids}"

        beat = "(origin + tick * units_per_tick) / beat_units as beat"
        spans = "join kept_beat_spans using (piece_id) where tick >= start_tick and tick < end_tick"
        self.run(
            f"""
            create temp table labels as select piece_id, year, split_part(piece, '/', 2) as corpus, {KEY},
                dense_rank() over (order by corpus) % {FOLDS} as fold from {table("pieces.csv")};
            create temp table key_labels as select frames.piece_id, frame, key_id from codewords as frames
            asof join (select piece_id, {beat}, {KEY} from {table("local_keys.csv")} {spans}) as changes
                on frames.piece_id = changes.piece_id and frame + 0.5 >= beat;
            create temp table chord_changes as
                select piece_id, {beat}, root, quality, bass, {KEY} from {table("chords.csv")} {spans};
            create temp table chord_labels as select frames.piece_id, frame, root, quality, bass, key_id
            from codewords as frames asof join chord_changes as changes
                on frames.piece_id = changes.piece_id and frame + 1e-6 >= beat
            where codeword > 0 and root is not null
            """
        )

    def keep(self, *steps):
        for step in steps:
            self.sources.pop(step, None)
            self.run(f"create or replace temp table kept{step} as {self.chain.query(step, self.sources)}")
            self.sources[step] = f"from kept{step}"

    def fit_without(self, fold):
        """Leaves the weights in their tables."""
        seen = f"join (select piece_id from labels where fold <> {fold}) using (piece_id)"
        rows = self.run(
            "select sets, root, quality_id - 1 as quality from kept_chord_features join chord_labels "
            f"using (piece_id, frame) join kept_chord_qualities using (quality) {seen} order by piece_id, frame"
        ).fetchnumpy()
        self.run("delete from _chord_weights; delete from key_weights")
        insert(self.connection, "_chord_weights", fit_chords(np.stack(rows["sets"]), rows["root"], rows["quality"]))

        features, _, keys = self._cases(
            f"(select *, 0 as block from kept_key_features) {seen}", "labels using (piece_id)"
        )
        insert(self.connection, "key_weights", fit_keys("piece", *_labelled(features, keys)))
        self.keep("_frame_chords", "_model_keys", "_local_features")
        middles = "(select piece_id, frame // 4 as block, key_id from key_labels where frame % 4 = 2)"
        features, pieces, keys = self._cases(f"kept_local_features {seen}", f"{middles} using (piece_id, block)")
        insert(self.connection, "key_weights", fit_keys("local", *_labelled(in_stretches(features, pieces), keys)))

    def _cases(self, features, labels):
        """Each feature as an array of case × pitch class, and each case's piece and key."""
        rows = self.run(
            "select dense_rank() over (order by piece_id, block) - 1 as place, piece_id, feature, pitch_class, value, "
            f"coalesce(key_id, -1) as key from {features} left join {labels}"
        ).fetchnumpy()
        pieces, keys = np.zeros((2, rows["place"].max() + 1), int)
        pieces[rows["place"]], keys[rows["place"]] = rows["piece_id"], rows["key"]
        arrays = {}
        for name in sorted(set(rows["feature"])):
            own, arrays[name] = rows["feature"] == name, np.zeros((len(keys), 12))
            arrays[name][rows["place"][own], rows["pitch_class"][own]] = rows["value"][own]
        return arrays, pieces, keys

    def hold_out(self, fold):
        """Adds the fold's results to the tables unseen_*."""
        own = f"semi join (from labels where fold = {fold}) using (piece_id)"
        self.run(
            f"delete from kept_local_features where piece_id in (select piece_id from labels where fold <> {fold})"
        )
        self.keep("_block_keys", "_chord_runs")
        for step in ("_model_keys", "_block_keys", "_frame_chords", "_chord_runs"):
            start = f"insert into unseen{step}" if fold else f"create temp table unseen{step} as"
            self.run(f"{start} from kept{step} {own}")

    def write(self, folder):
        for table in ("key_weights", "_chord_weights"):
            rows = self.run(f"from {table}")
            with (folder / f"{table.lstrip('_')}.csv").open("w", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerows(
                    [[name for name, *_ in rows.description], *rows.fetchall()]
                )


def _labelled(features, keys):
    return {name: values[keys >= 0] for name, values in features.items()}, keys[keys >= 0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="DIR", help="fit to all, and write to, say, schema/reference")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Corpus(Path(scratch) / "labelled.duckdb") as corpus:
        corpus.ingest(options.folder / "midi")
        with database_of(corpus).writing() as connection:
            study = Study(connection, options.folder)
            if options.write:
                study.fit_without(-1)
                study.write(options.write)
                return
            for fold in range(FOLDS):
                study.fit_without(fold)
                study.hold_out(fold)
            print_scores(study, corpus.settings)


if __name__ == "__main__":
    main()
