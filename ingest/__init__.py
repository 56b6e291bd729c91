"""Finds files, reads them and names their composers. Private: use `chromadb_music.corpus`."""
