"""The figures. Importing this folder imports Matplotlib."""

from chromadb_music.report.figures.corpus_plots import piece_chromagram
from chromadb_music.report.figures.gallery import GALLERY, draw
from chromadb_music.report.figures.style import check_format, font_notice, save, styled, write

__all__ = ["GALLERY", "check_format", "draw", "font_notice", "piece_chromagram", "save", "styled", "write"]
