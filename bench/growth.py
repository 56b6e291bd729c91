"""How the cost grows with composers, with files and with notes: `make bench-growth [CORPUS=folder]`."""

import argparse
import random
import shutil
import sys
import tempfile
from pathlib import Path

from timing import chromadb, fresh_ingest, midi_files, show, write_variants

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import smf

COMMON_CHORDS = (2192, 2116, 529, 2180, 585)


def write_pieces(folder, composers, pieces_each, lengths):
    """Random chords, most of them common ones."""
    chance = random.Random(0)
    for composer in range(composers):
        (home := folder / f"Composer {composer}").mkdir(parents=True)
        for piece in range(pieces_each):
            chords = [chance.choice([*COMMON_CHORDS, chance.randrange(1, 4096)]) for _ in range(chance.choice(lengths))]
            (home / f"Piece number {piece}.mid").write_bytes(smf.of_codewords(chords))


def show_cost(what, cost):
    show(what, cost.seconds, cost.gigabytes, f"{cost.processor_seconds:.1f} s of processor time")


def many_composers(work):
    for count in (200, 2000, 4000):
        write_pieces(work / "music", count, 1, range(20, 100))
        fresh_ingest(work / "music", work / "x.duckdb")
        for words in (["distances"], ["all"], ["--html", work / "page.html"]):
            show_cost(f"{count:,} composers, report {words[0]}", chromadb("report", *words, "--db", work / "x.duckdb"))
        shutil.rmtree(work / "music")


def many_files(work, count):
    write_pieces(work / "music", 1000, count // 1000, range(8, 24))
    limit, database = ["--memory-limit", "2GB"], work / "x.duckdb"
    show_cost(f"{count:,} files, ingest within 2GB", fresh_ingest(work / "music", database, *limit))
    show_cost("  report", chromadb("report", "--db", database, *limit))
    show_cost("  ingest, nothing changed", chromadb("ingest", work / "music", "--db", database, *limit))
    print(f"  The database is {database.stat().st_size / 1e6:.0f} MB.")
    shutil.rmtree(work / "music")


def tenfold(work, corpus):
    write_variants(midi_files(corpus), corpus, work / "music", range(10))
    database = work / "x.duckdb"
    for limit in ([], ["--memory-limit", "1GB"]):
        # A shared machine's speed drifts within minutes, so the single corpus is timed on both sides.
        before = fresh_ingest(corpus, database)
        large = fresh_ingest(work / "music", database, *limit)
        report = chromadb("report", "--db", database, *limit)
        single = (before.seconds + fresh_ingest(corpus, database).seconds) / 2
        ratios = f"{large.seconds / single:.1f} × the time, {large.gigabytes / before.gigabytes:.2f} × the memory"
        show(" ".join(["tenfold ingest", *limit]), large.seconds, large.gigabytes, ratios)
        show_cost("  report", report)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="MIDI files to ingest ten times over")
    parser.add_argument("--files", type=int, default=1_000_000, help="small files to ingest; 0 skips that")
    parser.add_argument("--composers", action=argparse.BooleanOptionalAction, default=True, help="try many composers")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.composers:
            many_composers(Path(scratch))
        if options.files:
            many_files(Path(scratch), options.files)
        if options.corpus:
            tenfold(Path(scratch), options.corpus.resolve())
