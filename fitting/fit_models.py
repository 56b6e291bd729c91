"""Fits the models of chords and keys, or measures them on pieces that the fit has not seen.

FOLDER has the three sets of labelled music that labels.py describes.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np
from labels import FOLDS, deal_into_folds, ingest_sets, store_pop_labels
from model_scores import print_scores
from network import Network
from piece_key import fit_piece_key

from chromadb_music.corpus import Corpus, database_of
from chromadb_music.corpus.database import current_settings, insert, settings_query
from chromadb_music.corpus.views import Chain, from_caches

# The features, sizes and rules were chosen by these folds, so they are never scored.
TUNING_FOLDS = (0, 1)
# How often a case of each kind is drawn. Songs and chorales are few.
_FOR_CHORDS = {"DCML": 1, "Lieder": 4, "Chorales": 1.5, "Pop": 0.5}
_FOR_KEYS = {"DCML": 1.5, "Lieder": 12, "Chorales": 3, "Pop": 0.5}


class Study:
    """The features come from the product's own SQL, and so does all that is scored."""

    def __init__(self, connection, folder):
        self.connection, self.run, self.chain = connection, connection.execute, Chain.of()
        self.sources = from_caches(["_frames", "_piece_counts"])
        store_pop_labels(self.run, folder)
        self.keep("_key_features", "_chord_features", "_chord_qualities")
        labelled = self.sources | {"settings": settings_query(current_settings(connection) | {"chords_from": "labels"})}
        labelled["_chord_features"] += " where false"
        for table, step in (("true_chords", "_frame_chords"), ("true_runs", "_chord_runs")):
            self.run(f"create temp table {table} as {self.chain.query(step, labelled)}")
        self.run("alter table true_chords rename label_key_id to key_id")
        deal_into_folds(self.run, folder)

    def keep(self, *steps, pieces=None):
        for step in steps:
            self.sources.pop(step, None)
            self.run(f"create or replace temp table kept{step} as {self.chain.query(step, self.sources, pieces)}")
            self.sources[step] = f"from kept{step}"

    def fit_without(self, fold):
        """Leaves the weights in their tables."""
        seen = f"join (select piece_id, kind from labelled_pieces where fold <> {fold}) as seen using (piece_id)"
        self.run("delete from _network_weights; delete from key_weights")
        insert(self.connection, "key_weights", self._fit_piece_key(seen))
        insert(self.connection, "_network_weights", self._fit_chords(seen))
        self.keep("_frame_chords", "_model_keys", "_key_evidence")
        insert(self.connection, "_network_weights", self._fit_local_keys(seen))

    def _fit_piece_key(self, seen):
        rows = self.run(
            "select dense_rank() over (order by piece_id) - 1 as place, feature, pitch_class, value, key_id "
            f"from kept_key_features {seen} join labelled_pieces using (piece_id) where key_id is not null"
        ).fetchnumpy()
        keys, features = np.zeros(rows["place"].max() + 1, int), {}
        keys[rows["place"]] = rows["key_id"]
        for name in sorted(set(rows["feature"])):
            own, features[name] = rows["feature"] == name, np.zeros((len(keys), 12))
            features[name][rows["place"][own], rows["pitch_class"][own]] = rows["value"][own]
        return fit_piece_key(features, keys)

    def _fit_chords(self, seen):
        rows = self.run(
            "select piece_id, frame as place, seen.kind, sets, if(quality_id is null, -1, root) as root, "
            "coalesce(quality_id, 1) - 1 as class, "
            "coalesce(list_position([0, third, fifth, seventh], (bass - root + 12) % 12), 0) - 1 as inversion "
            f"from kept_chord_features {seen} left join true_chords using (piece_id, frame) "
            "left join kept_chord_qualities using (quality_id) order by 1, 2"
        ).fetchnumpy()
        inputs = (np.stack(rows["sets"])[:, :, None] >> np.arange(11, -1, -1)) & 1
        network = Network(inputs, np.zeros((len(inputs), 0)), _follows(rows), least_chance=0.07, dropout=0.1)
        labels = rows["root"], rows["class"], rows["inversion"], _importance(rows, _FOR_CHORDS)
        return network.fit(*labels, units=28, steps=40_000, rate=0.008, decay=0.08).as_rows("chords")

    def _fit_local_keys(self, seen):
        rows = self.run(
            "select piece_id, place, seen.kind, frames, sets, traits, coalesce(key_id, -1) as key "
            f"from (select *, first_frame + frames // 2 as frame from kept_key_evidence) {seen} "
            "left join true_chords using (piece_id, frame) order by 1, 2"
        ).fetchnumpy()
        inputs = (np.stack(rows["sets"])[:, :, None] >> 5 * np.arange(12)) & 31
        network = Network(inputs, np.stack(rows["traits"]), _follows(rows), least_chance=0.03, dropout=0.4)
        is_minor = rows["key"] // 12 == 1
        roots = np.where(rows["key"] < 0, -1, (rows["key"] + 3 * is_minor) % 12)
        labels = roots, is_minor.astype(int), np.full(len(roots), -1), _importance(rows, _FOR_KEYS)
        lengths = np.minimum(rows["frames"], 4) / 2
        return network.fit(*labels, units=20, steps=12_000, rate=0.008, decay=0.15, lengths=lengths).as_rows("keys")

    def hold_out(self, fold):
        """Adds the fold's results to the tables unseen_*."""
        own = f"piece_id in (select piece_id from labelled_pieces where fold = {fold})"
        self.keep("_key_spans", "_chord_runs", pieces=own)
        for step in ("_model_keys", "_frame_chords", "_key_spans", "_chord_runs"):
            self.run(f"create temp table if not exists unseen{step} as from kept{step} limit 0")
            self.run(f"insert into unseen{step} from kept{step} where {own}")

    def write(self, folder):
        for table in ("key_weights", "_network_weights"):
            rows = self.run(f"from {table}")
            with (folder / f"{table.lstrip('_')}.csv").open("w", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerows(
                    [[name for name, *_ in rows.description], *rows.fetchall()]
                )


def _follows(rows):
    return np.append(False, (np.diff(rows["place"]) == 1) & (np.diff(rows["piece_id"]) == 0))


def _importance(rows, weights):
    return np.array([weights[kind] for kind in rows["kind"]], float)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="DIR", help="fit to all, and write to, say, schema/reference")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Corpus(Path(scratch) / "labelled.duckdb") as corpus:
        ingest_sets(corpus, options.folder)
        with database_of(corpus).writing() as connection:
            study = Study(connection, options.folder)
            if options.write:
                study.fit_without(-1)
                study.write(options.write)
                return
            for fold in sorted(set(range(FOLDS)).difference(TUNING_FOLDS)):
                study.fit_without(fold)
                study.hold_out(fold)
            print_scores(study, corpus.settings)


if __name__ == "__main__":
    main()
