"""The framing that fills the cache, against the plain-Python reference, where its blocks of 32 frames meet."""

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


@settings(max_examples=6)
@given(st.lists(st.tuples(NOTES, METERS), min_size=30, max_size=30))
def test_quick_frames_equal_the_reference(tmp_path_factory, drawn):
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
        for frame, threshold in SETTINGS:
            corpus.query("update settings set frame_beats = ?, threshold = ?", [frame, threshold])
            found = [tuple(row.values()) for row in corpus.rows(Chain.of().query("_quick_frames", {}))]
            assert found == [
                (piece_id, *cell)
                for piece_id, piece in enumerate(pieces, start=1)
                for cell in reference.codewords(reference.chromas(*piece, frame, False), threshold).items()
            ]


def test_the_default_settings_use_it(corpus):
    chain = Chain.of()
    assert "_note_strokes" in chain.filling("_frames", corpus.settings, {})
    assert "_note_strokes" not in chain.filling("_frames", corpus.settings | {"threshold": 0.25}, {})
