"""The report as one HTML page."""

from chromadb_music.report.page.render import render

__all__ = ["render"]
