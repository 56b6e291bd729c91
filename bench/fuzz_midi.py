"""Feeds the reader mutated and truncated MIDI files, with bounds checks on: `fuzz_midi.py FOLDER SECONDS`."""

import os
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

# Code compiled without bounds checks must not be picked up from the usual cache.
os.environ |= {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": tempfile.mkdtemp()}

from chromadb_music.ingest.files.entries import Entry
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.reading.readers import read_entry

SPLINTERS = [
    b"MTrk",
    b"MThd\0\0\0\6",
    b"\xff\x2f\0",
    b"\xff\x58",
    b"\xff" * 9,
    b"\xf0",
    b"\xf2",
    b"\0" * 5,
    b"\x90",
]


def mutated(data, dice):
    data = bytearray(data[: dice.choice([40, 200, 2000, 20_000])])
    for _ in range(dice.choice([1, 2, 5, 30])):
        place = dice.randrange(len(data) + 1)
        added = dice.choice(SPLINTERS) if dice.random() < 0.4 else dice.randbytes(dice.randrange(4))
        data[place : place + dice.choice([0, len(added), dice.randrange(20)])] = added
    return bytes(data[: dice.randrange(len(data) + 1)] if dice.random() < 0.3 else data)


def main(folder, seconds):
    seeds = [file.read_bytes() for file in sorted(Path(folder).rglob("*.mid"))[:3000]]
    dice, outcomes = random.Random(0), Counter()
    deadline = time.monotonic() + float(seconds)
    while time.monotonic() < deadline:
        data = mutated(dice.choice(seeds), dice)
        try:
            outcome = read_entry(Entry("fuzz.mid", "midi", data), "fast")
            if isinstance(outcome, Music):
                _, channel, pitch, _, start, end = outcome.notes
                assert ((channel < 16) & (pitch < 128) & (start >= 0) & (start <= end)).all()
        except Exception:
            Path("fuzz-failure.mid").write_bytes(data)
            raise
        outcomes["read" if isinstance(outcome, Music) else outcome.status] += 1
    print(f"{outcomes.total():,} inputs, no failure: {dict(outcomes)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
