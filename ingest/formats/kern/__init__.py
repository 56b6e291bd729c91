"""Humdrum **kern."""
