"""Ingesting again."""

import itertools
import os
import shutil

import pytest
import smf
from helpers import codewords, composers, mapping, piece, statuses, zipped

from chromadb_music.corpus import Corpus

FILES = {"Bach/a.mid": piece(1), "Bach/works/b.mid": piece(2), "Nobody/works/c.mid": piece(3)}


def counts(summary):
    names = ("added", "changed", "unchanged", "moved", "removed", "missing")
    return {name: getattr(summary, name) for name in names if getattr(summary, name)}


def test_unchanged_changed_and_vanished(corpus, music):
    assert counts(corpus.ingest(smf.write(music, FILES))) == {"added": 3}
    ids = mapping(corpus, "select path, piece_id from pieces")
    (music / "Bach/a.mid").touch()
    assert counts(corpus.ingest(music)) == {"unchanged": 3}
    assert mapping(corpus, "select path, piece_id from pieces") == ids

    before = (music / "Bach/a.mid").stat()
    smf.write(music, {"Bach/a.mid": piece(0)})  # as long as before, and with its time put back
    os.utime(music / "Bach/a.mid", ns=(before.st_atime_ns, before.st_mtime_ns))
    (music / "Nobody/works/c.mid").unlink()
    assert counts(corpus.ingest(music)) == {"changed": 1, "unchanged": 1, "missing": 1}
    assert codewords(corpus) == {
        "Bach/a.mid": [1, 2192],
        "Bach/works/b.mid": [3, 2192],
        "Nobody/works/c.mid": [4, 2192],
    }
    assert counts(corpus.ingest(music / "Bach", prune=True)) == {"unchanged": 2}
    assert counts(corpus.ingest(music, prune=True)) == {"unchanged": 2, "removed": 1}
    assert list(corpus.query("select count(*), count(distinct piece_id) from notes")) == [(9, 2)]
    assert list(corpus.query("select composer from composers")) == [("Johann Sebastian Bach",)]


@pytest.mark.slow
def test_a_file_that_comes_back_is_read_again(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, FILES))
    (music / "Nobody").rename(tmp_path / "away")
    corpus.ingest(music, prune=True)
    (tmp_path / "away").rename(music / "Nobody")
    assert counts(corpus.ingest(music)) == {"added": 1, "unchanged": 2}


@pytest.mark.slow
def test_members_that_leave_an_archive(corpus, music):
    corpus.ingest(smf.write(music, {"A/x.zip": zipped({"1.mid": piece(1), "2.mid": piece(2)})}))
    smf.write(music, {"A/x.zip": b"PK\x03\x04 damaged"})
    assert corpus.ingest(music, prune=True).statuses == {"analysed": 2, "unreadable": 1}
    smf.write(music, {"A/x.zip": zipped({"1.mid": piece(1)})})
    assert counts(corpus.ingest(music)) == {"unchanged": 1, "missing": 1}
    corpus.ingest(music, prune=True)
    assert statuses(corpus) == {"A/x.zip/1.mid": "analysed"}


@pytest.mark.slow
def test_two_folders_with_the_same_paths(corpus, tmp_path):
    first, second = (
        smf.write(tmp_path / "x", {"A/1.mid": piece(1)}),
        smf.write(tmp_path / "x2", {"A/1.mid": piece(2)}),
    )
    corpus.ingest(second)
    (second / "A/1.mid").unlink()
    corpus.ingest(first, prune=True)
    assert list(corpus.query("select composer, pieces from composer_stats")) == [("A", 2)]


@pytest.mark.slow
def test_a_moved_collection_counts_once_and_keeps_its_option(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, FILES | {"Bach/d.mid": piece(4), "Bach/e.mid": piece(5)}), composer="Someone")
    moved = music.rename(tmp_path / "moved")
    smf.write(moved, {"Bach/d.mid": piece(6)})
    (moved / "Bach/e.mid").unlink()
    assert corpus.ingest(moved).moved == 3
    assert codewords(corpus)["Bach/d.mid"] == [7, 2192]
    assert mapping(corpus, "select composer, pieces from composer_stats") == {"Someone": 5}
    assert corpus.ingest(moved, prune=True).removed == 1


@pytest.mark.slow
def test_a_renamed_composer_folder_counts_once(corpus, music):
    corpus.ingest(smf.write(music, FILES))
    (music / "Nobody").rename(music / "Haydn")
    assert counts(corpus.ingest(music)) == {"moved": 1, "unchanged": 2}
    assert set(composers(corpus).values()) == {"Johann Sebastian Bach", "Joseph Haydn"}


@pytest.mark.slow
def test_the_order_of_ingests_does_not_matter(music, tmp_path):
    smf.write(music, FILES)
    copy = shutil.copytree(music / "Bach", tmp_path / "J.S. Bach")
    outcomes = []
    for number, order in enumerate(itertools.permutations([music, music / "Nobody", copy])):
        with Corpus(tmp_path / f"{number}.duckdb") as corpus:
            for path in order:
                corpus.ingest(path)
            outcomes.append(list(corpus.query("select path, composer, status, detail from piece_status order by all")))
    assert all(outcome == outcomes[0] for outcome in outcomes)
    assert [(path, status) for path, _, status, _ in outcomes[0]] == [
        *((path, "analysed") for path in FILES),
        ("a.mid", "duplicate"),
        ("works/b.mid", "duplicate"),
    ]


def test_a_single_file_does_not_claim_its_folder(corpus, music):
    smf.write(music, FILES | {"loose.mid": piece(9)})
    corpus.ingest(music / "loose.mid", music / "Bach" / "a.mid")
    corpus.ingest(music / "Nobody")
    assert composers(corpus) == {
        "loose.mid": "music",
        "a.mid": "Johann Sebastian Bach",
        "works/c.mid": "works",
    }


@pytest.mark.slow
def test_many_batches_give_what_one_gives(music, tmp_path, monkeypatch):
    smf.write(music, {f"C{n % 7}/{n}.mid": piece(n) for n in range(90)})
    monkeypatch.setattr("chromadb_music.corpus.loading.batches._BATCH_ENTRIES", 2)
    monkeypatch.setattr("chromadb_music.corpus.database.ranges._PIECES_PER_RANGE", 9)
    with Corpus(tmp_path / "x.duckdb", jobs=3) as corpus:
        corpus.ingest(music)
        corpus.ingest(smf.write(music, {f"C{n % 7}/{n}.mid": piece(n + 100) for n in range(0, 90, 2)}))
        assert codewords(corpus) == {f"C{n % 7}/{n}.mid": [n + (1 if n % 2 else 101), 2192] for n in range(90)}
