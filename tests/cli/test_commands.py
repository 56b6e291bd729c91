import csv
import io
import json
import re
from collections import Counter
from importlib.metadata import version

import mido
import pyarrow.parquet
import pytest
import sample
import smf
import sqlglot
from helpers import codewords, one_line, run, run_process
from rich.cells import cell_len

from chromadb_music.report.sections.registry import SECTIONS


@pytest.fixture
def cli(sample_database):
    return lambda *arguments, **options: run(*arguments, "--db", sample_database, **options)


def test_version_and_a_light_help():
    assert run("--version").stdout == f"chromadb {version('chromadb-music')}\n"
    imported = run_process("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imported
    assert not re.search(r"\b(duckdb|numpy|pyarrow|sqlglot|matplotlib)\b", imported)


@pytest.mark.slow
def test_the_ingest_summary_gives_a_command_that_works(tmp_path, music):
    smf.write(music, {"Scarlatti/a.mid": smf.of_codewords(meters=()), "Scarlatti/b.mid": b""})
    environment = {"CHROMADB_DB": str(tmp_path / "x.duckdb")}
    summary = run("ingest", music, env=environment).stdout
    assert "1 no_time_signature" in summary
    assert "Domenico Scarlatti (1 of 2 files have none)" in one_line(summary)
    run(*re.search(r"(?m)^ +chromadb (config .*)$", summary)[1].split(), env=environment)
    assert "1 analysed" in run("ingest", music, env=environment).stdout


@pytest.mark.slow
def test_the_whole_report_fits_80_columns_and_keeps_names_as_text(cli):
    text = cli("report", "all").stdout
    assert max(cell_len(line) for line in text.splitlines() if not line.startswith("  chromadb")) <= 80
    assert "[red]broken.mid" in text
    assert "<script>" not in cli("report", "all", "--format", "markdown").stdout
    assert all(name in run("report", "--help").stdout for name in SECTIONS)


@pytest.mark.slow
def test_many_composers_are_abridged_and_the_short_ones_pointed_out(tmp_path, music):
    files = {
        f"{'Long name ' * 6}\x1b[2J{n}/x.mid": smf.of_codewords([*range(1, n % 9 + 2)] * (n + 1)) for n in range(60)
    }
    files |= {f"Long{n}/x.mid": smf.of_notes([(60, 0, 3000 + n)], ppq=1) for n in range(3)}
    run("ingest", smf.write(music, files), "--db", tmp_path / "x.duckdb")
    text = run("report", "--db", tmp_path / "x.duckdb").stdout
    assert "24 of 63 composers" in text
    assert "min_composer_tokens=3000" in text
    assert "\x1b" not in text
    assert max(len(line) for line in text.splitlines() if not line.startswith("  chromadb")) <= 80


@pytest.mark.slow
def test_machine_formats(cli):
    assert list(json.loads(cli("report", "all", "--format", "json").stdout)) == [
        name
        for name in SECTIONS
        if name not in ("progressions", "methods", "fifths", "analyses", "agreement", "cadences")
    ]
    lengths = {name: len(words) for name, words in sample.POOLED.items()}
    assert {
        row["composer"]: row["tokens"] for row in json.loads(cli("report", "richness", "--format", "json").stdout)
    } == lengths
    rows = csv.DictReader(io.StringIO(cli("report", "richness", "--format", "csv").stdout))
    assert {row["composer"]: int(row["tokens"]) for row in rows} == {
        name.replace("=", "'="): n for name, n in lengths.items()
    }


@pytest.mark.slow
def test_query(cli, tmp_path):
    sql = "select 1 as a, 2 as a, -1.5 as b, 'nan'::double as c, [date '2020-01-02'] as d, sum(1) as e"
    assert json.loads(cli("query", sql, "--format", "json").stdout) == [
        {"a": 1, "a_": 2, "b": -1.5, "c": None, "d": ["2020-01-02"], "e": 1}
    ]
    assert json.loads(cli("query", "-", "--format", "json", input="select 1 where false").stdout) == []
    assert "123456789012345678" in cli("query", "select " + ", ".join(["123456789012345678"] * 9)).stdout
    assert "first 1,000 rows" in cli("query", "from range(1001)").stderr
    cli("query", "from notes", "--output", tmp_path / "n.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "n.parquet").num_rows > 1000


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["query", "select nope from pieces"], 1, "nope"),
        (["query", "selec"], 1, "syntax error"),
        (["query", "delete from notes"], 1, "read-only"),
        (
            ["query", "select if(range < 999999, 1, error('late')) from range(1000000)", "--format", "csv"],
            1,
            "late",
        ),
        (["query", "select 1", "--format", "parquet"], 2, "--output"),
        (["report", "nope"], 2, "no section"),
        (["report", "--memory-limit", "lots"], 2, "not a size"),
        (["views", "nope"], 2, "no view"),
        (["views", "--dialect", "nope"], 2, "nope"),
        (["views", "--lineage", "trends.nope"], 2, "no column"),
        (["show", "piece 0"], 1, "12 pieces match"),
        (["show", "nope"], 1, "No composer or piece"),
        (["config", "threshold"], 2, "NAME=VALUE"),
        (["ingest"], 2, "Give a PATH"),
        (["robustness", "--frames", "one"], 2, "list of numbers"),
    ],
)
def test_mistakes_get_a_message(cli, arguments, code, message):
    assert message in cli(*arguments, code=code).stderr


