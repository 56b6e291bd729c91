"""Times chromadb and its peers on a folder of MIDI files: `make bench CORPUS=folder`.

A shared machine's speed drifts within minutes, so the two sides of a ratio run in the same round, one after the other.
"""

import argparse
import compileall
import os
import platform
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import duckdb
from timing import Cost, chromadb, fresh_ingest, median, midi_files, process, show, write_variants

from chromadb_music.corpus import Corpus

SUMMARY_VIEWS = (
    *("piece_status", "piece_keys", "codeword_names", "codeword_counts", "composer_codeword_counts"),
    *("piece_stats", "composer_stats", "heaps_fit", "composer_richness", "trends"),
)
SCRUTINY_VIEWS = (
    *("piece_quality", "duplicate_pieces", "richness_intervals", "entropy_intervals", "composer_diversity"),
    *("distinctive_codewords", "composer_distances", "codeword_transitions", "transition_entropy"),
)
AD_HOC_QUERIES = {
    "piece_stats": "from piece_stats",
    "trends": "from trends",
    "three views of composers": (
        "from composer_richness join composer_stats using (composer) join composer_diversity using (composer)"
    ),
    "three views of pieces": "from piece_stats join piece_keys using (piece_id) join piece_quality using (piece_id)",
}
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
SMALL_CORPUS = 450
# What is timed, and what it is set against.
RATIOS = {
    **dict.fromkeys(PEERS, "fresh ingest + report"),
    **{name: f"{name}, baseline" for name in ("fresh ingest + report", "report")},
    "report, without repeats and live playing": "report",
    "show, a composer": "report",
    **dict.fromkeys(
        ("report --html", "robustness", "ingest, nothing changed", "ingest, ten files added"), "fresh ingest"
    ),
    "small corpus, first ingest after installing": "small corpus, second ingest",
    "small corpus, spark": "small corpus, second ingest",
}


def time_query(database, sql, runs, schema="main", clock=time.perf_counter):
    """On a new connection each time; opening it is timed apart."""
    times = []
    for _ in range(runs):
        with duckdb.connect(str(database), read_only=True) as bare:
            bare.execute(f"set search_path = '{schema},main'")
            start = clock()
            bare.sql(sql).to_arrow_table()
            times.append(clock() - start)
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


def time_quick(database, baseline, runs):
    """In processor seconds, against the plain views: those of the baseline, if there is one."""
    for name, sql in AD_HOC_QUERIES.items():
        pairs = [
            [
                time_query(file, sql, 1, schema, time.process_time)
                for file, schema in ((database, "quick"), (baseline, "main"))
            ]
            for _ in range(runs)
        ]
        quick, plain = map(statistics.median, zip(*pairs, strict=True))
        show(f"quick {name}", quick, remark=f"{quick / plain:.3f} × {plain:.2f} s")


def time_stages(corpus, database):
    marks = []
    with Corpus(database) as opened:
        start = time.perf_counter()
        opened.ingest(corpus, progress=lambda *_: marks.append(time.perf_counter()))
        end = time.perf_counter()
    show("stage: imports, listing", marks[0] - start)
    show("stage: reading, loading, framing", marks[-1] - marks[0])
    show("stage: naming, repeats, closing", end - marks[-1])


def time_peer(name, files, sample):
    """On one core, without its start-up. A slow peer reads the sample, and its time is scaled by bytes."""
    setup, work, slow = PEERS[name]
    chosen = sample if slow else files
    cost = process([sys.executable, "-c", PEER_SCRIPT.format(setup=setup, work=work)], "\n".join(map(str, chosen)))
    scale = sum(file.stat().st_size for file in files) / sum(file.stat().st_size for file in chosen)
    return cost._replace(seconds=float(cost.printed.split()[-1]) * scale)


def corpus_round(options, files, work):
    database = work / "bench.duckdb"
    db = ["--db", database]
    sample = random.Random(0).sample(files, min(options.sample, len(files)))
    if options.baseline:
        earlier = {"environment": {"PYTHONPATH": str(work / "baseline")}}
        ingest = fresh_ingest(options.corpus, work / "baseline.duckdb", **earlier)
        yield "report, baseline", (report := chromadb("report", "--db", work / "baseline.duckdb", **earlier))
        yield "fresh ingest + report, baseline", Cost(ingest.seconds + report.seconds, ingest.gigabytes, 0)
    yield "fresh ingest", (ingest := fresh_ingest(options.corpus, database))
    yield "report", (report := chromadb("report", *db))
    yield "fresh ingest + report", Cost(ingest.seconds + report.seconds, ingest.gigabytes, 0)
    yield "show, a composer", chromadb("show", options.composer or _longest_composer(database), *db)
    careful = ["--db", shutil.copy(database, work / "careful.duckdb")]
    chromadb("config", "exclude_repeats=true", "exclude_off_grid=true", *careful)
    yield "report, without repeats and live playing", chromadb("report", *careful)
    for name in PEERS:
        yield name, time_peer(name, files, sample)
    yield "report --html", chromadb("report", "--html", work / "page.html", *db)
    if not options.quick:
        yield "robustness", chromadb("robustness", *db)
    yield "ingest, nothing changed", chromadb("ingest", options.corpus, *db)
    write_variants(sample[:10], options.corpus, work / "added", [0])
    yield "ingest, ten files added", chromadb("ingest", options.corpus, work / "added", *db)
    yield "--help", chromadb("--help")


