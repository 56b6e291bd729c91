"""A Spark session, with its failures as messages."""

import os
import shutil
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from chromadb_music.corpus import CorpusError

BYTES_PER_TASK = 16 * 2**20


def require_spark() -> None:
    try:
        import_module("pyspark")
    except ImportError:
        raise CorpusError('This command needs the pyspark extra: pip install "chromadb-music[pyspark]"') from None
    if not (os.environ.get("JAVA_HOME") or shutil.which("java")):
        raise CorpusError("Spark needs Java 17 or later, and there is no `java` on the PATH.")


@contextmanager
def session(master: str, conf: Mapping[str, str], music_bytes: int) -> Iterator[Any]:
    """The user's `conf` wins over ours."""
    from pyspark.sql import SparkSession

    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    defaults = {
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        # Spark's fixed 200 is too many for a small corpus and too few for a large one.
        "spark.sql.shuffle.partitions": str(max(music_bytes // BYTES_PER_TASK, 2)),
    }
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*pandas", FutureWarning)  # the job does not use pandas
            builder = SparkSession.builder.master(master).appName("chromadb").config(map=defaults | dict(conf))
            with builder.getOrCreate() as spark:
                yield spark
    except Exception as error:
        if not type(error).__module__.startswith(("pyspark", "py4j")):
            raise
        cause = "\n".join(line for line in str(error).splitlines() if line.strip() and not line.startswith("\t"))
        raise CorpusError(f"Spark at {master} failed: {cause[:1500]}") from error
