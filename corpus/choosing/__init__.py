"""Finds the pieces and composers that a user means, and what else sets them apart."""

from chromadb_music.corpus.choosing.confounders import confounder_warnings, in_brief
from chromadb_music.corpus.choosing.filters import Chooser, choose_part, conditions_of, tag_name, with_piece
from chromadb_music.corpus.choosing.known_composers import built_in_composers, directory, stored_tags
from chromadb_music.corpus.choosing.lookup import find_composer, find_piece, holds_file

__all__ = [
    "Chooser",
    "built_in_composers",
    "choose_part",
    "conditions_of",
    "confounder_warnings",
    "directory",
    "find_composer",
    "find_piece",
    "holds_file",
    "in_brief",
    "stored_tags",
    "tag_name",
    "with_piece",
]
