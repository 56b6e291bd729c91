"""What a result was made from, and by which readers."""

from chromadb_music.corpus.origins.old_readings import outdated_scores
from chromadb_music.corpus.origins.origin import provenance

__all__ = ["outdated_scores", "provenance"]
