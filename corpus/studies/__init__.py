"""Results that are computed once and stored."""

from chromadb_music.corpus.studies.comparison import compare_groups
from chromadb_music.corpus.studies.frequency_fit import store_frequency_fits
from chromadb_music.corpus.studies.robustness import store_grid
from chromadb_music.corpus.studies.tail_fit import store_tail_fit

__all__ = ["compare_groups", "store_frequency_fits", "store_grid", "store_tail_fit"]
