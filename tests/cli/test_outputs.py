"""What the commands write, and what they never write over."""

import csv
import io
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import duckdb
import openpyxl
import pyarrow.parquet
import pytest
import smf
from helpers import COMMAND, one_line, piece, run, statuses
from scores import kern

from chromadb_music.corpus import Corpus
from chromadb_music.report.tables import write_csv, write_json


@pytest.fixture
def small(corpus, music):
    smf.write(
        music,
        {"A/x.mid": piece(1), "A/book.abc": "X:1\nK:C\nC|\n\nX:2\nK:C\nD|\n", "pieces.csv": "path,year\nx.mid,1900\n"},
    )
    corpus.ingest(music, metadata=music / "pieces.csv")
    corpus.close()
    return ["--db", corpus.path]


@pytest.mark.slow
def test_an_export_replaces_only_an_export(small, tmp_path):
    out = smf.write(tmp_path / "out", {"composers.csv": "name,birth\nA,1900\n", "trends.csv": ""})
    command = ["export", out, "trends", "composers", "--format", "csv", *small]
    assert "composers.csv, which no export wrote" in one_line(run(*command, code=1).stderr)
    assert [(out / name).read_text() for name in ("composers.csv", "trends.csv")] == ["name,birth\nA,1900\n", ""]
    run(*command, "--force")
    run(*command)
    with (out / "composers.csv").open("a") as edited:
        edited.write("B,1800,1850,,\n")
    run(*command, code=1)
    run("export", out, "vocabulary_growth", "--format", "csv", *small)
    (out / "chromadb-export.json").unlink()  # as the whole export of an earlier release left the folder
    run(*command)


@pytest.mark.slow
def test_no_output_lands_on_music_a_table_or_the_database(small, music):
    smf.write(music, {"not-ingested.mid": piece(2)})
    files = {file: file.read_bytes() for file in [*music.rglob("*.*"), small[1]]}
    run("export", music, "pieces", "--format", "csv", "--force", *small, code=1)
    for file in files:
        for command in (["query", "select 1", "--output"], ["report", "--html"], ["show", "x.mid", "--midi"]):
            assert "Choose another file" in one_line(run(*command, file, *small, code=1).stderr)
    assert files == {file: file.read_bytes() for file in files}
    for _ in range(2):
        run("show", "x.mid", "--midi", music / "heard.mid", *small)


def test_an_export_can_leave_absolute_paths_out(small, tmp_path):
    run("export", tmp_path / "out", "pieces", "--format", "csv", "--no-absolute-paths", *small)
    assert [file.name for file in (tmp_path / "out").iterdir() if str(tmp_path) in file.read_text()] == []


@pytest.mark.parametrize("extension", ["txt", "csv", "tsv", "json", "parquet", "xlsx"])
def test_every_type_in_every_format(small, tmp_path, extension):
    spelled = {"'101'::bit": "101", "interval 3 day": "3 days", "'infinity'::date": "infinity", "'=1+1'": "=1+1"}
    file = tmp_path / f"out.{extension}"
    run(
        "query",
        f"select {', '.join(f'{value} as x' for value in spelled)}, * from test_all_types()",
        "--output",
        file,
        *small,
    )
    width = 4 + len(duckdb.sql("from test_all_types()").columns)
    if extension == "txt":
        assert one_line(file.read_text()).count("101 3 days infinity =1+1") == 3
    elif extension == "parquet":
        table = pyarrow.parquet.read_table(file)
        assert (table.shape, table.column(0)[0].as_py(), table.column(1)[0].as_py()) == ((3, width), "101", "3 days")
    else:
        if extension == "json":
            row = list(json.loads(file.read_text())[0].values())
        elif extension == "xlsx":
            cells = openpyxl.load_workbook(file).active[2]
            row = [cell.value for cell in cells if cell.data_type != "f"]
        else:
            row = list(csv.reader(file.open(newline=""), delimiter="," if extension == "csv" else "\t"))[1]
        assert (len(row), [cell.lstrip("'") for cell in row[:4]]) == (width, list(spelled.values()))


def test_a_terminal_gets_no_escape_characters():
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    for write in (write_csv, write_json):
        write(screen := Terminal(), ["title"], [["a\x1b[2J\x9b"]])
        assert not {"\x1b", "\x9b"} & set(screen.getvalue())


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="left out: needs /dev/full")
def test_a_full_disk_names_the_file(small, tmp_path):
    (tmp_path / "trends.csv").symlink_to("/dev/full")
    for command in (
        ["query", "select 1", "--output", tmp_path / "trends.csv"],
        ["export", tmp_path, "trends", "--format", "csv"],
    ):
        assert "trends.csv: the disk is full" in one_line(run(*command, *small, code=1).stderr)


@pytest.mark.slow
def test_ctrl_c_stops_an_endless_query(small):
    endless = "select count(*) from range(100000000000000) where hash(range) = 1"
    with subprocess.Popen(
        [*COMMAND, "query", endless, *map(str, small)],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        time.sleep(5)
        process.send_signal(signal.SIGINT)
        try:
            assert (process.wait(60), "Traceback" in process.stderr.read()) == (130, False)
        finally:
            process.kill()


@pytest.mark.parametrize(
    "command",
    [["compare", "a=b", "c=d", "--permutations"], ["tail-fit", "--simulations"], ["report", "--jobs"]],
)
def test_numbers_have_limits(small, command):
    run(*command, 10**9, *small, code=2)


def test_a_question_mark_in_the_folder_is_named(music, tmp_path):
    assert "folder with a ?" in one_line(run("ingest", music, "--db", tmp_path / "why?" / "x.duckdb", code=1).stderr)


@pytest.mark.slow
def test_huge_scores_are_refused(corpus, music):
    corpus.ingest(smf.write(music, {"x.abc": "X:1\nK:C\n" + "C" * 3_000_000, "x.krn": "**kern\n" + "4c\n" * 600_000}))
    assert statuses(corpus) == {"x.abc": "over_limit", "x.krn": "over_limit"}


def _ingest(folder):
    with Corpus(folder / "x.duckdb", jobs=2) as opened:
        return opened.ingest(folder).statuses


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="left out: tried on Linux alone")
def test_an_ingest_inside_a_pool_worker(music):
    smf.write(music, {"x.krn": kern("**kern", "*M2/4", "2c", *["!" + "x" * 999] * 500, "*-")})
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(_ingest, [music]) == {"analysed": 1}
