"""An ingest holds only a page of its files and pieces at a time."""

import tracemalloc

import pytest
import smf
from helpers import piece, zipped

from chromadb_music.corpus import Corpus


def use_pages(monkeypatch, rows):
    monkeypatch.setattr("chromadb_music.corpus.database.statements.PAGE_ROWS", rows)
    monkeypatch.setattr("chromadb_music.corpus.loading.moves._MOVES_AT_ONCE", rows)


@pytest.mark.slow
def test_names_and_moves_reach_across_pages(corpus, music, monkeypatch):
    def tune(composer):
        return f"X:1\nC:{composer}\nM:2/4\nK:C\nC4|\n"

    use_pages(monkeypatch, 2)
    files = {f"Shared/{n}.abc": tune(name) for n, name in enumerate(["A. Quill", "A. Quill", "Ann Quill", "Bo Reed"])}
    files["all.zip"] = zipped({f"top/{name}/x.mid": piece(0) for name in ("Abc", "Bcd", "Cde", "Ravel")})
    files |= {f"Liszt/{n}.mid": piece(n) for n in range(5)}
    files["m.csv"] = "path,year\nLiszt,1850\nLiszt/4.mid,1860\n"
    corpus.ingest(smf.write(music, files), metadata=music / "m.csv")
    named = "select composer, year from pieces order by path"
    right = [("Franz Liszt", year) for year in (1850, 1850, 1850, 1850, 1860)]
    right += [(name, None) for name in (*["Ann Quill"] * 3, "Bo Reed", "Abc", "Bcd", "Cde", "Maurice Ravel")]
    assert list(corpus.query(named)) == right
    summary = corpus.ingest(music.rename(music.with_name("moved")))
    assert (summary.moved, summary.added, list(corpus.query(named))) == (13, 0, right)


@pytest.mark.slow
def test_python_holds_under_a_kilobyte_for_each_file(tmp_path, monkeypatch):
    def peak(files):
        music = smf.write(tmp_path / f"{files}", {f"C{n % 20}/{n}.mid": piece(n % 4000) for n in range(files)})
        with Corpus(tmp_path / f"{files}.duckdb", jobs=1) as corpus:
            tracemalloc.start()
            try:
                assert (corpus.ingest(music).added, corpus.ingest(music).unchanged) == (files, files)
                return tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

    use_pages(monkeypatch, 200)
    monkeypatch.setattr("chromadb_music.corpus.loading.batches._BATCH_ENTRIES", 200)
    peak(1)  # the imports
    growth = (peak(5000) - peak(1000)) / 4000
    print(f"{growth:.0f} bytes a file")
    assert growth < 1000
