import duckdb
import pytest
import sample
import smf
from helpers import codewords, is_cached, mapping, run

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.loading import filling

RIGHT = {name: (len(words), len(set(words))) for name, words in sample.POOLED.items()}


@pytest.mark.parametrize(
    "damage",
    [
        "delete from _cache_stamps",
        "delete from _cache_piece_counts where codeword = 2192",
        "insert into _cache_piece_counts from _cache_piece_counts",
        "update _cache_piece_counts set tokens = 12 * tokens; delete from _cache_piece_summaries",
        "update _cache_frames set codeword = 1; delete from _cache_stamps where step <> '_frames'",
        "insert into _cache_stamps from _cache_stamps",
        # Two rows of a piece change in the same way.
        "update _cache_piece_counts set tokens = 3 - tokens where tokens < 3",
        "drop table _cache_frames",
    ],
)
@pytest.mark.slow
def test_a_refresh_is_right_from_any_state(sample_copy, damage):
    with Corpus(sample_copy) as corpus:
        corpus.query(damage)
        corpus.configure()
        assert mapping(corpus, "select composer, tokens, types from composer_stats") == RIGHT
        assert corpus.rows("select count(*) as n from tokens") == [{"n": sum(length for length, _ in RIGHT.values())}]
        assert is_cached(corpus)


@pytest.mark.slow
def test_rebuild_follows_a_hand_edit(sample_copy):
    with Corpus(sample_copy) as corpus:
        corpus.query("update notes set pitch = 60")
    run("config", "--rebuild", "--db", sample_copy)
    with Corpus(sample_copy, read_only=True) as corpus:
        assert set(corpus.query("select codeword from codewords")) == {(0,), (2048,)}
        assert set(corpus.query("select stale from robustness")) == {(True,)}


@pytest.mark.slow
def test_too_many_frames_are_refused_at_once(corpus, music):
    corpus.ingest(smf.write(music, {"long.mid": smf.of_notes([(60, 0, 2500)], [(0, 6, 8)], ppq=1)}))
    for attempt in (lambda: corpus.configure(frame_beats=0.001), lambda: corpus.robustness([0.001])):
        with pytest.raises(CorpusError, match=r"5,000,000 frames in long.mid.*frame_beats=0.003 or more"):
            attempt()
    assert corpus.settings["frame_beats"] == 1
    corpus.configure(frame_beats=0.003, threshold=0)
    assert corpus.rows("select tokens from piece_stats") == [{"tokens": 1_666_667}]


@pytest.mark.slow
def test_a_config_that_fails_changes_nothing(corpus, music, monkeypatch):
    def fill(caches, *arguments, real=filling.Caches._fill):  # noqa: SLF001
        real(caches, *arguments)
        if caches._settings["frame_beats"] == 2:  # noqa: SLF001
            raise duckdb.OutOfMemoryException("Out of Memory Error")

    corpus.ingest(smf.write(music, {"x.mid": smf.of_codewords()}))
    before = corpus.settings
    monkeypatch.setattr(filling.Caches, "_fill", fill)
    with pytest.raises(CorpusError, match="Out of Memory"):
        corpus.configure(frame_beats=2, transpose=False)
    assert (corpus.settings, codewords(corpus), is_cached(corpus)) == (
        before,
        {"x.mid": smf.CADENCE},
        True,
    )
