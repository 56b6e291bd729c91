import os
import pickle
import shutil
import tempfile
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

# Every test runs the compiled reader with bounds checks, kept apart from the code that users' runs load.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / "build" / "numba-checked")
os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp(prefix="chromadb-tests-")
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers have the cores already
os.environ["COLUMNS"] = "80"
os.environ.pop("CHROMADB_DB", None)

import sample
import smf
import varied
from helpers import every_view, unpack

from chromadb_music.corpus import Corpus

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def corpus(tmp_path):
    with Corpus(tmp_path / "corpus.duckdb") as opened:
        yield opened


@pytest.fixture
def music(tmp_path):
    (tmp_path / "music").mkdir()
    return tmp_path / "music"


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """Gives the folder that a function fills. Of all the workers of a run, only the first calls it."""
    top = tmp_path_factory.getbasetemp()
    top = top.parent if "PYTEST_XDIST_WORKER" in os.environ else top

    def folder_of(name, build):
        with FileLock(top / f"{name}.lock"):
            if not (done := top / f"{name}.done").exists():
                shutil.rmtree(top / name, ignore_errors=True)
                (top / name).mkdir()
                build(top / name)
                done.touch()
        return top / name

    return folder_of


@pytest.fixture(scope="session")
def sample_database(built_once):
    """The pieces of sample.py, with the stored results. Tests that write take `sample_copy`."""

    def build(folder):
        with Corpus(folder / "sample.duckdb") as opened:
            opened.ingest(sample.write(folder / "music"))
            opened.robustness([1, 2], [0.1, 0.5])
            opened.fit_tail()
            opened.fit_frequencies(simulations=100)

    return built_once("sample", build) / "sample.duckdb"


@pytest.fixture(scope="session")
def varied_database(built_once, sample_database):
    """The sample and the files of varied.py, with the chords cached. Every view of it has rows."""

    def build(folder):
        music = smf.write(folder / "music", varied.FILES)
        with Corpus(shutil.copy(sample_database, folder / "varied.duckdb")) as opened:
            opened.ingest(music, metadata=music / "metadata.csv")
            opened.configure(cache_chords=True, rarefaction_tokens=20)

    return built_once("varied", build) / "varied.duckdb"


@pytest.fixture(scope="session")
def plain_answers(built_once, varied_database):
    """The rows of every plain view, as a client with none of our code gets them."""

    def build(folder):
        with duckdb.connect(str(varied_database), read_only=True) as client:
            (folder / "rows").write_bytes(pickle.dumps(every_view(client, "")))

    return pickle.loads((built_once("answers", build) / "rows").read_bytes())


@pytest.fixture
def sample_corpus(sample_database):
    with Corpus(sample_database, read_only=True) as opened:
        yield opened


@pytest.fixture
def sample_copy(sample_database, tmp_path):
    copy = tmp_path / "copy.duckdb"
    copy.write_bytes(sample_database.read_bytes())
    return copy


@pytest.fixture(scope="session")
def reference_files():
    if not os.environ.get("CHROMADB_REFERENCE"):
        pytest.skip("left out: the real corpus and conformance files; CHROMADB_REFERENCE names their folder")
    return Path(os.environ["CHROMADB_REFERENCE"])


def _ingested(built_once, archive, inner):
    name = archive.name.split(".")[0]

    def build(folder):
        unpack(archive, folder)
        with Corpus(folder / "scores.duckdb") as opened:
            opened.ingest(folder / name / inner)

    folder = built_once(name, build)
    return folder / name, folder / "scores.duckdb"


@pytest.fixture(scope="session")
def open_scores(reference_files, built_once):
    """The unpacked folder, and a database of it."""
    return _ingested(built_once, reference_files / "scores" / "open-scores.tar.xz", "")


@pytest.fixture(scope="session")
def annotated_scores(reference_files, built_once):
    return _ingested(built_once, reference_files / "scores" / "annotated.tar.xz", "scores")


@pytest.fixture(scope="session")
def clients():
    """Integration tests ask for this, and so run only under `make test-all`."""
    if not os.environ.get("CHROMADB_CLIENTS"):
        pytest.skip("left out: Spark, other clients, browser, notebook and wheel; `make test-all` runs them")
    return Path(os.environ["CHROMADB_CLIENTS"])


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CHROMADB_CLIENTS"):
        pytest.skip("left out as slow; `make test-all` runs them")


def pytest_terminal_summary(terminalreporter):
    reasons = [report.longrepr[2].removeprefix("Skipped: ") for report in terminalreporter.stats.get("skipped", [])]
    for reason in sorted(set(reasons)):
        terminalreporter.write_line(f"{reasons.count(reason)} tests {reason}")
