"""Times chromadb and its peers on a folder of MIDI files: `make bench CORPUS=folder`."""

import argparse
import os
import platform
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

import duckdb

from chromadb_music.corpus import Corpus

CHROMADB = [sys.executable, "-m", "chromadb_music.cli"]
SUMMARY_VIEWS = (
    *("piece_status", "piece_keys", "codeword_names", "codeword_counts", "composer_codeword_counts"),
    *("piece_stats", "composer_stats", "heaps_fit", "composer_richness", "trends"),
)
SCRUTINY_VIEWS = (
    *("piece_quality", "duplicate_pieces", "richness_intervals", "entropy_intervals", "composer_diversity"),
    *("distinctive_codewords", "composer_distances", "codeword_transitions", "transition_entropy"),
)
# Each peer's import, its work on one file, and whether it is slow enough to need a sample.
PEERS = {
    "mido, loading": ("import mido", "mido.MidiFile(file)", True),
    "pretty_midi, beat chromas": (
        "import pretty_midi",
        "midi = pretty_midi.PrettyMIDI(file); midi.get_chroma(times=midi.get_beats())",
        True,
    ),
    "symusic, parsing": ("import symusic", "symusic.Score(file)", False),
}
# A child's peak memory starts from its parent's, so the parent has to be a small one.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(status != 0)
"""
PEER_SCRIPT = """
import sys, time, warnings
warnings.simplefilter("ignore")
{setup}
files = sys.stdin.read().splitlines()
start = time.perf_counter()
for file in files:
    try:
        {work}
    except Exception:
        pass
print(time.perf_counter() - start)
"""


def process(command, feed=None):
    """Seconds, peak gigabytes and output of a whole process."""
    launched = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
    result = subprocess.run(launched, input=feed or "", capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{command} failed:\n{result.stderr}")
    seconds, peak = map(float, result.stderr.split()[-2:])
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e9, result.stdout


def median(runs, *arguments, before=lambda: None):
    results = []
    for _ in range(runs):
        before()
        results.append(process([*CHROMADB, *arguments])[:2])
    return tuple(map(statistics.median, zip(*results, strict=True)))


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


def time_query(database, sql, runs):
    """On a new connection each time; opening it is timed apart."""
    times = []
    for _ in range(runs):
        with duckdb.connect(str(database), read_only=True) as bare:
            start = time.perf_counter()
            bare.sql(sql).to_arrow_table()
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def time_views(database, runs):
    start = time.perf_counter()
    with duckdb.connect(str(database), read_only=True) as bare:
        show("open a bare connection", time.perf_counter() - start)
        ((piece,),) = bare.execute("select quantile_disc(piece_id, 0.5) from piece_stats").fetchall()
    for view in SUMMARY_VIEWS + SCRUTINY_VIEWS:
        show(f"view {view}", time_query(database, f"from {view}", runs))
    for view in ("chromas", "codewords", "tokens"):
        show(f"view {view}, one piece", time_query(database, f"from {view} where piece_id = {piece}", runs))


def time_stages(corpus, database):
    marks = {}
    with Corpus(database) as opened:
        start = time.perf_counter()
        opened.ingest(corpus, progress=lambda stage, *_: marks.setdefault(stage, []).append(time.perf_counter()))
        end = time.perf_counter()
    edges = [start, marks["Reading"][0], marks["Reading"][-1], marks["Framing"][0], marks["Framing"][-1], end]
    for stage, since, until in zip(
        ("listing, imports", "reading, loading", "naming", "framing SQL", "closing"),
        edges,
        edges[1:],
        strict=False,
    ):
        show(f"  stage: {stage}", until - since)


def time_peers(files, size, ours, options):
    sample = random.Random(0).sample(files, min(options.sample, len(files)))
    for name, (setup, work, slow) in PEERS.items():
        chosen = sample if slow else files
        command = [sys.executable, "-c", PEER_SCRIPT.format(setup=setup, work=work)]
        runs = [process(command, "\n".join(map(str, chosen))) for _ in range(options.runs)]
        scale = size / sum(file.stat().st_size for file in chosen)
        seconds = statistics.median(float(printed.split()[-1]) for _, _, printed in runs) * scale
        basis = f"scaled by bytes from {len(chosen)} files" if slow else "all files"
        show(name, seconds, runs[0][1], f"{seconds / ours:.2f} × our ingest + report; one core, {basis}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="runs behind each median")
    parser.add_argument("--sample", type=int, default=200, help="files for the slow peers")
    parser.add_argument("--quick", action="store_true", help="skip robustness and the tenfold corpus")
    options = parser.parse_args()
    corpus, runs = options.corpus.resolve(), options.runs
    files = sorted(file for file in corpus.rglob("*") if file.suffix.lower() in (".mid", ".midi") and file.is_file())
    if not files:
        parser.error(f"no MIDI files under {corpus}")
    size = sum(file.stat().st_size for file in files)
    print(f"{len(files):,} files, {size / 1e6:.0f} MB; {os.cpu_count()} cores, {platform.machine()}; medians of {runs}")
    print(", ".join(f"{name} {version(name)}" for name in ("duckdb", "numba", "mido", "pretty_midi", "symusic")))

    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        database = work / "bench.duckdb"
        db = ["--db", database]

        def start_afresh():
            database.unlink(missing_ok=True)

        process([*CHROMADB, "ingest", files[0], *db])  # compiles the reader
        fresh, memory = median(runs, "ingest", corpus, *db, before=start_afresh)
        stored = database.stat().st_size
        show(
            "fresh ingest",
            fresh,
            memory,
            f"database {stored / 1e6:.0f} MB, {stored / size:.2f} × the MIDI bytes",
        )
        time_stages(corpus, work / "stages.duckdb")
        report = median(runs, "report", *db)
        show("report", *report)
        show("fresh ingest + report", fresh + report[0])
        time_peers(files, size, fresh + report[0], options)
        show("--help", *median(runs, "--help"))
        again = median(runs, "ingest", corpus, *db)
        show("ingest again, nothing changed", *again, f"{again[0] / fresh:.0%} of fresh")
        time_views(database, runs)
        page = median(runs, "report", "--html", work / "page.html", *db)
        show("report --html", *page, f"{(work / 'page.html').stat().st_size / 1e6:.1f} MB")
        if not options.quick:
            grid = median(1, "robustness", *db)
            show("robustness, one run", *grid, f"{grid[0] / fresh:.1f} × fresh")

        numbers = iter(range(runs))
        ten = random.Random(1).sample(files, min(10, len(files)))
        added = median(
            runs,
            "ingest",
            corpus,
            work / "added",
            *db,
            before=lambda: write_variants(ten, corpus, work / "added", [next(numbers)]),
        )
        show("ingest again, ten files added", *added)
        if not options.quick:
            write_variants(files, corpus, work / "tenfold", range(10))
            for limit in ([], ["--memory-limit", "1GB"]):
                # A shared machine's speed drifts within minutes, so the single corpus is timed again on both sides.
                earlier = median(1, "ingest", corpus, *db, before=start_afresh)[0]
                seconds, peak = median(1, "ingest", work / "tenfold", *db, *limit, before=start_afresh)
                report = median(1, "report", *db, *limit)
                single = (earlier + median(1, "ingest", corpus, *db, before=start_afresh)[0]) / 2
                ratios = f"{seconds / single:.1f} × the time ({single:.1f} s), {peak / memory:.2f} × the memory"
                show(" ".join(["tenfold ingest, one run", *limit]), seconds, peak, ratios)
                show("  its report", *report)
            shutil.rmtree(work / "tenfold")


if __name__ == "__main__":
    main()
