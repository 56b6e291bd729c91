"""A standalone Spark master with two workers, on loopback only."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

LOOPBACK = "127.0.0.1"
ENVIRONMENT = {"SPARK_LOCAL_IP": LOOPBACK, "PYSPARK_PYTHON": sys.executable, "SPARK_DAEMON_MEMORY": "512m"}
# On a few rows, compiling costs Java and Spark far more than it saves.
ENVIRONMENT["JAVA_TOOL_OPTIONS"] = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=512m -Dspark.ui.enabled=false "
    "-Dspark.sql.codegen.wholeStage=false -Dspark.sql.codegen.factoryMode=NO_CODEGEN "
    "-Dspark.sql.adaptive.enabled=false -Dspark.sql.constraintPropagation.enabled=false"
)


def _free_port():
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@contextmanager
def cluster(folder, worker_memory="2g"):
    """Gives the master's URL and a function that returns its state."""
    import pyspark

    home = Path(pyspark.__file__).parent
    port, web_port = _free_port(), _free_port()
    url = f"spark://{LOOPBACK}:{port}"
    environment = (
        os.environ | ENVIRONMENT | {"SPARK_HOME": str(home), "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false"}
    )

    def state():
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{LOOPBACK}:{web_port}/json/", timeout=10) as answer:
            return json.load(answer)

    def wait_for(workers):
        for _ in range(240):
            with suppress(OSError, ValueError):
                if state()["aliveworkers"] == workers:
                    return
            time.sleep(0.5)
        raise TimeoutError(f"Spark did not start; see the logs in {folder}")

    with ExitStack() as stack:

        def start(name, role, *arguments):
            log = stack.enter_context((folder / f"{name}.log").open("w"))
            command = [
                home / "bin" / "spark-class",
                f"org.apache.spark.deploy.{role}",
                "--host",
                LOOPBACK,
                *arguments,
            ]
            process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, env=environment)
            stack.enter_context(process)
            stack.callback(process.terminate)

        start("master", "master.Master", "--port", port, "--webui-port", web_port)
        wait_for(0)
        for name in ("worker1", "worker2"):
            start(
                name,
                "worker.Worker",
                "--cores",
                1,
                "--memory",
                worker_memory,
                "--work-dir",
                folder / name,
                "--webui-port",
                _free_port(),
                url,
            )
        wait_for(2)
        yield url, state
