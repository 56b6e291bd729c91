"""Starts Spark's Python workers from the installed pyspark.

Spark puts its own zipped copy first on their path. That holds no bytecode, so each worker would compile it anew.
"""

import runpy
import sys

if __name__ == "__main__":
    sys.path.sort(key=lambda entry: entry.endswith((".zip", ".jar")))
    runpy.run_module("pyspark.daemon", run_name="__main__")
