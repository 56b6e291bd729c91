"""The Python API. What `__all__` lists is promised to users; the other names serve report, spark and cli."""

from chromadb_music.corpus.confounders import confounder_warnings as confounder_warnings
from chromadb_music.corpus.confounders import in_brief as in_brief
from chromadb_music.corpus.corpus import Corpus
from chromadb_music.corpus.corpus import database_of as database_of
from chromadb_music.corpus.counts import CountsFit, fit_counts
from chromadb_music.corpus.demo import demo_root as demo_root
from chromadb_music.corpus.demo import load_demo as load_demo
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.corpus.errors import OutdatedError as OutdatedError
from chromadb_music.corpus.errors import UsageError as UsageError
from chromadb_music.corpus.errors import explained as explained
from chromadb_music.corpus.exporting import FORMULA_START as FORMULA_START
from chromadb_music.corpus.filters import tag_name as tag_name
from chromadb_music.corpus.lookup import find_composer as find_composer
from chromadb_music.corpus.lookup import find_piece as find_piece
from chromadb_music.corpus.lookup import holds_file as holds_file
from chromadb_music.corpus.old_readings import outdated_scores as outdated_scores
from chromadb_music.corpus.origin import provenance as provenance
from chromadb_music.corpus.outputs import protect as protect
from chromadb_music.corpus.outputs import replacing as replacing
from chromadb_music.corpus.result import Comparison, Result
from chromadb_music.corpus.single_file import file_as_corpus as file_as_corpus
from chromadb_music.corpus.summary import IngestSummary
from chromadb_music.corpus.summary import Progress as Progress

__all__ = ["Comparison", "Corpus", "CorpusError", "CountsFit", "IngestSummary", "Result", "fit_counts"]
