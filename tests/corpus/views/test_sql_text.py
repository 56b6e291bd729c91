"""The files are taken apart by pattern, so each is held to sqlglot's reading of it."""

import sqlglot
from sqlglot import exp

from chromadb_music.corpus.views import all_views
from chromadb_music.corpus.views.sql_text import every_source, parts, with_sources


def parsed(sql):
    return sqlglot.parse_one(sql, dialect="duckdb")


def test_every_file_comes_apart_as_sqlglot_reads_it():
    for view in all_views().values():
        query = parsed(view.sql)
        own = {cte.alias: cte.this for cte in query.find_all(exp.CTE)}
        tables = [table.name for table in query.find_all(exp.Table)]
        assert sorted(every_source(view.sql)) == sorted(name for name in tables if name not in own), view.name
        ctes, select = parts(view.sql)
        assert {name: parsed(text) for name, text in ctes.items()} == own, view.name
        query.set("with_", None)
        assert parsed(select) == query, view.name


def test_a_renamed_source_keeps_its_name():
    renamed = with_sources("select a.x from a join b as c using (x) join main.d using (x)", str.upper)
    assert renamed == "select a.x from A as a join B as c using (x) join main.d using (x)"
