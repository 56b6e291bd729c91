"""A Spark session that is set up for the size of the job, with its failures as messages."""

import os
import shutil
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from chromadb_music.corpus import CorpusError

BYTES_PER_TASK = 16 * 2**20
# Up to this many bytes of music, the job is over before optimizing its code would pay.
SMALL_JOB_BYTES = 20 * 2**20
# Most of a small job is Java loading 25,000 classes and compiling what it will run a few times.
_QUICK_LAUNCHER = "-XX:TieredStopAtLevel=1"
_QUICK_JVM = (
    f"{_QUICK_LAUNCHER} -XX:+IgnoreUnrecognizedVMOptions"
    # Room for the classes and their names, so that neither has to grow.
    " -XX:MetaspaceSize=256m -XX:+UnlockExperimentalVMOptions -XX:SymbolTableSize=1048576"
    # Reuse a small nursery, and copy a survivor once.
    " -XX:+UseParallelGC -XX:InitialRAMPercentage=10 -Xmn128m -XX:MaxTenuringThreshold=0"
)
_LARGE_PAGES = " -XX:+UseTransparentHugePages" * Path("/sys/kernel/mm/transparent_hugepage").exists()
_BUSY_JARS = (
    *("spark-catalyst", "spark-sql", "spark-core", "scala-library", "scala-reflect", "spark-common", "spark-config"),
    *("hadoop-client", "parquet", "janino", "log4j", "jackson-databind"),
)
_ALWAYS = {"spark.ui.showConsoleProgress": "false", "spark.log.level": "ERROR"}
_WHEN_SMALL = {
    "spark.driver.defaultJavaOptions": _QUICK_JVM + _LARGE_PAGES,
    "spark.executor.defaultJavaOptions": _QUICK_JVM,
    "spark.ui.enabled": "false",
    "spark.buffer.pageSize": "1m",
    "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": "2",
    # Hadoop would write a checksum file beside each file, and start a process to set its permissions.
    "spark.hadoop.fs.file.impl": "org.apache.hadoop.fs.RawLocalFileSystem",
    "spark.broadcast.compress": "false",
    "spark.shuffle.compress": "false",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.artifact.isolation.enabled": "false",
    "spark.sql.lightweightPlanChangeValidation": "false",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.constraintPropagation.enabled": "false",
}
# Spark's first query spends seconds loading classes, which it can do beside other work.
_REHEARSAL = """
    select rank() over (partition by id order by notes) as place
    from (select id, count(*) as notes from range(1) group by id) inner join range(1) using (id)
"""


def require_spark() -> None:
    try:
        import_module("pyspark")
    except ImportError:
        raise CorpusError('This command needs the pyspark extra: pip install "chromadb-music[pyspark]"') from None
    if not (os.environ.get("JAVA_HOME") or shutil.which("java")):
        raise CorpusError("Spark needs Java 17 or later, and there is no `java` on the PATH.")


@contextmanager
def session(master: str, conf: Mapping[str, str], music_bytes: int, scratch: Path) -> Iterator[tuple[Any, Future[Any]]]:
    """A context, and its SQL session, which takes seconds longer to start. The user's `conf` wins over ours."""
    from pyspark import SparkConf, SparkContext

    os.environ.setdefault("SPARK_LAUNCHER_OPTS", _QUICK_LAUNCHER)
    python = os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    defaults = _ALWAYS | (_WHEN_SMALL | _class_path() if music_bytes <= SMALL_JOB_BYTES else {})
    if master.startswith("local") and python == sys.executable:  # so the workers have the driver's pyspark
        defaults["spark.python.daemon.module"] = "chromadb_music.spark.daemon"
    context, pool = None, ThreadPoolExecutor(1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*pandas", FutureWarning)  # the job does not use pandas
            properties = SparkConf().setMaster(master).setAppName("chromadb").setAll([*(defaults | dict(conf)).items()])
            pool.submit(import_module, "pyspark.testing.utils")  # which the first call to Java would wait for
            SparkContext._ensure_initialized(conf=properties)  # noqa: SLF001  (no public call starts Java alone)
            pool.submit(_load_sql_classes, SparkContext._jvm)  # noqa: SLF001
            context = SparkContext.getOrCreate(properties)
            starting = pool.submit(_start_sql, context, music_bytes)
            pool.submit(lambda: starting.result().sql(_REHEARSAL).write.parquet(str(scratch / "rehearsal")))
            yield context, starting
        # Spark has stopped long before pyspark has finished waiting for its own threads.
        threading.Thread(target=context.stop, daemon=True).start()
        context = None
    except Exception as error:
        if not type(error).__module__.startswith(("pyspark", "py4j")):
            raise
        cause = "\n".join(line for line in str(error).splitlines() if line.strip() and not line.startswith("\t"))
        raise CorpusError(f"Spark at {master} failed: {cause[:1500]}") from error
    finally:
        if context:
            context.stop()  # first, or a rehearsal that waits for workers would hold up a failure
        pool.shutdown()


def _class_path() -> dict[str, str]:
    """Java seeks each class in hundreds of jars in turn, so those that hold most of them go first."""
    import pyspark

    folder = Path(os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent) / "jars"
    jars = [str(jar) for name in _BUSY_JARS for jar in sorted(folder.glob(f"{name}*.jar"))]
    return {"spark.driver.defaultExtraClassPath": os.pathsep.join(jars)} if jars else {}


def _load_sql_classes(java: Any) -> None:
    """While the context starts, which leaves a core idle. Should Spark rename one, the job merely starts later."""
    java.scala.reflect.runtime.package.universe()
    java.org.apache.spark.sql.catalyst.analysis.FunctionRegistry.builtin()
    java.org.apache.spark.sql.catalyst.parser.CatalystSqlParser.parsePlan(_REHEARSAL)


def _start_sql(context: Any, music_bytes: int) -> Any:
    from pyspark.sql import SparkSession

    spark = SparkSession(context)
    if not context.getConf().contains("spark.sql.shuffle.partitions"):
        # Spark's fixed 200 is too many for a small corpus and too few for a large one.
        spark.conf.set("spark.sql.shuffle.partitions", max(music_bytes // BYTES_PER_TASK, 2))
    return spark
