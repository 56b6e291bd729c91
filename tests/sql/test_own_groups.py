"""richness_by, against a plain count."""

import math

import duckdb
import pytest
import reference
import sample
from helpers import UNUSUAL_SETTINGS
from scipy import stats

NAMES = list(sample.PIECES)
# They overlap, and two differ only by case.
GROUPS = {"a": NAMES[:20], "A": NAMES[10:30], "it's": NAMES[5:6]}


def expected(groups):
    x, y = zip(
        *((math.log10(len(words)), math.log10(len(set(words)))) for words in sample.POOLED.values()), strict=True
    )
    line = stats.linregress(x, y)
    scatter = stats.tstd(y, ddof=0) * math.sqrt(1 - line.rvalue**2)
    rows = {}
    for name, pieces in groups.items():
        words = [word for piece in pieces for word in reference.transposed(sample.PIECES[piece])]
        above = math.log10(len(set(words))) - line.intercept - line.slope * math.log10(len(words))
        entropy = stats.entropy([words.count(word) for word in set(words)], base=2)
        filling = sum(word.bit_count() for word in words) / len(words)
        rows[name] = pytest.approx((len(pieces), len(words), len(set(words)), entropy, filling, above / scatter))
    return rows


def found(rows):
    return {name: tuple(rest[:6]) for name, *rest in rows}


def table_of_groups(name, pieces="pieces"):
    """With a row twice, a piece that is not analysed, and a piece in no group."""
    rows = [(group, "/".join(piece)) for group, members in GROUPS.items() for piece in members]
    rows += [rows[0], ("a", "Anonymous/twin.mid"), ("none", "Anonymous/twin.mid"), (None, rows[0][1])]
    names, paths = map(list, zip(*rows, strict=True))
    given = "select unnest(?) as name, unnest(?) as path"
    return f"create temp table {name} as select name, piece_id from ({given}) join {pieces} using (path)", [
        names,
        paths,
    ]


@pytest.mark.parametrize("table", ["mine", "groups", "members", "tokens"])
def test_in_our_own_queries(sample_corpus, table):
    sample_corpus.query(*table_of_groups(table))
    assert found(sample_corpus.query(f"from richness_by('{table}')")) == expected(GROUPS)


def test_it_gives_what_the_views_give_for_their_own_groups(sample_corpus):
    by_composer = (
        "with own as (select piece_id, composer as name from pieces) select {} from richness_by('own') order by 1"
    )
    for view, columns in (
        ("(select composer as name, * from composer_richness)", "name, tokens, types, richness"),
        ("(select value as name, * from group_stats where tag = 'composer')", "name, published_richness, composers"),
    ):
        theirs = sample_corpus.query(f"select {columns} from {view} order by 1")
        assert list(sample_corpus.query(by_composer.format(columns))) == [pytest.approx(row) for row in theirs]


@pytest.mark.parametrize(
    ("before", "call"),
    [
        ('use "my music"', "richness_by('mine')"),
        ("""set search_path = '"my music".quick,"my music".main'""", "richness_by('mine')"),
        (
            "create table pieces as select 1 as decoy",
            """"my music".quick.richness_by('mine', database := 'my music')""",
        ),
        (
            f"{UNUSUAL_SETTINGS}; set default_collation = 'nocase'",
            """"my music".quick.richness_by('mine', 'my music')""",
        ),
    ],
)
def test_attached(sample_database, before, call):
    with duckdb.connect() as client:
        client.execute(f"attach '{sample_database}' as \"my music\" (read_only)")
        client.execute(*table_of_groups("mine", '"my music".pieces'))
        client.execute(before)
        assert found(client.execute(f"from {call}").fetchall()) == expected(GROUPS)


def test_it_never_takes_one_attached_file_for_another(sample_database, sample_copy):
    with duckdb.connect() as client:
        client.execute(f"attach '{sample_database}' as one (read_only); attach '{sample_copy}' as two")
        client.execute(*table_of_groups("mine", "one.pieces"))
        with pytest.raises(duckdb.Error, match="database := "):
            client.execute("from two.quick.richness_by('mine')")
        with pytest.raises(duckdb.Error, match="database := "):
            client.execute("use one; from two.quick.richness_by('mine')").fetchall()


@pytest.mark.slow
def test_nor_an_export_for_the_corpus(sample_corpus, tmp_path):
    (study,) = sample_corpus.where("composer=Ravel").export(tmp_path / "study.duckdb", format="duckdb")
    with duckdb.connect(str(study)) as client:
        client.execute(f"attach '{sample_corpus.path}' as music (read_only)")
        client.execute(*table_of_groups("mine", "music.pieces"))
        with pytest.raises(duckdb.Error, match="database := "):
            client.execute("from music.richness_by('mine')").fetchall()


@pytest.mark.slow
def test_in_a_part_of_the_corpus(sample_corpus):
    part = sample_corpus.where("composer=Byrd|Bach|Handel")
    part.query("create temp table mine as select piece_id, composer as name from corpus.main.pieces")
    assert list(part.query("select name, richness from richness_by('mine') order by 1")) == [
        pytest.approx(row) for row in part.query("select composer, richness from composer_richness order by 1")
    ]
