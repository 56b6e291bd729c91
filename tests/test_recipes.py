"""Each recipe of docs/architecture.md, carried out on a copy of the package."""

import json
import os
import shutil
from pathlib import Path

import pytest
import sample
import smf
from helpers import run_process

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PACKAGES = ("cli", "corpus", "harmony", "ingest", "report", "schema", "spark", "sql")


class Copy:
    def __init__(self, folder, database):
        self.folder, self.database = folder / "chromadb_music", database
        for name in PACKAGES:
            shutil.copytree(ROOT / name, self.folder / name, ignore=shutil.ignore_patterns("__pycache__"))

    def add(self, name, text):
        smf.write(self.folder, {name: text})

    def edit(self, name, old, new, target=None):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert text.count(old) == 1
        self.add(target or name, text.replace(old, new))

    def run(self, *arguments):
        result = run_process(
            *arguments, "--db", self.database, env=os.environ | {"PYTHONPATH": str(self.folder.parent)}
        )
        assert result.returncode == 0, result.stderr
        return result

    def rows(self, sql):
        return [tuple(row.values()) for row in json.loads(self.run("query", sql, "--format", "json").stdout)]


@pytest.fixture
def package(tmp_path, sample_copy):
    return Copy(tmp_path / "next", sample_copy)


def test_a_format_a_table_a_view_and_a_section(package, music):
    package.add(
        "ingest/formats/letters.py",
        "from chromadb_music.ingest.formats.notation import QUARTER, Bar, Doubts, Tone, line_up, to_music\n"
        "def read_letters(data):\n"
        "    tones = [Tone(pitch, n * QUARTER, (n + 1) * QUARTER) for n, pitch in enumerate(data)]\n"
        "    bar = Bar('1', len(data) * QUARTER, len(data) * QUARTER, tones, [(0, len(data), 4)])\n"
        "    return to_music([line_up([(0, [bar])], Doubts())], [], Doubts())\n",
    )
    line = 'Format("letters", ("let",), _reader("letters", "read_letters"), 1),'
    package.edit("ingest/formats/table.py", 'Format("abc"', f'{line} Format("abc"')
    package.add(
        "schema/migrations/099_ranges.sql",
        "-- A piece's highest note.\ncreate table tops (\n    -- The piece.\n    piece_id integer,\n"
        "    -- Its pitch.\n    pitch integer\n);\n",
    )
    filler = '"tops": lambda music: [(int(music.notes[2].max()),)],'
    package.edit("ingest/reading/arrow_tables.py", '"bars": lambda', f'{filler} "bars": lambda')
    # Laid out as no formatter of ours would.
    package.add(
        "sql/v1/13_groups/highest.sql",
        "-- The top note.\n--\n-- pitch: Its pitch.\nWITH t AS (SELECT pitch FROM tops"
        " JOIN piece_stats USING (piece_id)) SELECT MAX(pitch) AS pitch FROM t;",
    )
    section = '"highest": lambda source: Table("Highest", [], source.rows("from highest")),'
    package.edit("report/sections/registry.py", '"tags": groups.tags,', f'"tags": groups.tags, {section}')

    smf.write(music, {"New/a.let": "<@C", "New/b.let": "<@["})
    assert "older reader" not in package.run("ingest", music).stderr
    assert package.rows("select types from composer_stats where composer = 'New'") == [(3,)]
    assert json.loads(package.run("report", "highest", "--format", "json").stdout) == [{"pitch": 91}]
    (music / "New/b.let").unlink()
    package.run("ingest", music, "--prune")
    assert package.rows("select pitch from tops") == [(67,)]


def test_a_setting(package):
    package.add(
        "schema/migrations/099_lowest.sql",
        "-- Notes under this pitch are ignored.\nalter table settings add column lowest_pitch bigint default 0;\n",
    )
    package.edit(
        "sql/v1/02_framing/_note_shares.sql",
        "where notes.duration_ticks > 0",
        "where notes.duration_ticks > 0 and notes.pitch >= (select lowest_pitch from settings)",
    )
    state = "select (select count(*) from composer_stats), (select bool_or(stale) from robustness)"
    package.run("config")
    assert package.rows(state) == [(len(sample.POOLED), False)]
    package.run("config", "lowest_pitch=127")
    assert package.rows(state) == [(0, True)]


def test_a_later_version_of_any_step_or_formula_changes_the_results(package):
    counts = "select codeword, count(*) from {}.codewords group by 1 order by 1"
    entropy = "select round(sum(entropy), 6) from {}.composer_stats"
    before, ((bits,),) = package.rows(counts.format("v1")), package.rows(entropy.format("v1"))
    for name, old, new, version in (
        ("00_basics/_entropy.sql", "as log2(tokens) -", "as 1 + log2(tokens) -", "v2"),
        ("02_framing/_note_shares.sql", "pitch % 12", "pitch % 1", "v3"),
    ):
        package.edit(f"sql/v1/{name}", old, new, f"sql/{version}/{name}")
    package.run("config")
    assert package.rows(counts.format("v1")) == package.rows(counts.format("v2")) == before
    assert package.rows(entropy.format("v2")) == [(pytest.approx(bits + len(sample.POOLED)),)]
    assert {codeword for codeword, _ in package.rows(counts.format("v3"))} <= {0, 2048}
    assert package.rows("select bool_and(stale) from robustness") == [(True,)]


def test_a_quality_and_a_spelling(package, music, tmp_path):
    row = "16,augmented seventh,C E G# Bb,upper,+,+7|+65|+43|+42,7#5,,,false"
    package.edit("schema/reference/qualities.csv", ",alone,", f"{row}\n,alone,")
    package.edit("harmony/symbols.py", "ABC: Spellings = {", 'ABC: Spellings = {"d$": "dim",')
    tune = 'X:1\nM:2/4\nL:1/4\nK:C\n"C"CE|"F"FA|"Bd"Bd|"G+7/B"GB|"C"cG|"C"EC|\n'
    package.run("ingest", smf.write(music, {"New/a.abc": tune}))
    package.run("config", "chords_from=labels")
    assert package.rows("select chord_name, numeral from chord_spans where analyst is not null order by ordinal")[
        2:4
    ] == [*[("B diminished", "vii°"), ("G augmented seventh", "V+65")]]
    for search in ("V+65 I", "G7#5 C"):
        (hit,) = json.loads(package.run("find", search, "--format", "json", "--where", "composer=New").stdout)
        assert hit["bar"] == "4"
    package.run("export", tmp_path / "out", "--format", "romantext", "--where", "composer=New")
    assert "m4 V+65" in (tmp_path / "out/New/a.rntxt").read_text(encoding="utf-8")
