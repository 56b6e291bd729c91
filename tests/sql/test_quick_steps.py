"""The steps that fill the caches, against the plain ones and the reference, where blocks of 32 frames meet."""

import pytest
import reference
import smf
from hypothesis import given, settings
from hypothesis import strategies as st

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.views import Chain

PPQ = 40
# Tenths of a beat hit the threshold exactly.
OFFSETS = st.sampled_from([0, 0, 0, 1, 3, 4, 5, 20, 35, 36, 37, 39])
BEATS = st.sampled_from([0, 0, 0, 1, 2, 29, 30, 31, 32, 33, 62, 63, 64, 65, 130])
TICKS = st.builds(lambda beat, offset: beat * PPQ + offset, BEATS, OFFSETS)
NOTES = st.lists(st.tuples(st.sampled_from([48, 59, 60, 64]), TICKS, TICKS, st.integers(1, 3)), max_size=8)
METERS = st.lists(st.tuples(TICKS, st.just(4), st.sampled_from([2, 4, 8])), max_size=2)
SETTINGS = [(1, 0.1), (1, 0), (0.5, 0.1), (4, 0.2), (0.1, 0.1), (1, 1.5)]
STAND_INS = {"_quick_frames": "_frames", "_quick_phases": "_onset_phases", "_quick_runs": "_runs"}


def _assert_caches_equal_the_plain_steps(corpus):
    for step in ("_frames", "_grid_fits", "_runs"):
        plain = corpus.rows(f"from ({Chain.of().query(step, {})}) order by all")
        assert corpus.rows(f"from _cache{step} order by all") == plain


@settings(max_examples=6)
@given(st.lists(st.tuples(NOTES, METERS), min_size=30, max_size=30))
def test_quick_steps_equal_the_reference(tmp_path_factory, drawn):
    pieces = [
        (
            [(pitch, start, start + length, copy) for pitch, start, length, copies in notes for copy in range(copies)],
            [(0, 4, 4), *meters],
            PPQ,
        )
        for notes, meters in drawn
    ]
    folder = tmp_path_factory.mktemp("blocks")
    smf.write(folder / "music", {f"{index:02}/x.mid": smf.of_notes(*piece) for index, piece in enumerate(pieces)})
    with Corpus(folder / "x.duckdb") as corpus:
        corpus.ingest(folder / "music")
        _assert_caches_equal_the_plain_steps(corpus)
        for frame, threshold in SETTINGS:
            corpus.query("update settings set frame_beats = ?, threshold = ?", [frame, threshold])
            found = [tuple(row.values()) for row in corpus.rows(Chain.of().query("_quick_frames", {}))]
            assert found == [
                (piece_id, *cell)
                for piece_id, piece in enumerate(pieces, start=1)
                for cell in reference.codewords(reference.chromas(*piece, frame, False), threshold).items()
            ]


@pytest.mark.parametrize(
    "changes", [{"beat_unit": "felt"}, {"beat_unit": "quarter", "frame_beats": 2}, {"include_percussion": True}]
)
def test_other_settings_fill_the_caches_as_the_plain_steps_would(tmp_path, changes):
    tune = [(60 + 7 * step % 12, 27 * step, 27 * step + 50, 9 * (step % 3 == 0)) for step in range(60)]
    smf.write(tmp_path / "music", {"A/x.mid": smf.of_notes(tune, [(0, 6, 8), (500, 3, 4)], PPQ)})
    with Corpus(tmp_path / "x.duckdb") as corpus:
        corpus.configure(**changes)
        corpus.ingest(tmp_path / "music")
        assert corpus.rows("select onsets from _cache_grid_fits") == [{"onsets": 40}]
        _assert_caches_equal_the_plain_steps(corpus)
        corpus.configure(**dict.fromkeys(changes, "default"))
        _assert_caches_equal_the_plain_steps(corpus)


def test_caches_that_lack_different_pieces_each_get_their_own(tmp_path):
    tunes = {f"A/{n}.mid": [(60 + n * step % 12, 20 * step, 20 * step + 30, 0) for step in range(20)] for n in (1, 5)}
    smf.write(tmp_path / "music", {name: smf.of_notes(tune, [(0, 4, 4)], PPQ) for name, tune in tunes.items()})
    with Corpus(tmp_path / "x.duckdb") as corpus:
        corpus.ingest(tmp_path / "music")
        corpus.query("delete from _cache_stamps where (step, piece_id) in (('_frames', 1), ('_grid_fits', 2))")
        corpus.configure()
        _assert_caches_equal_the_plain_steps(corpus)


@pytest.mark.parametrize(
    ("changes", "used"),
    [
        ({}, ["_quick_frames", "_quick_phases", "_quick_runs"]),
        ({"frame_beats": 2.0}, ["_quick_frames", "_quick_runs"]),
        ({"threshold": 0.25}, ["_quick_runs"]),
    ],
)
def test_the_settings_choose_the_stand_ins(corpus, changes, used):
    quick = Chain.of().quickened(corpus.settings | changes)
    assert [name for name, step in STAND_INS.items() if quick.dependencies[step] == (name,)] == used
