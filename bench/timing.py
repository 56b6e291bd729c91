"""What the benchmarks share: timing a whole process, and making more files of a corpus."""

import os
import statistics
import subprocess
import sys
from typing import NamedTuple

CHROMADB = [sys.executable, "-m", "chromadb_music.cli"]
# A child's peak memory starts from its parent's, so the parent has to be a small one.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss, usage.ru_utime + usage.ru_stime, file=sys.stderr)
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    processor_seconds: float
    printed: str = ""


def process(command, feed="", environment=None):
    launched = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
    result = subprocess.run(launched, input=feed, capture_output=True, text=True, env=os.environ | (environment or {}))
    if result.returncode:
        sys.exit(f"{command} failed:\n{result.stderr}")
    seconds, peak, processor = map(float, result.stderr.split()[-3:])
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e9, processor, result.stdout)


def chromadb(*arguments, **options):
    return process([*CHROMADB, *arguments], **options)


def fresh_ingest(folder, database, *arguments, **options):
    database.unlink(missing_ok=True)
    return chromadb("ingest", folder, "--db", database, *arguments, **options)


def median(costs):
    return Cost(*(statistics.median(cost[field] for cost in costs) for field in range(3)))


def midi_files(corpus):
    files = sorted(file for file in corpus.rglob("*") if file.suffix.lower() in (".mid", ".midi") and file.is_file())
    return files or sys.exit(f"There are no MIDI files under {corpus}.")


def show(what, seconds, memory=None, remark=""):
    print(f"{what:<44}{seconds:9.2f} s{f'{memory:7.2f} GB' if memory else '':10}  {remark}", flush=True)


def variant(file, number):
    """The same music in other bytes: a track at the end that holds only a text."""
    data = file.read_bytes()
    track = b"\x00\xff\x01\x04" + b"%4d" % number + b"\x00\xff\x2f\x00"
    tracks = (int.from_bytes(data[10:12]) + 1) % 2**16
    return data[:10] + tracks.to_bytes(2) + data[12:] + b"MTrk" + len(track).to_bytes(4) + track


def write_variants(files, corpus, folder, numbers):
    for file in files:
        target = folder / file.relative_to(corpus)
        target.parent.mkdir(parents=True, exist_ok=True)
        for number in numbers:
            target.with_name(f"{number}-{file.name}").write_bytes(variant(file, number))
