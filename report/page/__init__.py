"""The report as one HTML page."""

from chromadb_music.report.page.document import render

__all__ = ["render"]
