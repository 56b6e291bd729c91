"""Fits the two key models, and measures every way of finding keys on corpora that the fit has not seen.

FOLDER has midi/COMPOSER/CORPUS/NAME.mid, pieces.csv (piece, tonic, mode) and local_keys.csv (piece, tick, tonic, mode).
The built-in weights come from the Distant Listening Corpus of the Digital and Cognitive Musicology Lab, EPFL, whose
annotators labelled the keys.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.corpus import database_of
from chromadb_music.corpus.database.settings import settings_query
from chromadb_music.corpus.database.statements import insert, literal
from chromadb_music.corpus.views.chain import Chain, cache_table

PROFILES = ("krumhansl-kessler", "temperley-kostka-payne", "aarden-essen", "bellman-budge")
PENALTIES = {"piece": 1e-3, "local": 3e-5}
# The weights of shares are penalized as if these were four times as large, which puts all features on a like scale.
ONE_HOT = ("opening_bass", "closing_bass", "major_home", "minor_home")
DEGREES = (np.arange(12)[None] - np.arange(12)[:, None]) % 12


def fit(model, names, features, keys):
    """Multinomial logistic regression, with one set of weights for all tonics. Features are case × name × pitch."""
    scale = np.array([1 if name in ONE_HOT else 4 for name in names])
    cases = (features * scale[:, None]).reshape(len(keys), -1).astype(np.float32)
    size, rows = 24 * len(names), np.arange(len(keys))
    shared = np.arange(size).reshape(2, -1, 12)[:, :, DEGREES].transpose(1, 3, 0, 2).reshape(-1, 24)

    def loss(weights):
        odds = np.exp(cases @ weights[shared].astype(np.float32), dtype=float)
        chances = odds / odds.sum(axis=1, keepdims=True)
        value = -np.log(chances[rows, keys]).mean() + PENALTIES[model] * weights @ weights
        chances[rows, keys] -= 1
        slopes = np.bincount(shared.ravel(), (cases.T @ chances.astype(np.float32)).ravel(), size) / len(keys)
        return value, slopes + 2 * PENALTIES[model] * weights

    weights = minimize(loss, np.zeros(size), jac=True, method="L-BFGS-B", options={"maxiter": 120}).x.reshape(2, -1, 12)
    return [
        (model, name, mode, degree, round(float(weights[is_minor, index, degree] * scale[index]), 4))
        for index, name in enumerate(names)
        for is_minor, mode in enumerate(("major", "minor"))
        for degree in range(12)
    ]


class Study:
    """The features come from the product's own SQL, and so do the keys that are scored."""

    def __init__(self, connection, folder):
        self.connection, self.chain = connection, Chain.of()
        key = "tonic + 12 * (mode = 'minor')::int as key_id"
        spans = self.chain.query("_beat_spans", {})
        connection.execute(
            f"create temp table labels as select piece_id, split_part(piece, '/', 2) as corpus, {key} "
            f"from read_csv({literal(folder / 'pieces.csv')}) join pieces on path = piece || '.mid';"
            f"create temp table changes as select piece_id, (origin + tick * units_per_tick) / beat_units as "
            f"beat, {key} "
            f"from read_csv({literal(folder / 'local_keys.csv')}) join pieces on path = piece || '.mid' "
            f"join ({spans}) using (piece_id) where tick >= start_tick and tick < end_tick;"
            "create temp table frame_labels as select frames.piece_id, frame, key_id from codewords as frames "
            "asof join changes on frames.piece_id = changes.piece_id and frame + 0.5 >= beat"
        )
        self.corpora = [
            name for (name,) in connection.execute("select distinct corpus from labels order by 1").fetchall()
        ]
        self.sources = {step: f"from {cache_table(step)}" for step in ("_frames", "_piece_counts")}
        connection.execute(f"create temp table piece_features as {self.chain.query('_key_features', self.sources)}")
        self.sources["_key_features"] = "from piece_features"
        homeless = self.chain.query(
            "_local_features", self.sources | {"_model_keys": "select piece_id, 0 as key_id from pieces"}
        )
        connection.execute(f"create temp table shares as select * exclude (major_home, minor_home) from ({homeless})")
        self.local_features = (
            "select shares.*, (key_id = pitch_class)::int as major_home, (key_id = pitch_class + 12)::int as "
            "minor_home "
            "from shares join homes using (piece_id)"
        )

    def fit_without(self, corpus):
        """Leaves the weights in the table key_weights, and each piece's key in homes."""
        run = self.connection.execute
        names = [name for (name,) in run("select distinct feature from piece_features order by 1").fetchall()]
        rows = run(
            "select dense_rank() over (order by piece_id) - 1 as place, list_position(?, feature) - 1 as name, "
            "pitch_class, value, key_id "
            "from piece_features join labels using (piece_id) where corpus <> ? and key_id is not null",
            [names, corpus],
        ).fetchnumpy()
        features, keys = np.zeros((rows["place"].max() + 1, len(names), 12)), np.zeros(rows["place"].max() + 1, int)
        features[rows["place"], rows["name"], rows["pitch_class"]], keys[rows["place"]] = rows["value"], rows["key_id"]
        run("delete from key_weights")
        self.store(fit("piece", names, features, keys))
        run(f"create or replace temp table homes as {self.chain.query('_model_keys', self.sources)}")
        rows = run(
            f"select features.* exclude (piece_id, block, pitch_class), frame_labels.key_id from "
            f"({self.local_features}) as features "
            "join labels using (piece_id) join frame_labels on features.piece_id = frame_labels.piece_id and "
            "frame = 4 * block + 2 "
            "where corpus <> ? order by features.piece_id, block, pitch_class",
            [corpus],
        ).fetchnumpy()
        keys = rows.pop("key_id")[::12]
        self.store(
            fit("local", list(rows), np.stack([column.reshape(-1, 12) for column in rows.values()], axis=1), keys)
        )

    def store(self, weights):
        insert(self.connection, "key_weights", (dict(zip(COLUMNS, row, strict=True)) for row in weights))

    def score(self, corpus):
        """Pieces, right keys, right shifts; frames, right local keys, frames in the home key."""
        own = f"from ({self.local_features}) semi join (from labels where corpus = {literal(corpus)}) using (piece_id)"
        blocks = self.chain.query("_block_keys", {"_local_features": own})
        return (
            self.right(f"from homes semi join (from labels where corpus = {literal(corpus)}) using (piece_id)")
            + self.connection.execute(
                "select count(*), count_if(truth.key_id = found.key_id)::int, count_if(truth.key_id = "
                "homes.key_id)::int from frame_labels as truth "
                f"join ({blocks}) as found on truth.piece_id = found.piece_id and frame // 4 = block join homes "
                f"on truth.piece_id = homes.piece_id"
            ).fetchone()
        )

    def right(self, keys):
        shift = "({0}.key_id + 3 * ({0}.key_id // 12)) % 12".format
        return self.connection.execute(
            f"select count(labels.key_id), count_if(labels.key_id = found.key_id)::int, "
            f"count_if({shift('labels')} = {shift('found')})::int "
            f"from ({keys}) as found join labels using (piece_id)"
        ).fetchone()


