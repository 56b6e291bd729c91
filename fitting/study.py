"""Fits one model after another, each to what the product's own SQL makes of those before."""

import csv

import numpy as np
from labels import deal_into_folds, store_pop_labels
from network import Cases, Network
from piece_key import fit_piece_key
from threadpoolctl import threadpool_limits

from chromadb_music.corpus.database import current_settings, insert, settings_query
from chromadb_music.corpus.views import Chain, from_caches

# How often a case of each kind is drawn. Songs and chorales are few.
_FOR_CHORDS = {"DCML": 1, "Lieder": 4, "Chorales": 1.5, "Pop": 0.5}
_FOR_KEYS = {"DCML": 1.5, "Lieder": 12, "Chorales": 4, "Pop": 0.5}
# A key is steady if it lasts this many chords, or the whole piece.
_STEADY_CHORDS = 60
# The outputs of the model of cadences. It tells the last too badly, so _cadence_kinds leaves that out.
_CADENCES = ["", "PAC", "HC", "IAC"]
_INPUTS = "list_transform(sets, lambda one: one.value) as sets, list_transform(traits, lambda one: one.value) as traits"


class Study:
    def __init__(self, connection, folder, seed=0, effort=1):
        self.connection, self.run, self.chain = connection, connection.execute, Chain.of()
        self.seed, self.effort, self.networks = seed, effort, {}
        self.sources = from_caches(["_frames", "_piece_counts"])
        store_pop_labels(self.run, folder)
        self.keep("_key_features", "_chord_features", "_chord_qualities", "_outer_voices", "_cadences")
        labelled = self.sources | {"settings": settings_query(current_settings(connection) | {"chords_from": "labels"})}
        labelled["_chord_features"] += " where false"
        for table, step in (("true_chords", "_frame_chords"), ("true_runs", "_chord_runs")):
            self.run(f"create temp table {table} as {self.chain.query(step, labelled)}")
        self.run("alter table true_chords rename label_key_id to key_id")
        deal_into_folds(self.run, folder)

    def keep(self, *steps):
        for step in steps:
            self.sources.pop(step, None)
            self.run(f"create or replace temp table kept{step} as {self.chain.query(step, self.sources)}")
            self.sources[step] = f"from kept{step}"

    def fit_without(self, fold):
        """Leaves the weights in their tables. A composer of the fold's scores is left out of the chorales too."""
        seen = (
            f"join (select piece_id, kind, name as piece from labelled_pieces where fold <> {fold} and composer not in "
            f"(select composer from labelled_pieces where fold = {fold} and is_by_composer)) as seen using (piece_id)"
        )
        self.run("delete from _network_weights; delete from key_weights")
        # One thread adds up in one order, so a seed gives the same weights again.
        with threadpool_limits(1):
            insert(self.connection, "key_weights", self._fit_piece_key(seen))
            self._fit_chords(seen)
            self.keep("_frame_chords", "_model_keys", "_key_evidence")
            self._fit_local_keys(seen)
            self.keep("_key_spans", "_chord_runs", "_cadence_features")
            self._fit_cadences(seen)

    def _fit_piece_key(self, seen):
        rows = self.run(
            "select dense_rank() over (order by piece) - 1 as place, feature, pitch_class, value, key_id "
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
            f"select piece_id, frame as place, seen.kind, {_INPUTS}, if(quality_id is null, -1, root) as root, "
            "coalesce(quality_id, 1) - 1 as class, "
            "coalesce(list_position([0, third, fifth, seventh], (bass - root + 12) % 12), 0) - 1 as inversion "
            f"from kept_chord_features {seen} left join (from true_chords where quality_id <= 15) "
            "using (piece_id, frame) left join kept_chord_qualities using (quality_id) order by piece, place"
        ).fetchnumpy()
        network = self._network("_chord_features", rows, _bits(np.stack(rows["sets"])), least_chance=0.07, dropout=0.1)
        labels = rows["root"], rows["class"], rows["inversion"], _importance(rows, _FOR_CHORDS)
        self._fit("chords", rows, network, labels, kinds=15, extra_kinds=4, units=28, steps=40_000, decay=0.08)

    def _fit_local_keys(self, seen):
        rows = self.run(
            f"select piece_id, place, seen.kind, frames, chords, {_INPUTS}, coalesce(key_id % 24, -1) as key "
            f"from (select *, first_frame + frames // 2 as frame from kept_key_evidence) {seen} "
            "left join true_chords using (piece_id, frame) order by piece, place"
        ).fetchnumpy()
        counts = (np.stack(rows["sets"])[:, :, None] >> 5 * np.arange(12)) & 31
        network = self._network("_key_evidence", rows, counts, least_chance=0.03, dropout=0.4)
        is_minor = rows["key"] // 12 == 1
        roots = np.where(rows["key"] < 0, -1, (rows["key"] + 3 * is_minor) % 12)
        labels = roots, is_minor.astype(int), _is_steady(rows).astype(int), _importance(rows, _FOR_KEYS)
        sizes = {"kinds": 2, "extra_kinds": 2, "units": 24, "steps": 12_000}
        self._fit("keys", rows, network, labels, **sizes, decay=0.15, lengths=np.minimum(rows["frames"], 4) / 2)

    def _fit_cadences(self, seen):
        """A labelled cadence goes to the case at its frame, or else to the one a frame later or earlier."""
        rows = self.run(
            "with marks as (select piece_id, arg_min(own.frame, [abs(own.frame - marks.frame), -own.frame]) as frame, "
            "cadence from kept_cadences as marks join kept_cadence_features as own using (piece_id) "
            "where abs(own.frame - marks.frame) <= 1 group by piece_id, tick, cadence) "
            f"select piece_id, place, root, {_INPUTS}, coalesce(class, 0) as class from kept_cadence_features {seen} "
            f"left join (select piece_id, frame, min(list_position({_CADENCES}, cadence)) - 1 as class from marks "
            "group by all) using (piece_id, frame) semi join kept_cadences using (piece_id) order by piece, place"
        ).fetchnumpy()
        turns = (rows["root"][:, None, None] + np.arange(12)) % 12
        from_root = np.take_along_axis(_bits(np.stack(rows["sets"])), turns, axis=2)
        network = self._network("_cadence_features", rows, from_root, least_chance=None, dropout=0.3)
        zeros = np.zeros(len(from_root), int)
        labels = zeros, rows["class"], zeros - 1, zeros + 1.0
        self._fit("cadences", rows, network, labels, kinds=len(_CADENCES), extra_kinds=0, units=24, steps=3000, decay=1)

    def _network(self, step, rows, sets, **shape):
        ((named_sets, named_traits),) = self.run(f"select sets, traits from kept{step} limit 1").fetchall()
        set_names, trait_names = ([one["name"] for one in named] for named in (named_sets, named_traits))
        follows = np.append(False, (np.diff(rows["place"]) == 1) & (np.diff(rows["piece_id"]) == 0))
        cases = Cases(set_names, sets, trait_names, np.stack(rows["traits"]), follows)
        return Network(cases, np.random.default_rng(self.seed), **shape)

    def _fit(self, model, rows, network, labels, *, steps, **options):
        network.fit(*labels, steps=round(steps * self.effort), rate=0.008, **options)
        insert(self.connection, "_network_weights", network.as_rows(model))
        self.networks[model] = rows["piece_id"], rows["place"], network

    def hold_out(self, fold):
        """Adds the fold's results to the tables unseen_*."""
        self.keep("_model_cadences")
        own = f"piece_id in (select piece_id from labelled_pieces where fold = {fold})"
        for step in ("_model_keys", "_frame_chords", "_key_spans", "_chord_runs", "_model_cadences"):
            self.run(f"create temp table if not exists unseen{step} as from kept{step} limit 0")
            self.run(f"insert into unseen{step} from kept{step} where {own}")

    def write(self, folder):
        for table in ("key_weights", "_network_weights"):
            rows = self.run(f"from {table}")
            with (folder / f"{table.lstrip('_')}.csv").open("w", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerows(
                    [[name for name, *_ in rows.description], *rows.fetchall()]
                )


def _bits(codewords):
    return np.stack([(codewords >> (11 - step) & 1).astype(np.uint8) for step in range(12)], axis=2)


def _is_steady(rows):
    """A chord with no label has the key of the one before."""
    keys = rows["key"][np.maximum.accumulate(np.where(rows["key"] >= 0, np.arange(len(rows["key"])), 0))]
    span = np.cumsum(np.append(True, (np.diff(keys) != 0) | (np.diff(rows["piece_id"]) != 0)))
    return np.bincount(span)[span] >= np.minimum(rows["chords"], _STEADY_CHORDS)


def _importance(rows, weights):
    return np.array([weights[kind] for kind in rows["kind"]], float)
