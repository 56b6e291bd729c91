"""The `chromadb` command. Its commands and flags are public; its Python modules are not."""

from chromadb_music.cli.app import main

__all__ = ["main"]
