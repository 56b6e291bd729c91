"""Figures and the HTML report. What `__all__` lists is public; every module with a leading underscore is private."""

from chromadb_music.report._api import FIGURES, chromagram, figure, write_figures, write_html

__all__ = ["FIGURES", "chromagram", "figure", "write_figures", "write_html"]
