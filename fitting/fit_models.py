"""Fits the models of chords, keys and cadences, or measures them on composers whom the fit has not seen.

FOLDER has the three sets of labelled music that labels.py describes.
"""

import argparse
import tempfile
from pathlib import Path

from labels import FOLDS, ingest_sets
from model_scores import print_scores
from study import Study

from chromadb_music.corpus import Corpus, database_of

# The features, sizes and rules were chosen by these folds, so the published figures leave them out.
TUNING_FOLDS = (1, 3)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", type=Path, metavar="DIR", help="fit to all, and write to, say, schema/reference")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--effort", type=float, default=1, help="the share of the steps to take, for a trial")
    parser.add_argument("--tuning", action="store_true", help="score the folds that may choose a design")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch, Corpus(Path(scratch) / "labelled.duckdb") as corpus:
        ingest_sets(corpus, options.folder)
        with database_of(corpus).writing() as connection:
            study = Study(connection, options.folder, options.seed, options.effort)
            if options.write:
                study.fit_without(-1)
                study.write(options.write)
                return
            for fold in (fold for fold in range(FOLDS) if (fold in TUNING_FOLDS) == options.tuning):
                study.fit_without(fold)
                study.hold_out(fold)
            print_scores(study, corpus.settings)


if __name__ == "__main__":
    main()