COLUMNS = ("model", "feature", "mode", "degree", "weight")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="FILE", help="such as schema/reference/key_weights.csv")
    parser.add_argument("--skip-trials", action="store_true", help="do not leave out each corpus in turn")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Corpus(Path(scratch) / "keys.duckdb") as corpus:
        corpus.ingest(options.folder / "midi")
        with database_of(corpus).writing() as connection:
            study = Study(connection, options.folder)
            if options.write:
                study.fit_without("")
                with options.write.open("w", newline="") as stream:
                    csv.writer(stream, lineterminator="\n").writerows(
                        [COLUMNS, *connection.execute("from key_weights").fetchall()]
                    )
            if options.skip_trials:
                return
            totals = np.zeros(6, int)
            for name in study.corpora:
                study.fit_without(name)
                totals += (counts := study.score(name))
                print(
                    f"{name:<32}{counts[1]:>4} of {counts[0]:>3} pieces, {counts[4] / max(counts[3], 1):.1%} of frames",
                    flush=True,
                )
            print(
                f"model: {totals[1] / totals[0]:.1%} of {totals[0]} keys, {totals[2] / totals[0]:.1%} of transpositions"
            )
            print(
                f"local keys: {totals[4] / totals[3]:.1%} of {totals[3]:,} frames; the home key alone "
                f"{totals[5] / totals[3]:.1%}"
            )
            for profile in PROFILES:
                settings = settings_query(corpus.settings | {"key_profile": profile})
                found = study.chain.query("_piece_summaries", study.sources | {"settings": settings})
                pieces, keys, shifts = study.right(
                    f"select piece_id, tonic + 12 * (mode = 'minor')::int as key_id from ({found})"
                )
                print(f"{profile}: {keys / pieces:.1%} of keys, {shifts / pieces:.1%} of transpositions")


if __name__ == "__main__":
    main()
