"""Results that need no ingest of the user's own: the demo, one file, and bare counts."""

from chromadb_music.corpus.standalone.counts import CountsFit, fit_counts
from chromadb_music.corpus.standalone.demo import demo_root, load_demo
from chromadb_music.corpus.standalone.single_file import file_as_corpus

__all__ = ["CountsFit", "demo_root", "file_as_corpus", "fit_counts", "load_demo"]
