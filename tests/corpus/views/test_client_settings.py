"""No setting of a client's changes what a view gives."""

import shutil

import duckdb
import pytest
from helpers import UNUSUAL_SETTINGS, differing, every_view

from chromadb_music.corpus import Corpus


@pytest.mark.slow
@pytest.mark.parametrize("collation", ["nocase.noaccent", "sv"])
def test_every_quick_view(varied_database, plain_answers, collation):
    """The plain ones are held to it after a bare update, in test_method.py."""
    with duckdb.connect() as client:
        client.execute(f"{UNUSUAL_SETTINGS}; set default_collation = '{collation}'")
        client.execute(f"attach '{varied_database}' as music (read_only)")
        assert differing(every_view(client, "music.quick.", plain_answers), plain_answers) == []


@pytest.mark.slow
def test_the_steps_that_compare_text_behind_the_caches(varied_database, plain_answers, tmp_path):
    names = ["chord_spans", "duplicate_pieces"]
    with duckdb.connect(shutil.copy(varied_database, tmp_path)) as client:
        client.execute(f"delete from _cache_stamps; {UNUSUAL_SETTINGS}; set default_collation = 'nocase.noaccent'")
        assert differing(every_view(client, "", names), {name: plain_answers[name] for name in names}) == []


def test_a_clients_collation_still_holds_for_its_own_query(sample_database):
    with duckdb.connect(str(sample_database), read_only=True) as client:
        typed = "(select 'MAURICE RAVEL' collate nocase as composer)"
        assert client.execute(f"select tokens from quick.composer_stats join {typed} using (composer)").fetchall() == [
            (150,)
        ]
        client.execute("set default_collation = 'nocase.noaccent'")
        assert client.execute(
            "select count(*) from quick.composer_stats where composer = 'bela bartok'"
        ).fetchall() == [(1,)]


def test_a_setting_in_a_query_does_not_reach_our_other_methods(varied_database):
    with Corpus(varied_database, read_only=True) as corpus:
        before = list(corpus.find("V i")), list(corpus.similar(1))
        corpus.query(f"{UNUSUAL_SETTINGS}; set default_collation = 'nocase'")
        assert (list(corpus.find("V i")), list(corpus.similar(1))) == before
    assert all(before)


def test_a_setting_holds_for_the_users_own_query_in_a_part_too(sample_corpus):
    part = sample_corpus.where("composer=Ravel")
    part.query("set default_order = 'desc'")
    assert list(part.query("from range(3) order by 1")) == [(2,), (1,), (0,)]
