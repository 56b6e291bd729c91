"""The schema `quick` gives the plain views' rows or an error, and our own connections use it where they can."""

import json
import re
import shutil

import chorales
import duckdb
import pytest
import sample
import smf
from helpers import differing, every_view, mapping, run

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.views import Chain

SIZES = {name: (len(words), len(set(words))) for name, words in sample.POOLED.items()}
CHORD_VIEWS = {"chords", "cadences", "chord_spans", "chord_progressions", "piece_chord_features"}
CHORD_VIEWS |= {"local_keys", "key_spans", "composer_modulation"}


def refusals(database, before="select 1"):
    """For each quick view that fails, the command that it names, or else its message."""
    found = {}
    with duckdb.connect(str(database), read_only=True) as client:
        client.execute(before)
        for (name,) in client.execute("select name from view_catalog where name <> 'chord_agreement'").fetchall():
            try:
                client.execute(f"from quick.{name} limit 1").fetchall()
            except duckdb.InvalidInputException as error:
                found[name] = (re.findall(r"`chromadb (.*)`", str(error)) or [str(error)])[0]
    return found


@pytest.mark.slow
def test_every_quick_view_has_the_rows_and_types_of_the_plain_one(varied_database, plain_answers):
    with duckdb.connect() as client:
        client.execute(f"attach '{varied_database}' as \"my music\" (read_only)")
        client.execute("create table pieces as select 1 as decoy")
        client.execute("""set search_path = '"my music".quick,"my music".main'""")
        assert differing(every_view(client, "", plain_answers), plain_answers) == []
        described = "select table_name, column_name, data_type, comment from duckdb_columns() where schema_name = ?"
        quick, pinned = (sorted(client.execute(described, [schema]).fetchall()) for schema in ("quick", "v1"))
        assert quick == pinned
    assert [name for name, rows in plain_answers.items() if not rows] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"transpose_to": "local", "key_method": "model", "exclude_repeats": True, "exclude_off_grid": True},
        {"vocabulary": "chords", "chords_from": "labels", "frame_beats": 2},
    ],
)
def test_the_steps_that_a_setting_switches_on(varied_database, tmp_path, settings):
    with Corpus(shutil.copy(varied_database, tmp_path)) as corpus:
        corpus.configure(rebuild=True, **settings)
    assert set(refusals(corpus.path).values()) <= {"config --cache-chords"}
    names = ["piece_status", "piece_keys", "tokens", "piece_stats", "composer_stats", "heaps_fit", "composer_cautions"]
    with duckdb.connect(str(corpus.path), read_only=True) as client:
        assert differing(every_view(client, "quick.", names), every_view(client, "main.", names)) == []


def test_a_refusal_names_a_command_that_mends_it(sample_copy):
    assert refusals(sample_copy) == dict.fromkeys(CHORD_VIEWS, "config --cache-chords")
    with duckdb.connect(str(sample_copy)) as client:
        client.execute("update settings set threshold = 0.2")
    refused = refusals(sample_copy)
    assert {name for name, command in refused.items() if command != "config"} == CHORD_VIEWS
    assert {"piece_stats", "tokens", "trends", "heaps_fit"} <= refused.keys()
    assert refused.keys().isdisjoint(["codeword_names", "piece_titles", "piece_quality", "chromas"])
    run("config", "--db", sample_copy)
    assert refusals(sample_copy).keys() == CHORD_VIEWS
    run("config", "--cache-chords", "--db", sample_copy)
    assert refusals(sample_copy) == {}


@pytest.mark.parametrize(
    "change",
    [
        "update settings set min_piece_tokens = 60",
        "update settings set key_method = 'model'",
        "update settings set vocabulary = 'chords'",
        "update pieces set composer = 'William Byrd' where composer = 'Maurice Ravel'",
        "delete from _cache_stamps where step = '_frames' and piece_id = 3",
        "delete from _cache_stamps; delete from _cache_analysed; delete from _cache_piece_summaries",
    ],
)
def test_no_query_gets_past_a_stale_cache(sample_copy, change):
    """Not even one of which DuckDB can tell beforehand that it has no rows."""
    with duckdb.connect(str(sample_copy)) as client:
        client.execute(change)
        for query in ("from {}", "select count(*) from {}", "from {} where tokens < 0", "from {} limit 1"):
            for view in ("quick.piece_stats", "quick.composer_richness"):
                with pytest.raises(duckdb.Error, match="Run `chromadb config`"):
                    client.execute(query.format(view)).fetchall()


