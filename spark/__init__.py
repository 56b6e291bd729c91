"""The main job on Apache Spark."""

from chromadb_music.spark.job import DATABASE, run_on_spark

__all__ = ["DATABASE", "run_on_spark"]
