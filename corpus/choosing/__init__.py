"""Finds the pieces and composers that a user means, and what else sets them apart."""

from chromadb_music.corpus.choosing.bar_ranges import in_bars
from chromadb_music.corpus.choosing.conditions import all_of, conditions_of, tag_name
from chromadb_music.corpus.choosing.confounders import confounder_warnings, in_brief
from chromadb_music.corpus.choosing.filters import Chooser, choose_part, with_piece
from chromadb_music.corpus.choosing.known_composers import built_in_composers, directory, stored_tags
from chromadb_music.corpus.choosing.lookup import find_composer, find_piece, stored_copy

__all__ = [
    "Chooser",
    "all_of",
    "built_in_composers",
    "choose_part",
    "conditions_of",
    "confounder_warnings",
    "directory",
    "find_composer",
    "find_piece",
    "in_bars",
    "in_brief",
    "stored_copy",
    "stored_tags",
    "tag_name",
    "with_piece",
]
