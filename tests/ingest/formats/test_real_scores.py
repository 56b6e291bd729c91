"""The readers against independent ones, on public corpora that are not part of the repository."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from helpers import mapping, run, statuses

from chromadb_music.corpus import Corpus


def table(file):
    csv.field_size_limit(10**7)
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_score_cases(corpus, reference_files):
    cases = table(reference_files / "score-cases" / "expected.csv")
    corpus.ingest(reference_files / "score-cases")
    heard = mapping(
        corpus,
        "select path, string_agg(coalesce(nullif(note_names, ''), '.'), ' ' order by frame) from codewords "
        "join codeword_names using (codeword) join pieces using (piece_id) group by 1",
    )
    assert statuses(corpus) == {case["file"]: case["status"] for case in cases}
    assert heard == {case["file"]: case["codewords"] for case in cases if case["codewords"]}


def test_awkward_books_and_meter(corpus, reference_files):
    corpus.ingest(reference_files / "awkward-input")
    lengths = (
        "select list(tokens order by status.path) from piece_status as status join piece_stats on "
        "piece_stats.piece_id = coalesce(duplicate_of, status.piece_id)"
    )
    assert list(corpus.query(lengths)) == [([8, 12, 6] * 3 + [8],)]


def test_open_scores(open_scores):
    folder, database = open_scores
    with Corpus(database, read_only=True) as corpus:
        assert corpus.rows("from pieces where refusal is not null and format <> 'musescore'") == []
        heard = mapping(
            corpus,
            """
            with placed as (
                select path, pitch, ppq, start_tick - min(start_tick) over piece as onset,
                    onset + duration_ticks as ending
                from notes join pieces using (piece_id) where channel <> 9 window piece as (partition by piece_id)
            ),
            shares as (select *, unnest(generate_series(onset // ppq, (ending - 1) // ppq)) as quarter from placed),
            sets as (select path, quarter, bit_or(2048 >> (pitch % 12)) as bits from shares group by all)
            select path, list([quarter, bits] order by quarter) from sets group by path
            """,
        )
    rows = table(folder / "expected.csv")
    assert len(rows) == 1913
    for row in rows:
        expected = [[quarter, int(bits, 16)] for quarter, bits in enumerate(row["sets"].split()) if int(bits, 16)]
        assert heard[row["path"]] == expected, row["path"]


def test_annotated_scores(annotated_scores):
    folder, database = annotated_scores
    with Corpus(database, read_only=True) as corpus:
        found = mapping(corpus, "select path, tokens, types from piece_stats")
    rows = table(folder / "pieces.csv")
    differing = [
        row["piece"] for row in rows if found[row["piece"] + ".mscx"] != (int(row["tokens"]), int(row["types"]))
    ]
    # Four have a staff in a meter of its own, three a warning of the next meter, and two muted notes or tremolos.
    assert (len(rows), len(differing)) == (654, 9)


RECIPES = re.findall(
    r"`chromadb (ingest [^`]*)`", (Path(__file__).parents[3] / "docs" / "scores.md").read_text(encoding="utf-8")
)
MAIN_COMPOSERS = {
    "bach-370-chorales": "Johann Sebastian Bach",
    "beethoven-piano-sonatas": "Ludwig van Beethoven",
    "chopin-mazurkas": "Frédéric Chopin",
    "joplin": "Scott Joplin",
    "Jos": "Josquin des Prez",
    "Lieder": "Johannes Brahms",
    "StringQuartets": "Ludwig van Beethoven",
    "When-in-Rome": "Ludwig van Beethoven",
}
BY_COLLECTION = (
    "select collection, mode(composer), avg((birth + death is not null)::int) >= 0.85 from pieces join composers "
    "using (composer) group by 1"
)


def test_the_corpora_together_have_their_composers_and_dates(open_scores):
    with Corpus(open_scores[1], read_only=True) as corpus:
        assert mapping(corpus, BY_COLLECTION) == {name: (composer, True) for name, composer in MAIN_COMPOSERS.items()}


@pytest.mark.parametrize("name", MAIN_COMPOSERS)
def test_the_recipe_for_each_corpus(open_scores, tmp_path, monkeypatch, name):
    (recipe,) = (words for words in map(str.split, RECIPES) if words[1].split("/")[0] == name)
    monkeypatch.chdir(open_scores[0])
    run(*recipe, "--db", tmp_path / "x.duckdb")
    with Corpus(tmp_path / "x.duckdb", read_only=True) as corpus:
        assert mapping(corpus, BY_COLLECTION) == {name: (MAIN_COMPOSERS[name], True)}
        assert bool(corpus.rows("from group_stats where tag = 'gender'")) == ("--composers" in recipe)


def test_the_recipe_for_the_dcml(annotated_scores, tmp_path, monkeypatch):
    folder = annotated_scores[0]
    (recipe,) = (words for words in map(str.split, RECIPES) if words[1] == "corelli/MS3")
    shutil.copytree(folder / "scores/Arcangelo Corelli/corelli", tmp_path / "corelli/MS3")
    shutil.copy(folder / "tables/corelli.metadata.tsv", tmp_path / "corelli/metadata.tsv")
    monkeypatch.chdir(tmp_path)
    assert "applied 149 of 149 rows" in run(*recipe).stderr
    with Corpus(shutil.copy(annotated_scores[1], tmp_path)) as corpus:
        corpus.ingest(metadata=sorted((folder / "tables").iterdir()))
        found = mapping(corpus, "select path, composer, year, year_from from pieces")
    assert found == {
        f"{row['piece']}.mscx": (row["composer"], int(row["year"]), "metadata") for row in table(folder / "pieces.csv")
    }
