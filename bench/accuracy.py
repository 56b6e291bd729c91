"""Measures the grid flag and the intervals on the test corpus: `accuracy.py FOLDER`."""

import math
import random
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import mido
import numpy as np

from chromadb_music.corpus import Corpus


def write_notes(file, notes, ppq, meter):
    switches = [(end, 0, pitch) for pitch, _, end in notes] + [(start, 64, pitch) for pitch, start, _ in notes]
    track, now = [mido.MetaMessage("time_signature", numerator=meter[0], denominator=meter[1])], 0
    for tick, velocity, pitch in sorted(switches):
        track.append(mido.Message("note_on", note=pitch, velocity=velocity, time=tick - now))
        now = tick
    file.parent.mkdir(parents=True, exist_ok=True)
    mido.MidiFile(ticks_per_beat=ppq, tracks=[mido.MidiTrack(track)]).save(file)


def grid_errors(work):
    """Scores are on the grid by construction, so they are taken without looking at their fit."""
    import music21

    shipped, dice = Path(music21.__file__).parent / "corpus", np.random.default_rng(0)
    scores = [
        file for file in sorted(shipped.rglob("*")) if file.suffix in (".mxl", ".krn") and file.stat().st_size < 45_000
    ]
    by_folder = defaultdict(list)
    for file in scores:
        by_folder[file.relative_to(shipped).parts[0]].append(file)
    with Corpus(work / "scores.duckdb") as corpus:
        corpus.ingest(
            *[
                file
                for name, files in by_folder.items()
                if name not in ("demos", "theoryExercises")
                for file in files[:20]
            ]
        )
        pieces = corpus.query(
            "select piece_id, ppq, list([pitch, start_tick, end_tick]), any_value(meter) from notes "
            "join pieces using (piece_id) "
            "join (select piece_id, min_by([numerator, denominator], ordinal) as meter from time_signatures "
            "group by 1) using (piece_id) "
            "where duration_ticks > 0 group by all order by any_value(location)"
        )
    for piece_id, ppq, notes, meter in pieces:
        times = np.array(notes)[:, 1:] / ppq
        quarters = np.arange(math.ceil(times.max()) + 2)
        versions = {"as written": times, "jitter 0.02": times + dice.normal(0, 0.02, (len(times), 1))}
        for drift in (0.01, 0.03, 0.1):
            # The log of the tempo wanders with this deviation, and remembers about ten quarter notes.
            wander = np.convolve(dice.normal(0, drift * 0.436, len(quarters)), 0.9 ** np.arange(60))[: len(quarters)]
            versions[f"drift {drift:.0%}"] = np.interp(times, quarters, np.append(0, np.cumsum(np.exp(wander))[:-1]))
        for name, warped in versions.items():
            if name.startswith("drift"):
                name += ", strays over half a quarter" if abs(warped - times).max() > 0.5 else ", stays closer"
            ticks = np.maximum(np.round(warped * 480), 0).astype(int).tolist()
            write_notes(
                work / "grid" / name / f"{piece_id}.mid",
                [(n[0], s, max(e, s + 1)) for n, (s, e) in zip(notes, ticks, strict=True)],
                480,
                meter,
            )
    with Corpus(work / "grid.duckdb") as corpus:
        corpus.ingest(work / "grid")
        for name, count, lowest, *flagged in corpus.query(
            "select composer, count(*), min(grid_fit), count(*) filter (off_grid), count(*) filter (grid_fit < 0.25), "
            "count(*) filter (grid_fit < 0.7) from piece_quality group by 1 order by 1"
        ):
            print(f"{name}: of {count}, lowest fit {lowest:.2f}; flagged as set, under 0.25, under 0.7: {flagged}")


def interval_coverage(folder, work, draws=200):
    """Made-up composers draw n of Bach's pieces. The target is the mean over all of them with that n."""
    files, dice = (
        sorted(file for file in (folder / "Bach").rglob("*") if file.suffix.lower() == ".mid"),
        random.Random(0),
    )
    for count in (5, 20, 80):
        for number in range(draws):
            (work / "draws" / f"{count}-{number}").mkdir(parents=True)
            for index, file in enumerate(dice.sample(files, count)):
                (work / "draws" / f"{count}-{number}" / f"{index}.mid").symlink_to(file)
    with Corpus(work / "draws.duckdb") as corpus:
        corpus.configure(assume_common_time=True)
        corpus.ingest(work / "draws")
        for measure in ("richness", "entropy"):
            for count, ratio, coverage in corpus.query(
                f"select n, sqrt(avg(standard_error ** 2)) / stddev({measure}), avg((target between low "
                "and high)::int) "
                f"from (select *, split_part(composer, '-', 1)::int as n, avg({measure}) over (partition by "
                "n) as target "
                f"from {measure}_intervals) group by n order by n"
            ):
                print(f"{measure}, {count} pieces: jackknife error / spread {ratio:.2f}, coverage {coverage:.1%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        grid_errors(Path(scratch))
        interval_coverage(Path(sys.argv[1]).resolve(), Path(scratch))
