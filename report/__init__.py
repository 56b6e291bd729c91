"""Results for people. What `__all__` lists is promised to users."""

from chromadb_music.report.api import FIGURES, chromagram, figure, write_figures, write_html
from chromadb_music.report.api import figure_files as figure_files

__all__ = ["FIGURES", "chromagram", "figure", "write_figures", "write_html"]
