import os
import tarfile
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Every test runs the compiled reader with bounds checks, kept apart from the code that users' runs load.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / "build" / "numba-checked")
os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp(prefix="chromadb-tests-")
os.environ["COLUMNS"] = "80"
os.environ.pop("CHROMADB_DB", None)

import sample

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
def sample_database(tmp_path_factory):
    """The pieces of sample.py, with both stored results. Tests that write take `sample_copy`."""
    folder = tmp_path_factory.mktemp("sample")
    sample.write(folder / "music")
    with Corpus(folder / "sample.duckdb") as opened:
        opened.ingest(folder / "music")
        opened.robustness([1, 2], [0.1, 0.5])
        opened.fit_tail()
        opened.fit_frequencies(simulations=100)
    return folder / "sample.duckdb"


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


def _ingested(archive, inner, folder):
    with tarfile.open(archive) as members:
        members.extractall(folder, filter="data")
    top = folder / archive.name.split(".")[0]
    with Corpus(folder / "scores.duckdb") as opened:
        opened.ingest(top / inner)
    return top, folder / "scores.duckdb"


@pytest.fixture(scope="session")
def open_scores(reference_files, tmp_path_factory):
    """The unpacked folder, and a database of it."""
    return _ingested(reference_files / "scores" / "open-scores.tar.xz", "", tmp_path_factory.mktemp("open"))


@pytest.fixture(scope="session")
def annotated_scores(reference_files, tmp_path_factory):
    return _ingested(reference_files / "scores" / "annotated.tar.xz", "scores", tmp_path_factory.mktemp("annotated"))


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
