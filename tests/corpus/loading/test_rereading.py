"""Fixes to a reader reach what is stored, and a reader's failure costs nothing."""

import itertools
import lzma
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest
import smf
from helpers import COMMAND, codewords, mapping, one_line, run
from scores import kern

from chromadb_music.corpus import Corpus
from chromadb_music.ingest.formats import table as formats

NESTED = kern(
    "**kern",
    "*M2/4",
    "=1",
    "*^",
    "2c|2e",
    "*v|*v",
    "=2",
    "*^",
    "*|*^",
    "2d|2f|2a",
    "*|*v|*v",
    "*v|*v",
    "=3",
    "2g",
    "==",
    "*-",
)
RIGHT = [2176, 2176, 580, 580, 16, 16]
BOOK = "T:A\nM:2/4\nL:1/4\nK:C\nCD|\n\nT:B\nM:2/4\nL:1/4\nK:C\nEF|\n"


@pytest.fixture
def old_database(tmp_path, music):
    """What the first release made of these two files and of a third that is now gone, as if they lay in `music`."""
    smf.write(music, {"Beethoven/nested.krn": NESTED, "Beethoven/book.abc": BOOK})
    file = tmp_path / "old.duckdb"
    file.write_bytes(lzma.decompress(Path(__file__).with_name("format-1-scores.duckdb.xz").read_bytes()))
    with duckdb.connect(str(file)) as bare:
        (root,) = bare.execute("select root from _roots").fetchone()
        for table, column in (
            ("pieces", "root"),
            ("pieces", "location"),
            ("_roots", "root"),
            ("_piece_files", "file"),
            ("_finished_files", "file"),
        ):
            bare.execute(f"update {table} set {column} = replace({column}, ?, ?)", [root, str(music)])
        for path, table in itertools.product(music.glob("*/*"), ["_piece_files", "_finished_files"]):
            stamp = "{0.st_size}:{0.st_mtime_ns}:{0.st_ctime_ns}".format(path.stat())
            bare.execute(f"update {table} set stamp = ? where file = ?", [stamp, str(path)])
    return file


@pytest.mark.parametrize("ingested", ["music", "elsewhere"])
@pytest.mark.slow
def test_a_database_of_the_first_release_is_right_after_one_ingest(old_database, tmp_path, ingested):
    for command in (["report"], ["report", "fits", "--format", "json"], ["show", "nested"]):
        assert "read 3 scores here" in one_line(run(*command, "--db", old_database).output)
    (tmp_path / "elsewhere").mkdir()
    with Corpus(old_database) as corpus:
        before = mapping(corpus, "select path, piece_id from pieces")
        assert codewords(corpus)["Beethoven/nested.krn"] != RIGHT
        corpus.ingest(tmp_path / ingested)
        assert codewords(corpus) | {"Beethoven/gone.krn": None} == {
            "Beethoven/nested.krn": RIGHT,
            "Beethoven/book.abc#1": [2048, 512],
            "Beethoven/book.abc#2": [128, 64],
            "Beethoven/gone.krn": None,
        }
        assert (
            mapping(corpus, "select path, piece_id from pieces")["Beethoven/nested.krn"]
            == before["Beethoven/nested.krn"]
        )
    assert "read 1 score here" in one_line(run("report", "--db", old_database).output)
    run("ingest", tmp_path / "music", "--prune", "--db", old_database)
    assert "older reader" not in one_line(run("report", "--db", old_database).output)


@pytest.mark.slow
def test_reread_undoes_a_hand_edit(corpus, music):
    corpus.ingest(smf.write(music, {"x.krn": NESTED}))
    corpus.query("delete from notes where pitch = 69")
    assert corpus.ingest(music).reread == 0
    assert corpus.ingest(reread=True).reread == 1
    assert codewords(corpus) == {"x.krn": RIGHT}
    assert corpus.rows("select count(*) as notes from notes") == [{"notes": 6}]


@pytest.mark.slow
def test_running_out_of_memory_costs_nothing_and_is_tried_again(corpus, music, monkeypatch):
    def starve(data):
        raise MemoryError

    corpus.ingest(smf.write(music, {"stored.krn": NESTED}))
    smf.write(music, {"new.krn": NESTED + "\n"})
    with monkeypatch.context() as patch:
        patch.setitem(formats.FORMATS, "kern", replace(formats.FORMATS["kern"], read=starve))
        assert corpus.ingest(music, reread=True).statuses == {"analysed": 1, "unreadable": 1}
    corpus.ingest(music)
    assert codewords(corpus) == {"stored.krn": RIGHT, "new.krn": RIGHT}


def _session_members(session):
    states = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            states.append(file.read_text().rpartition(")")[2].split())
    return [state for state in states if int(state[3]) == session and state[0] != "Z"]


@pytest.mark.skipif(sys.platform != "linux", reason="left out: processes are listed only on Linux")
@pytest.mark.slow
def test_workers_die_with_their_parent(tmp_path, music):
    smf.write(music, {f"{n}.krn": kern("**kern", f"*M{n + 1}/4", *["16c"] * 100_000) for n in range(60)})
    command = [*COMMAND, "ingest", music, "--jobs", "2", "--db", tmp_path / "x.duckdb"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        assert any("Reading 0%" in line for line in process.stderr)
        while process.poll() is None and len(_session_members(process.pid)) < 5:  # itself, two trackers, two workers
            time.sleep(0.1)
        time.sleep(3)  # until the workers are reading
        assert len(_session_members(process.pid)) > 2
        process.send_signal(signal.SIGKILL)
    deadline = time.monotonic() + 60
    while _session_members(process.pid) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert _session_members(process.pid) == []
