"""Other programs, with none of our code, attach the file."""

import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import sample
from helpers import UNUSUAL_SETTINGS, differing, in_order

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
# Between them these read every cache, and so call all that only the plain views have.
PLAIN_TOO = ["composer_cautions", "composer_modulation", "chords", "tokens", "chromas"]
# Each reads a JSON list of statements and prints how many rows each gives.
PYTHON = """
import duckdb, json, sys
client = duckdb.connect()
client.execute("set enable_progress_bar = false")
print(json.dumps([len(client.sql(sql){fetch}) if sql.startswith("select") else client.execute(sql) and 0
                  for sql in json.load(sys.stdin)]))
assert "chromadb_music" not in sys.modules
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
def expected(varied_database, sample_database, plain_answers):
    """Statements with the number of rows that each must give: every table, every quick view, and some plain ones."""
    sizes = {f"attach '{varied_database}' as \"any name\" (read_only)": 0}
    sizes[f"attach '{sample_database}' as fresh (read_only)"] = 0
    with Corpus(varied_database, read_only=True) as corpus:
        for (name,) in corpus.query("select table_name from information_schema.tables where table_schema = 'main'"):
            schema = "quick" if name in plain_answers else "main"
            rows = plain_answers.get(name) or corpus.query(f"from {name}")
            sizes[f'select * from "any name".{schema}.{name}'] = len(rows)
        alpha = corpus.rows("from heaps_fit where level = 'composers'")[0]["alpha"]
    sizes[f'select * from "any name".v1.heaps_fit where abs(alpha - {alpha}) < 1e-12'] = 1
    sizes['select * from "any name".main.chords'] = len(plain_answers["chords"])
    sizes[f"select * from ({UNCOMMENTED}) where n = 0"] = 1
    sizes["select * from fresh.main.robustness where not stale"] = 4
    return sizes


@pytest.mark.parametrize("fetch", [".fetchall()", ".df()", ".pl()"], ids=["duckdb", "pandas", "polars"])
def test_python_clients(expected, fetch):
    sizes = output([sys.executable, "-c", PYTHON.format(fetch=fetch)], input=json.dumps(list(expected)))
    assert dict(zip(expected, json.loads(sizes), strict=True)) == expected


def test_duckdb_1_4(clients, expected, varied_database, sample_database, plain_answers, tmp_path):
    """It gives every view's very rows, under unusual settings, and runs the models where nothing is cached."""
    old = {"env": os.environ | {"PYTHONPATH": str(clients / "duckdb-1.4")}}
    sizes = output([sys.executable, "-c", PYTHON.format(fetch=".fetchall()")], input=json.dumps(list(expected)), **old)
    assert dict(zip(expected, json.loads(sizes), strict=True)) == expected
    script = f"""
import duckdb, pickle
assert duckdb.__version__.startswith("1.4")
client = duckdb.connect()
client.execute("attach '{varied_database}' as music (read_only); attach '{sample_database}' as uncached (read_only)")
client.execute("{UNUSUAL_SETTINGS}; set default_collation = 'nocase.noaccent'")
client.execute("create table own as select piece_id, composer as name from music.pieces")
queries = {{name: f"from music.quick.{{name}}" for name in {list(plain_answers)}}}
queries |= {{f"main.{{name}}": f"from music.{{name}}" for name in {PLAIN_TOO}}}
queries["groups"] = "select name, tokens from music.quick.richness_by('own', database := 'music')"
queries["modelled"] = "select count(*) from uncached.chords"
pickle.dump({{name: client.execute(sql).fetchall() for name, sql in queries.items()}}, open("rows", "wb"))
"""
    output([sys.executable, "-c", script], cwd=tmp_path, **old)
    found = pickle.loads((tmp_path / "rows").read_bytes())
    assert found.pop("modelled") == [(sum(map(len, sample.POOLED.values())),)]
    assert dict(found.pop("groups")) == {row[0]: row[2] for row in plain_answers["composer_richness"]}
    right = plain_answers | {f"main.{name}": plain_answers[name] for name in PLAIN_TOO}
    assert differing({name: in_order(rows) for name, rows in found.items()}, right) == []


def test_node(clients, expected):
    sizes = output(["node", "--input-type=module", "-e", NODE], input=json.dumps(list(expected)), cwd=clients)
    assert dict(zip(expected, json.loads(sizes), strict=True)) == expected


def test_command_line(expected):
    attach, queries = ";".join(list(expected)[:2]), list(expected)[2:]
    script = "".join(f"select count(*) from ({query}) as rows where hash(rows) is not null;\n" for query in queries)
    sizes = output([BIN / "duckdb", "-bail", "-csv", "-noheader"], input=f"{attach};\n{script}")
    assert list(map(int, sizes.split())) == [expected[query] for query in queries]


def test_ibis(varied_database, plain_answers):
    import ibis

    client = ibis.duckdb.connect()
    client.attach(varied_database, name="other", read_only=True)
    for schema, name in (*(("quick", name) for name in plain_answers), ("v1", "composer_stats"), ("v1", "chords")):
        assert len(client.table(name, database=("other", schema)).execute()) == len(plain_answers[name])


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


def test_the_documented_sql(sample_database):
    blocks = re.findall(r"(?s)```sql\n(.*?)```", ATTACHING)
    assert len(blocks) == 3
    for block in blocks:
        with duckdb.connect(str(sample_database), read_only=True) as client:
            assert len(client.execute(block.partition("reset variable")[0]).fetchall()) > 1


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
