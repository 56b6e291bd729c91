import json
import re
from pathlib import Path

import duckdb
import pytest
import reference
import sample
import smf
from helpers import mapping, run

from chromadb_music.corpus import fit_counts


@pytest.mark.parametrize("pattern", ["zipf_authors", "LV_authors_*", "."])
@pytest.mark.slow
def test_our_export_gives_our_results(sample_corpus, tmp_path, pattern):
    sample_corpus.export(tmp_path, format="chromagramer")
    fitted = fit_counts(tmp_path if pattern == "." else next(tmp_path.glob(pattern)))
    ours = mapping(sample_corpus, "select (tokens, types)::varchar, richness from composer_richness")
    assert {f"({row[3]}, {row[4]})": row[5] for row in fitted.richness} == pytest.approx(ours, abs=1e-9)
    trends = mapping(sample_corpus, "select metric, slope_per_century from trends")
    if pattern.startswith("LV"):
        trends |= {"entropy": None, "filling": None}
    assert {row[0]: row[2] for row in fitted.trends} == pytest.approx(trends, abs=1e-9)


@pytest.mark.slow
def test_a_file_of_pieces_gives_the_fit_for_pieces(sample_corpus, tmp_path):
    sample_corpus.export(tmp_path, format="chromagramer")
    (ours,) = sample_corpus.query("from heaps_fit where level = 'pieces'")
    assert list(fit_counts(next(tmp_path.glob("LV_pieces_*"))).fits) == [pytest.approx(ours)]


def test_the_papers_sizes_give_its_richness(corpus, tmp_path):
    paper = list(
        corpus.query(
            "select folder, tokens, types, richness from published_composers where types is not null and "
            "tokens is not null"
        )
    )
    smf.write(
        tmp_path,
        {"t.csv": "name,tokens,types\n" + "".join(f"{name},{length},{types}\n" for name, length, types, _ in paper)},
    )
    answer = json.loads(run("fit", tmp_path / "t.csv", "--format", "json").stdout)
    found = {row["name"]: row for row in answer["richness"]}
    printed = {name: richness for name, *_, richness in paper if richness is not None}
    assert (list(answer), len(printed), found["bach-js"]["year"]) == (["fits", "richness", "trends"], 16, 1727.5)
    assert {name: found[name]["published_richness"] for name in printed} == pytest.approx(printed, abs=1.5e-3)


def test_the_cookbooks_word_counts(tmp_path, monkeypatch):
    texts = {
        f"text{n}": ["nan", "null", "été", *(f"{word:b}".translate(str.maketrans("01", "ab")) for word in words)]
        for n, words in enumerate(sample.POOLED.values())
    }
    smf.write(tmp_path, {f"texts/{name}.txt": ", ".join(words).title() for name, words in texts.items()})
    monkeypatch.chdir(tmp_path)
    (query,) = re.findall(
        r'(?s)duckdb -c "(.*?)"\n', (Path(__file__).parents[2] / "docs" / "cookbook.md").read_text(encoding="utf-8")
    )
    with duckdb.connect() as bare:
        bare.execute(query)
    assert {row[0]: (row[3], row[4], *row[7:]) for row in fit_counts("words.csv").richness} == {
        name: (len(words), len(set(words)), pytest.approx(reference.entropy(words)), None)
        for name, words in texts.items()
    }


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.csv", "name,tokens,types\na,5,2\nb,5,6\n", "line 3: 'b' cannot have 6 types in 5 tokens"),
        ("t.csv", "name,token,count\na,x,-1\n", "line 2: count is '-1'"),
        ("t.csv", "name;tokens;types\na;1.234;2\n", "line 2: tokens is '1.234'"),
        ("t.csv", "name,tokens,types\na,5,2\na,6,2\n", "line 3: 'a' is also in line 2"),
        ("t.csv", "name,token,count\na,x,1\na,x,2\n", "line 3: 'a' with 'x' is also in line 2"),
        ("t.csv", "name,tokens,types\na,5,2\nTotal,5,2\n", "line 3: 'Total' looks like a sum"),
        ("t.csv", "name,size\na,5\n", "found no header line"),
        ("LV_authors.txt", "a 5 2\nb 5\n", "line 2: expected name, tokens, types"),
    ],
)
def test_bad_counts_are_named_with_their_line(tmp_path, name, text, message):
    assert message in run("fit", smf.write(tmp_path, {name: text}) / name, code=1).stderr