def _longest_composer(database):
    with duckdb.connect(str(database), read_only=True) as bare:
        return bare.execute("select max_by(composer, tokens) from composer_stats").fetchall()[0][0]


def small_round(work):
    """With the package as pip has just installed it."""
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        site = shutil.copytree(work / "site", Path(scratch, "site"))
        installed = {"PYTHONPATH": str(site), "XDG_CACHE_HOME": scratch, "SPARK_LOCAL_IP": "127.0.0.1"}
        for name in ("first ingest after installing", "second ingest"):
            yield f"small corpus, {name}", fresh_ingest(work / "small", work / "small.duckdb", environment=installed)
        if find_spec("pyspark") and shutil.which("java"):
            yield "small corpus, spark", chromadb("spark", work / "small", Path(scratch, "out"), environment=installed)


def compile_package():
    """As pip does. Else, under PYTHONDONTWRITEBYTECODE, each command would first compile its source."""
    for package in ("cli", "corpus", "harmony", "ingest", "report", "spark"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)


def prepare_small(corpus, files, work):
    write_variants(random.Random(2).sample(files, min(SMALL_CORPUS, len(files))), corpus, work / "small", [0])
    process([sys.executable, "-m", "pip", "install", "--no-deps", "--target", work / "site", Path(__file__).parents[1]])


def install_baseline(commit, work):
    """An earlier commit, to run beside this one on the same libraries."""
    git = shutil.which("git")
    process([git, "clone", "--quiet", Path(__file__).parents[1], work / "clone"])
    process([git, "-C", work / "clone", "checkout", "--quiet", commit])
    process([sys.executable, "-m", "pip", "install", "--no-deps", "--target", work / "baseline", work / "clone"])


def show_rounds(costs):
    for name, runs in costs.items():
        remark = ""
        if (base := RATIOS.get(name)) in costs:
            ratios = [run.seconds / other.seconds for run, other in zip(runs, costs[base], strict=True)]
            remark = f"{statistics.median(ratios):.2f} × {base} ({min(ratios):.2f} to {max(ratios):.2f})"
        show(name, *median(runs)[:2], remark)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=lambda text: Path(text).resolve())
    parser.add_argument("--runs", type=int, default=3, help="rounds behind each median")
    parser.add_argument("--sample", type=int, default=200, help="files for the slow peers")
    parser.add_argument("--composer", help="whom to show; by default the longest")
    parser.add_argument("--quick", action="store_true", help="skip robustness, the first ingest and Spark")
    parser.add_argument("--baseline", metavar="COMMIT", help="also time the main job of an earlier commit")
    options = parser.parse_args()
    files = midi_files(options.corpus)
    size = sum(file.stat().st_size for file in files)
    print(f"{len(files):,} files, {size / 1e6:.0f} MB; {os.cpu_count()} cores, {platform.machine()}")
    print(", ".join(f"{name} {version(name)}" for name in ("duckdb", "numba", "mido", "pretty_midi", "symusic")))
    print(f"Medians of {options.runs} rounds; the slow peers read {options.sample} files.", flush=True)

    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        Corpus(work / "stages.duckdb").close()
        fresh_ingest(options.corpus, work / "views.duckdb")  # also compiles the reader and warms the disk's cache
        if not options.quick:
            prepare_small(options.corpus, files, work)
        if options.baseline:
            install_baseline(options.baseline, work)
        costs = defaultdict(list)
        for _ in range(options.runs):
            for name, cost in (*corpus_round(options, files, work), *([] if options.quick else small_round(work))):
                costs[name].append(cost)
        show_rounds(costs)
        stored, page = ((work / name).stat().st_size for name in ("views.duckdb", "page.html"))
        print(f"The database is {stored / 1e6:.0f} MB, {stored / size:.2f} × the MIDI; the page {page / 1e6:.1f} MB.")
        time_stages(options.corpus, work / "stages.duckdb")
        time_views(work / "views.duckdb", options.runs)
        time_quick(
            work / "views.duckdb", work / ("baseline.duckdb" if options.baseline else "views.duckdb"), options.runs
        )


if __name__ == "__main__":
    main()
