"""Times the readers of scores beside music21 and verovio, and against length: `make bench SCORES=folder`."""

import argparse
import os
import random
import shutil
import sys
import tempfile
from pathlib import Path

from speed import PEER_SCRIPT
from timing import CHROMADB, process

EXTENSIONS = {"kern": (".krn",), "musicxml": (".mxl", ".musicxml"), "musescore": (".mscx", ".mscz"), "abc": (".abc",)}
PEERS = {
    "music21": ("from music21 import converter", "converter.parse(file, forceSource=True, storePickle=False)"),
    # With no breaks it does not lay out the page, so this is its quickest load.
    "verovio": (
        "import verovio; verovio.enableLog(False); kit = verovio.toolkit(); kit.setOptions({'breaks': 'none'})",
        "kit.loadFile(file)",
    ),
}
NOTE = "<note><pitch><step>{}</step><octave>4</octave></pitch><duration>1</duration></note>"
CHORD = "<Chord><durationType>quarter</durationType><Note><pitch>{}</pitch></Note></Chord>"
# The start of a file, one bar, and the end.
SCORES = {
    "krn": ("**kern\t**kern\n*M4/4\t*M4/4\n", "=\t=\n*\t*^\n" + "4C\t4e\t4g\n" * 4 + "*\t*v\t*v\n", "*-\t*-\n"),
    "musicxml": (
        '<score-partwise><part id="P"><measure><attributes><divisions>1</divisions><time><beats>4</beats>'
        "<beat-type>4</beat-type></time></attributes></measure>",
        f"<measure>{''.join(map(NOTE.format, 'CEGB'))}</measure>",
        "</part></score-partwise>",
    ),
    "mscx": (
        '<museScore version="3.02"><Score><Part><Staff/></Part><Staff>',
        f"<Measure><voice>{''.join(map(CHORD.format, range(60, 64)))}</voice></Measure>",
        "</Staff></Score></museScore>",
    ),
    "abc": ("X:1\nM:4/4\nK:C\n", "CDEF GABc|\n", ""),
}
ONE_FILE = """
import resource, sys, time
from chromadb_music.ingest.reading.readers import FILE_TYPES, FORMATS
data, read = open(sys.argv[1], "rb").read(), FORMATS[FILE_TYPES.format_by_name(sys.argv[1])].read
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
read(data)
print(time.perf_counter() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000)
"""


def beside_peers(name, files, work, sample_size):
    folder = work / name
    folder.mkdir()
    for number, file in enumerate(files):
        shutil.copyfile(file, folder / f"{number}{file.suffix}")
    ours = process([*CHROMADB, "ingest", folder, "--jobs", 1, "--db", work / f"{name}.duckdb"])[0]
    line = f"{name:<10}{len(files):>6,} files: whole ingest {ours:6.1f} s"
    sample = random.Random(0).sample(files, min(sample_size, len(files)))
    scale = sum(file.stat().st_size for file in files) / sum(file.stat().st_size for file in sample)
    for peer, (setup, step) in PEERS.items():
        # Neither reads MuseScore, and verovio reads only the first tune of a book.
        if name != "musescore" and (peer, name) != ("verovio", "abc"):
            script = PEER_SCRIPT.format(setup=setup, work=step)
            seconds = (
                float(process([sys.executable, "-c", script], "\n".join(map(str, sample))).printed.split()[-1]) * scale
            )
            line += f"; {peer} {seconds:.0f} s, {seconds / ours:.1f} ×"
    print(line, flush=True)


def against_length(work):
    for extension, (start, bar, end) in SCORES.items():
        results = []
        for bars in (200, 2_000, 20_000):
            (work / f"long.{extension}").write_text(start + bar * bars + end)
            seconds, megabytes = map(
                float, process([sys.executable, "-c", ONE_FILE, work / f"long.{extension}"]).printed.split()
            )
            results.append(f"{bars:,} bars {1000 * seconds:.0f} ms, {megabytes:.0f} MB")
        print(f"{extension:<10}{'; '.join(results)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--sample", type=int, default=60, help="files of each format for the peers; scaled by bytes")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        against_length(work)
        process([*CHROMADB, "ingest", work / "long.krn", "--db", work / "first.duckdb"])  # builds the views
        for name, extensions in EXTENSIONS.items():
            if files := sorted(
                file for folder in options.folders for file in folder.rglob("*") if file.suffix in extensions
            ):
                beside_peers(name, files, work, options.sample)


if __name__ == "__main__":
    main()
