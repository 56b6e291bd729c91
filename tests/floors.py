"""For `make test-floors`: prints the lowest versions that we declare or, given a command that has them, tries it."""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import sample
import scores
import smf


def lowest():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    return ["==".join(re.match(r"([\w-]+)>=([\d.]+)", line).groups()) for line in project["dependencies"]]


def try_out(chromadb, folder):
    def run(*arguments):
        result = subprocess.run([chromadb, *arguments], cwd=folder, capture_output=True, text=True)
        if result.returncode or re.search(r"(?i)warning|leak|traceback", result.stderr):
            sys.exit(f"chromadb {' '.join(arguments)} on the lowest versions:\n{result.stderr}")
        return result.stdout

    files = {f"Scores/{n}.xml": scores.musicxml(*[scores.note("C", 6)] * (2000 + n)) for n in range(3)}
    files["Scores/large.mid"] = smf.of_codewords(smf.CADENCE * 12_000)  # enough to be read compiled
    smf.write(sample.write(folder / "music"), files)
    run("ingest", "music")
    run("robustness", "--frames", "2", "--thresholds", "0.1")
    run("report", "all", "--html", "page.html", "--figures", "figures")
    run("show", "Ravel")
    run("export", "out")
    lengths = run("query", "select tokens from composer_stats order by all", "--format", "csv").split()[1:]
    assert list(map(int, lengths)) == sorted([*map(len, sample.POOLED.values()), 3 * 6003 + 48_000])
    print("The lowest versions work.")


if __name__ == "__main__":
    if sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            try_out(Path(sys.argv[1]).absolute(), Path(scratch))
    else:
        print(*lowest(), sep="\n")
