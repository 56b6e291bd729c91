"""The Python API. What `__all__` lists is promised to users; the other names serve report, spark and cli."""

from chromadb_music.corpus.choosing import all_of as all_of
from chromadb_music.corpus.choosing import confounder_warnings as confounder_warnings
from chromadb_music.corpus.choosing import find_composer as find_composer
from chromadb_music.corpus.choosing import find_piece as find_piece
from chromadb_music.corpus.choosing import in_bars as in_bars
from chromadb_music.corpus.choosing import in_brief as in_brief
from chromadb_music.corpus.choosing import stored_copy as stored_copy
from chromadb_music.corpus.choosing import tag_name as tag_name
from chromadb_music.corpus.corpus import Corpus
from chromadb_music.corpus.corpus import database_of as database_of
from chromadb_music.corpus.exporting import FORMULA_START as FORMULA_START
from chromadb_music.corpus.exporting import chosen_relations as chosen_relations
from chromadb_music.corpus.exporting import protect as protect
from chromadb_music.corpus.exporting import protect_at as protect_at
from chromadb_music.corpus.exporting import relations_for_database as relations_for_database
from chromadb_music.corpus.exporting import replacing as replacing
from chromadb_music.corpus.exporting import runs_chord_model as runs_chord_model
from chromadb_music.corpus.origins import outdated_scores as outdated_scores
from chromadb_music.corpus.origins import provenance as provenance
from chromadb_music.corpus.outcomes import Comparison, CorpusError, IngestSummary, Result
from chromadb_music.corpus.outcomes import CorpusWarning as CorpusWarning
from chromadb_music.corpus.outcomes import OutdatedError as OutdatedError
from chromadb_music.corpus.outcomes import Progress as Progress
from chromadb_music.corpus.outcomes import UsageError as UsageError
from chromadb_music.corpus.outcomes import explained as explained
from chromadb_music.corpus.standalone import CountsFit, fit_counts
from chromadb_music.corpus.standalone import demo_root as demo_root
from chromadb_music.corpus.standalone import file_as_corpus as file_as_corpus
from chromadb_music.corpus.standalone import load_demo as load_demo
from chromadb_music.ingest import counted as counted

__all__ = ["Comparison", "Corpus", "CorpusError", "CountsFit", "IngestSummary", "Result", "fit_counts"]
