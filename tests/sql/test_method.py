"""The views against the plain-Python reference."""

from pathlib import Path

import duckdb
import pytest
import reference
import sample
import smf
from helpers import UNUSUAL_SETTINGS, codewords, differing, every_view, is_cached, mapping, statuses
from hypothesis import given, settings
from hypothesis import strategies as st

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.views.chain import Chain


@st.composite
def pieces(draw):
    ppq = draw(st.sampled_from([1, 7, 20, 96, 480]))
    # Twentieths of a beat hit the thresholds exactly.
    ticks = st.one_of(st.integers(0, 8 * ppq), st.integers(0, 160).map(lambda n: n * ppq // 20))
    spans = st.tuples(st.integers(58, 72), ticks, ticks, st.sampled_from([0, 0, 1, 9]))
    notes = [
        (pitch, start, start + length // 3, channel)
        for pitch, start, length, channel in draw(st.lists(spans, max_size=14))
    ]
    meters = draw(
        st.lists(st.tuples(ticks, st.integers(1, 9), st.sampled_from([1, 2, 4, 8, 16])), min_size=1, max_size=4)
    )
    return notes, meters, ppq


@settings(max_examples=20)
@given(
    st.lists(pieces(), min_size=6, max_size=10),
    st.one_of(st.sampled_from([1, 0.5, 1.5, 4]), st.integers(50, 5000).map(lambda n: n / 1000)),
    st.one_of(st.sampled_from([0, 0.05, 0.1, 0.5]), st.integers(0, 12000).map(lambda n: n / 10000)),
    st.booleans(),
    st.booleans(),
)
@pytest.mark.slow
def test_every_stage_equals_the_reference(tmp_path_factory, drawn, frame_beats, threshold, percussion, cached):
    folder = tmp_path_factory.mktemp("random")
    smf.write(folder / "music", {f"{index}/x.mid": smf.of_notes(*piece) for index, piece in enumerate(drawn)})
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(folder / "music")
        corpus.query(
            "update settings set frame_beats = ?, threshold = ?, include_percussion = ?",
            [frame_beats, threshold, percussion],
        )
        if cached:
            corpus.configure()
        joined = "join pieces using (piece_id)"
        chromas = mapping(corpus, f"select (composer::int, frame, pitch_class)::varchar, beats from chromas {joined}")
        shares = mapping(
            corpus,
            f"select (composer::int, frame, pitch_class)::varchar, sum(beats) from note_frames {joined} group by 1",
        )
        frames = mapping(
            corpus,
            f"select composer::int, list([frame, codeword] order by frame) from codewords {joined} group by 1",
        )
        tokens = codewords(corpus, "tokens")
        keys = mapping(corpus, f"select composer::int, tonic, mode, correlation from piece_keys {joined}")
        stats = mapping(corpus, "select composer::int, tokens, types, entropy, filling from piece_stats")

    sums = [reference.chromas(*piece, frame_beats, percussion) for piece in drawn]
    expected = {str((index, *cell)): float(beats) for index, piece in enumerate(sums) for cell, beats in piece.items()}
    assert chromas == pytest.approx(expected, abs=1e-12)
    assert shares == pytest.approx(expected, abs=1e-12)
    analysed = {index: words for index, piece in enumerate(sums) if (words := reference.codewords(piece, threshold))}
    assert {index: dict(pairs) for index, pairs in frames.items()} == analysed
    assert keys.keys() == stats.keys() == analysed.keys()
    for index, by_frame in analysed.items():
        words = list(by_frame.values())
        assert keys[index] == pytest.approx(reference.ranked_keys(words)[0], abs=2e-9)
        assert tokens[f"{index}/x.mid"] == reference.transposed(words)
        assert stats[index] == pytest.approx(
            (len(words), len(set(words)), reference.entropy(words), reference.filling(words)), abs=1e-10
        )


@settings(max_examples=8)
@given(pieces(), st.integers(1, 11), st.integers(2, 60))
@pytest.mark.slow
def test_key_and_ppq_do_not_change_the_counts(tmp_path_factory, piece, up, finer):
    notes, meters, ppq = piece
    notes = [*notes, (60, 0, 8 * ppq, 2)]
    files = {
        "A/plain.mid": smf.of_notes(notes, meters, ppq),
        "A/higher.mid": smf.of_notes([(pitch + up, *rest) for pitch, *rest in notes], meters, ppq),
        "A/finer.mid": smf.of_notes(
            [(pitch, start * finer, end * finer, channel) for pitch, start, end, channel in notes],
            [(tick * finer, *meter) for tick, *meter in meters],
            ppq * finer,
        ),
    }
    folder = tmp_path_factory.mktemp("invariant")
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(smf.write(folder / "music", files))
        assert corpus.rows("select count(*) as n from piece_stats group by tokens, types, entropy") == [{"n": 3}]


def test_the_rules_one_by_one(corpus, music):
    cases = {
        "tie with the threshold": ([(60, 0, 480), (64, 0, 48), (67, 0, 49)], [(0, 4, 4)], [2064]),
        "short notes add up": ([(60, 0, 30), (72, 100, 130)], [(0, 4, 4)], [2048]),
        "only the ends are trimmed": (
            [(60, 960, 1440), (62, 1920, 2400), (64, 4000, 4001)],
            [(0, 4, 4)],
            [2048, 0, 512],
        ),
        "the last signature wins": ([(60, 0, 960)], [(0, 6, 8), (0, 2, 2)], [2048]),
        "four-four until the first": ([(60, 0, 480), (67, 480, 960)], [(480, 6, 8)], [2048, 16, 16]),
        "frames do not restart": (
            [(60, 0, 240), (62, 240, 360), (64, 360, 600)],
            [(0, 4, 4), (240, 3, 8)],
            [2560, 128],
        ),
    }
    corpus.ingest(
        smf.write(music, {f"{name}.mid": smf.of_notes(notes, meters) for name, (notes, meters, _) in cases.items()})
    )
    assert codewords(corpus) == {f"{name}.mid": words for name, (_, _, words) in cases.items()}


def test_key_ties(corpus, music):
    corpus.ingest(smf.write(music, {"all.mid": smf.of_codewords([4095]), "whole-tone.mid": smf.of_codewords([1365])}))
    keys = mapping(corpus, "select path, tonic, mode, correlation, margin from piece_keys join pieces using (piece_id)")
    assert keys["all.mid"] == (0, "major", None, None)
    assert keys["whole-tone.mid"] == (*reference.ranked_keys([1365])[0], 0)
    assert keys["whole-tone.mid"][0] in (0, 1)


@pytest.mark.slow
def test_statuses_follow_the_settings(corpus, music):
    files = {
        "A/bare.mid": smf.of_codewords(meters=()),
        "A/drums.mid": smf.of_notes([(36, 0, 480, 9)]),
        "A/blip.mid": smf.of_notes([(60, 0, 10)]),
        "A/one.mid": smf.of_codewords(),
        "A/two.mid": smf.of_codewords(),
        "B/one.mid": smf.of_codewords(),
    }
    corpus.ingest(smf.write(music, files))
    expected = ["no_time_signature", "no_pitched_notes", "too_short", "analysed", "duplicate", "analysed"]
    assert statuses(corpus) == dict(zip(files, expected, strict=True))
    assert set(codewords(corpus)) == {"A/one.mid", "B/one.mid"}
    corpus.configure(assume_common_time=True, include_percussion=True, threshold=0)
    assert list(statuses(corpus).values()).count("analysed") == 5
    corpus.configure(min_piece_tokens=4)
    assert set(codewords(corpus)) == {"A/bare.mid", "A/one.mid", "B/one.mid"}


def _close(rows):
    return [pytest.approx(row, abs=1e-7) for row in rows]


@pytest.mark.slow
def test_every_view_is_right_after_a_bare_update(sample_copy):
    """The client also has unusual settings of its own, since here the steps behind the caches run too."""
    with duckdb.connect(str(sample_copy)) as bare:
        before = every_view(bare, "", ["composer_stats"])
        bare.execute(
            "update settings set frame_beats = 2, threshold = 1, key_profile = 'aarden-essen', "
            f"exclude_off_grid = true, exclude_repeats = true; {UNUSUAL_SETTINGS}; set default_collation = 'nocase'"
        )
        live = every_view(bare, "")
    with Corpus(sample_copy) as corpus:
        assert not is_cached(corpus)
        corpus.configure()
        assert is_cached(corpus)
        corpus.configure(cache_chords=True)
    with duckdb.connect(str(sample_copy)) as bare:
        assert differing(live, every_view(bare, "quick.", live)) == []
    assert live["composer_stats"] != before["composer_stats"]
    lengths = {row[2]: row[5] for row in live["piece_stats"] if row[3] == "Anonymous"}
    words = sample.PIECES["Anonymous", "piece 0.mid"]
    assert lengths == {"piece 0": len(reference.codewords(reference.chromas(smf.chord_notes(words), [], 480, 2), 1))}


@pytest.mark.slow
def test_a_cache_that_covers_only_some_pieces(sample_copy):
    with duckdb.connect(str(sample_copy)) as bare:
        before = bare.execute("from composer_stats order by all").fetchall()
        for remainder, step in enumerate(["_frames", "_piece_counts", "_piece_summaries"]):
            bare.execute(f"delete from _cache_stamps where step = '{step}' and piece_id % 4 in ({remainder}, 3)")
        assert bare.execute("from composer_stats order by all").fetchall() == _close(before)


def test_a_cache_depends_on_the_settings_that_its_sql_names():
    chain = Chain.of()
    assert {"frame_beats", "threshold", "include_percussion"} <= set(chain.settings_of("_frames"))
    assert set(chain.settings_of("_piece_summaries")) - set(chain.settings_of("_frames")) == {"key_profile"}


def test_a_stage_reads_only_earlier_ones():
    folders = {folder.name.partition("_")[2]: folder.name for folder in Path(__file__).parents[2].glob("sql/v*/*")}
    stages = {view.name: folders[view.stage] for view in Chain.of().views.values()}
    reads = [
        (name, source) for name, sources in Chain.of().dependencies.items() for source in sources if source in stages
    ]
    assert len(reads) > 100
    assert [(name, source) for name, source in reads if stages[source] > stages[name]] == []


@pytest.mark.parametrize(
    "change",
    [{"threshold": -1}, {"threshold": 0.00001}, {"frame_beats": 0}, {"frame_beats": "1.0001"}, {"frame_beats": "nan"},
     {"min_piece_tokens": 1.5}, {"transpose": "maybe"}, {"key_profile": "x'; drop table notes"}, {"colour": 1}],
)  # fmt: skip
def test_a_wrong_setting_changes_nothing(corpus, change):
    before = corpus.settings
    with pytest.raises(CorpusError, match=next(iter(change))):
        corpus.configure(assume_common_time=True, **change)
    assert corpus.settings == before


def test_settings_keep_one_row(corpus):
    with pytest.raises(CorpusError, match="Constraint"):
        corpus.query("insert into settings default values")