def test_a_new_date_needs_no_new_summary(sample_copy):
    with duckdb.connect(str(sample_copy)) as client:
        client.execute("update composers set birth = birth - 200 where composer = 'Maurice Ravel'")
        names = ["composer_richness", "trends"]
        assert differing(every_view(client, "quick.", names), every_view(client, "main.", names)) == []


def test_a_choice_of_pieces_is_refused_and_never_ignored(sample_database):
    refused = refusals(
        sample_database, "create temp table few as from pieces limit 2; set variable chromadb_pieces = 'few'"
    )
    public = {name for name, view in Chain.of().views.items() if view.public} - {"chord_agreement"}
    assert public - refused.keys() == {"codeword_names"}
    assert [name for name, message in refused.items() if f"Read main.{name}, or reset" not in message] == []


def test_an_empty_corpus(corpus):
    corpus.configure()
    assert corpus.rows("from quick.piece_stats") == corpus.rows("from quick.chords") == []
    assert list(corpus.query("select n from quick.heaps_fit")) == [(0,)] * 3


@pytest.mark.parametrize("name", ["quick", "v1"])
def test_a_file_named_like_a_schema(sample_database, name):
    with duckdb.connect() as client:
        client.execute(f"attach '{sample_database}' as {name} (read_only)")
        for schema in ("quick", "main"):
            assert client.execute(f"select count(*) from {name}.{schema}.piece_titles").fetchall() == [
                (len(sample.PIECES) + 3,)
            ]


def is_quick(corpus, view):
    """Only the plain views read the notes."""
    return ".notes" not in corpus.rows(f"explain (format json) from {view}")[0]["explain_value"]


def test_our_queries_take_the_quick_way_while_it_is_open(sample_copy, music):
    sizes = "select composer, tokens, types from composer_stats"
    with Corpus(sample_copy) as corpus:
        assert [is_quick(corpus, view) for view in ("composer_stats", "v1.tokens", "chords")] == [True, True, False]
        corpus.query("create view mine as from composer_stats")
        assert corpus.rows("select schema_name from duckdb_views() where view_name = 'mine'") == [
            {"schema_name": "main"}
        ]
        assert is_quick(corpus, "mine")

        corpus.query("begin")
        assert corpus.rows(f"update settings set threshold = 1; {sizes}") == corpus.rows(sizes) == []
        corpus.query("rollback")
        assert (is_quick(corpus, "composer_stats"), mapping(corpus, sizes)) == (True, SIZES)

        seen = []
        smf.write(music, {"New/a.mid": smf.of_codewords()})
        corpus.ingest(music, progress=lambda *_: seen.append(len(corpus.query("from piece_keys"))))
        assert (seen[0], seen[-1], is_quick(corpus, "piece_keys")) == (len(sample.PIECES), len(sample.PIECES) + 1, True)

        corpus.query(
            "create temp table few as from pieces where composer = 'New'; set variable chromadb_pieces = 'few'"
        )
        assert mapping(corpus, sizes) == {"New": (4, 3)}


def test_a_second_file_is_not_judged_by_our_caches(sample_corpus, sample_copy):
    with duckdb.connect(str(sample_copy)) as client:
        client.execute("update settings set min_piece_tokens = 1000")
    assert is_quick(sample_corpus, "piece_keys")
    sample_corpus.query(f"attach '{sample_copy}' as other (read_only)")
    assert sample_corpus.rows("from other.piece_keys") == []


def test_a_plain_view_finds_the_chords_of_one_piece_alone(corpus, music):
    """That rests on `assembly._ANY_PIECE`, and so on how DuckDB passes filters on, which it does not document."""
    files = {"short.mid": chorales.midi(chorales.MAJOR, 0), "long.mid": chorales.midi(chorales.MAJOR * 20, 0)}
    corpus.ingest(smf.write(music, files))
    ((short,),) = corpus.query("select piece_id from pieces where path = 'short.mid'")
    ((_, plan),) = corpus.query(f"explain (analyze, format json) from chords where piece_id = {short}")

    def operators(node):
        yield node
        for child in node.get("children", node.get("operator", [])):
            yield from operators(child)

    # Only the networks take an inner product.
    sizes = [
        one["intermediate_rows"] for one in operators(json.loads(plan)) if "root_odds" in str(one.get("extra_info"))
    ]
    assert 0 < max(sizes) < 20 * 64
