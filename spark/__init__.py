"""The main job on Apache Spark."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chromadb_music.spark.job import DATABASE, run_on_spark

__all__ = ["DATABASE", "run_on_spark"]


def __getattr__(name: str) -> Any:
    """Late, so that an executor imports the readers alone, and not the database."""
    if name not in __all__:
        raise AttributeError(name)
    from chromadb_music.spark import job

    return getattr(job, name)
