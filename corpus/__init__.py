"""The Python API. What `__all__` lists is public; every module with a leading underscore is private."""

from chromadb_music.corpus._corpus import Corpus
from chromadb_music.corpus._errors import CorpusError
from chromadb_music.corpus._result import Result
from chromadb_music.corpus._summary import IngestSummary

__all__ = ["Corpus", "CorpusError", "IngestSummary", "Result"]