@pytest.mark.slow
def test_output_never_replaces_the_database_or_a_good_file(cli, sample_database, tmp_path):
    for arguments in (
        ["query", "select 1", "--output"],
        ["report", "--html"],
        ["show", "Anonymous/piece 0.mid", "--midi"],
    ):
        assert "Choose another file" in cli(*arguments, sample_database, code=1).stderr
    smf.write(tmp_path, {"old.csv": "kept"})
    cli("query", "select nope", "--output", tmp_path / "old.csv", code=1)
    assert (tmp_path / "old.csv").read_text() == "kept"


@pytest.mark.slow
def test_views(cli):
    assert "composer_richness" in run("views").stdout
    shown = cli("views", "piece_stats").stdout
    assert all(part in shown for part in ("BIGINT", "Depends on: _analysed", "inner join pieces"))
    assert "notes.start_tick" in run("views", "--lineage", "chromas.beats").stdout
    assert "composers.birth, composers.death." in one_line(run("views", "--lineage", "composer_richness.year").stdout)
    assert "notes.*" in run("views", "--lineage", "piece_stats.tokens").stdout
    names = [
        statement.this.name for statement in sqlglot.parse(run("views", "--dialect", "spark").stdout, dialect="spark")
    ]
    assert names.index("_frames") < names.index("heaps_fit") < names.index("trends")


@pytest.mark.slow
def test_every_column_has_a_lineage():
    from chromadb_music.report.terminal.lineage import trace
    from chromadb_music.report.terminal.view_reference import public_views

    constants = {column for view in public_views() for column in view.columns if not trace(view.name, column).sources}
    assert constants <= {"level", "source", "measure", "kind", "scope"}


@pytest.mark.slow
def test_show_a_composer_on_one_screen(cli):
    text = cli("show", "ravel").stdout
    assert "Maurice Ravel (1875–1937)" in text
    assert f"L = 150, V = {len(set(sample.POOLED['Maurice Ravel']))}" in text
    assert len(text.partition("commonest progressions")[0].strip().splitlines()) <= 24


@pytest.mark.slow
def test_the_midi_of_a_piece_holds_its_codewords(cli, corpus, music):
    cli("show", "Anonymous/piece 0.mid", "--midi", music / "heard.mid", "--figure", music / "x.svg")
    assert mido.MidiFile(music / "heard.mid").length > 0
    assert b"<svg" in (music / "x.svg").read_bytes()
    corpus.ingest(music)
    assert codewords(corpus) == {"heard.mid": sample.PIECES["Anonymous", "piece 0.mid"]}


@pytest.mark.slow
def test_export(cli, tmp_path):
    def read(folder, name):
        with (tmp_path / folder / name).open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    cli("export", tmp_path / "all")
    files = {file.stem for file in (tmp_path / "all").iterdir()}
    assert {"notes", "settings", "trends", "piece_stats"} <= files
    assert not files & {"tokens", "_roots"}
    assert pyarrow.parquet.read_table(tmp_path / "all" / "composer_stats.parquet").num_rows == 12
    for kind, guard in (("csv", "'"), ("plain-csv", "")):
        cli("export", tmp_path / kind, "pieces", "codeword_names", "composer_richness", "--format", kind)
        assert read(kind, "codeword_names.csv")[132]["bits"] == f"{guard}000010000100"
        assert f"{guard}=2+2" in [row["title"] for row in read(kind, "pieces.csv")]
        assert min(float(row["richness"]) for row in read(kind, "composer_richness.csv")) < 0
    assert (tmp_path / "csv" / "pieces.csv").read_bytes().startswith(b"\xef\xbb\xbfpiece_id,")
    assert "no table or view" in cli("export", tmp_path / "x", "nope", code=2).stderr


@pytest.mark.slow
def test_export_for_the_papers_scripts(cli, tmp_path):
    cli("export", tmp_path, "--format", "chromagramer")
    ending = "_transposed_1-00_0-1000.txt"
    authors = [line.split(" ") for line in (tmp_path / f"LV_authors{ending}").read_text().splitlines()]
    bach = sample.POOLED["Johann Sebastian Bach"]
    assert ["bach-js", str(len(bach)), str(len(set(bach)))] in authors
    assert all((tmp_path / "zipf_authors" / f"zipf_{name}{ending}").exists() for name, _, _ in authors)
    assert len((tmp_path / f"LV_pieces{ending}").read_text().splitlines()) == len(sample.PIECES)
    order = sorted(((count, word) for word, count in Counter(bach).items()), reverse=True)
    assert (tmp_path / "zipf_authors" / f"zipf_bach-js{ending}").read_text() == "".join(
        f"{w:012b} {n}\n" for n, w in order
    )
