"""The scripts of fitting/, on a few pieces and with few steps."""

import csv
import json
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest

from chromadb_music.corpus import Corpus, database_of

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
WANTED = {
    "annotated": ("pieces.csv", "corelli/op01n01", "pleyel_quartets/b307op2n1c", "chopin_mazurkas/BI115"),
    "rome": ("Chorales_002", "Chorales_004", "Kinkel"),
    "pop": ("chords.csv", "/001.mid", "/002.mid", "/004.mid"),
}


@pytest.fixture(scope="module")
def few(reference_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("few")
    for name, parts in WANTED.items():
        with tarfile.open(reference_files / "scores" / f"{name}.tar.xz") as archive:
            for member in (one for one in archive if one.isfile() and any(part in one.name for part in parts)):
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                with (folder / member.name).open("wb") as file:
                    shutil.copyfileobj(archive.extractfile(member), file)
    return folder


@pytest.fixture(autouse=True)
def scripts(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "fitting")


def test_a_seed_gives_the_same_weights_again_and_the_sql_the_same_answers(few, tmp_path):
    from fit_models import main
    from labels import ingest_sets
    from study import Study

    main([str(few), "--write", str(tmp_path), "--effort", "0.002", "--seed", "7"])
    with (tmp_path / "network_weights.csv").open() as stream:
        written = [(*row[:2], int(row[2]), row[3], json.loads(row[4])) for row in list(csv.reader(stream))[1:]]
    with Corpus(tmp_path / "x.duckdb") as corpus:
        ingest_sets(corpus, few)
        with database_of(corpus).writing() as connection:
            study = Study(connection, few, seed=7, effort=0.002)
            study.fit_without(-1)
            assert study.run("from _network_weights").fetchall() == written
            odds = study.chain.query("_chord_odds", study.sources)
            rows = study.run(f"select piece_id, frame, root, odds[1] / chance from ({odds})").fetchall()
    pieces, frames, network = study.networks["chords"]
    case, root, scores = network.answers()
    fitted = dict(zip(zip(pieces[case], frames[case], root, strict=True), np.exp(scores[:, 0]), strict=True))
    found = {row[:3]: row[3] for row in rows}
    # Weights are stored to four places, so a root on the edge of the shortlist may fall either way.
    assert np.mean([found.get(one) == pytest.approx(fitted.get(one), rel=0.02) for one in {*found, *fitted}]) > 0.98
    assert np.bincount(case).max() > 4


def test_a_fold_is_scored_by_weights_that_never_saw_its_composers(few, tmp_path, capsys):
    from labels import ingest_sets
    from model_scores import print_scores
    from study import Study

    with Corpus(tmp_path / "x.duckdb") as corpus:
        ingest_sets(corpus, few)
        with database_of(corpus).writing() as connection:
            study = Study(connection, few, effort=0.002)
            study.fit_without(0)
            study.hold_out(0)
            composers = dict(
                study.run("select piece_id, composer from labelled_pieces where is_by_composer").fetchall()
            )
            scored = {composers.get(one) for (one,) in study.run("select piece_id from unseen_chord_runs").fetchall()}
            print_scores(study, corpus.settings)
    seen = {composers.get(one) for pieces, *_ in study.networks.values() for one in pieces}
    assert (len(scored - {None}), len(seen - {None}), scored & seen - {None}) == (2, 2, set())
    assert "\nPAC | " in capsys.readouterr().out
