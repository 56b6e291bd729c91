"""Other programs, with none of our code, attach the file."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from chromadb_music.corpus import Corpus

pytestmark = pytest.mark.usefixtures("clients")

BIN = Path(sys.executable).parent
ATTACHING = (Path(__file__).parents[3] / "docs" / "attaching.md").read_text(encoding="utf-8")
UNCOMMENTED = (
    "select count(*)::int as n from (select database_name, internal, comment from duckdb_tables() union all "
    "select database_name, internal, comment from duckdb_views() union all "
    "select database_name, internal, comment from duckdb_columns()) "
    "where database_name = 'any name' and not internal and comment is null"
)
# Each reads a JSON list of statements and prints how many rows each gives.
PYTHON = """
import duckdb, json, sys
client = duckdb.connect()
client.execute("set enable_progress_bar = false")
print(json.dumps([len(client.sql(sql){fetch}) if sql.startswith("select") else client.execute(sql) and 0
                  for sql in json.load(sys.stdin)]))
assert duckdb.__version__.startswith("{version}") and "chromadb_music" not in sys.modules
"""
NODE = """
import { DuckDBInstance } from "@duckdb/node-api";
import { readFileSync } from "node:fs";
const client = await (await DuckDBInstance.create()).connect();
const sizes = [];
for (const sql of JSON.parse(readFileSync(0, "utf8")))
  sizes.push((await client.runAndReadAll(sql)).getRowsJson().length);
console.log(JSON.stringify(sizes));
"""


def output(command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="session")
def expected(sample_database):
    """Statements with the number of rows that each must give. Ibis reads every view under v1 too."""
    sizes = {f"attach '{sample_database}' as \"any name\" (read_only)": 0}
    with Corpus(sample_database, read_only=True) as corpus:
        for (name,) in corpus.query("select table_name from information_schema.tables where table_schema = 'main'"):
            sizes[f'select * from "any name".main.{name}'] = len(corpus.query(f"from {name}"))
        alpha = corpus.rows("from heaps_fit where level = 'composers'")[0]["alpha"]
    sizes[f'select * from "any name".v1.heaps_fit where abs(alpha - {alpha}) < 1e-12'] = 1
    sizes['select * from "any name".main.robustness where not stale'] = 4
    sizes[f"select * from ({UNCOMMENTED}) where n = 0"] = 1
    return sizes


@pytest.mark.parametrize(
    ("version", "fetch"), [("1.4", ".fetchall()"), ("", ".fetchall()"), ("", ".df()"), ("", ".pl()")],
    ids=["duckdb-1.4", "duckdb", "pandas", "polars"],
)  # fmt: skip
def test_python_clients(clients, expected, version, fetch):
    path = {"PYTHONPATH": str(clients / f"duckdb-{version}")} if version else {}
    script = PYTHON.format(fetch=fetch, version=version)
    sizes = output([sys.executable, "-c", script], input=json.dumps(list(expected)), env=os.environ | path)
    assert dict(zip(expected, json.loads(sizes), strict=True)) == expected


def test_node(clients, expected):
    sizes = output(["node", "--input-type=module", "-e", NODE], input=json.dumps(list(expected)), cwd=clients)
    assert dict(zip(expected, json.loads(sizes), strict=True)) == expected


def test_command_line(expected):
    attach, *queries = expected
    script = "".join(f"select count(*) from ({query}) as rows where hash(rows) is not null;\n" for query in queries)
    sizes = output([BIN / "duckdb", "-bail", "-csv", "-noheader"], input=f"{attach};\n{script}")
    assert list(map(int, sizes.split())) == [expected[query] for query in queries]


def test_ibis(sample_corpus):
    import ibis

    client = ibis.duckdb.connect()
    client.attach(sample_corpus.path, name="other", read_only=True)
    for (name,) in sample_corpus.query("select name from view_catalog"):
        assert len(client.table(name, database=("other", "v1")).execute()) == len(sample_corpus.query(f"from {name}"))


def test_an_older_client_can_change_a_setting(clients, sample_copy):

    script = f"""
import duckdb
client = duckdb.connect(r'{sample_copy}')
client.execute('set enable_progress_bar = false; update settings set frame_beats = 2')
print(client.execute('select tokens from corpus_summary').fetchall()[0][0])
"""
    live = output([sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": str(clients / "duckdb-1.4")})
    with Corpus(sample_copy) as corpus:
        corpus.configure()
        assert corpus.settings["frame_beats"] == 2
        assert corpus.rows("select tokens from corpus_summary") == [{"tokens": int(live)}]


SNIPPETS = re.findall(r"(?s)```(python|js|sh)\n(.*?)```", ATTACHING.split("## Untested")[0])


@pytest.mark.parametrize(("language", "code"), SNIPPETS, ids=[f"{n}-{kind}" for n, (kind, _) in enumerate(SNIPPETS)])
def test_the_documented_snippets(clients, sample_database, tmp_path, language, code):
    shutil.copy(sample_database, tmp_path / "corpus.duckdb")
    (tmp_path / "node_modules").symlink_to(clients / "node_modules")
    runner = {
        "python": [sys.executable, "-c"],
        "js": ["node", "--input-type=module", "-e"],
        "sh": ["sh", "-c"],
    }
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    assert "Bach" in output([*runner[language], code], cwd=tmp_path, env=environment)
