from collections import Counter
from itertools import combinations, pairwise

import pytest
import reference
import sample
import smf
from helpers import mapping
from scipy.spatial.distance import jensenshannon
from scores import kern, musicxml, note

WORDS = {"/".join(name): reference.transposed(words) for name, words in sample.PIECES.items()}


def rotations(*shapes):
    return {sum(2048 >> (root + tone) % 12 for tone in shape) for shape in shapes for root in range(12)}


def test_the_features_equal_a_plain_count(sample_corpus):
    triads = rotations((0, 4, 7), (0, 3, 7), (0, 3, 6), (0, 4, 8))
    sevenths = rotations(
        (0, 4, 10), (0, 3, 10), (0, 3, 6, 9), (0, 3, 6, 10), *((0, a, 7, b) for a in (3, 4) for b in (10, 11))
    )
    found = mapping(sample_corpus, "select path, transition_entropy, columns('_share|interval_') from piece_features")
    assert found.keys() == WORDS.keys()
    for path, words in WORDS.items():
        intervals = Counter(
            min(b - a, 12 - b + a) for word in words for a, b in combinations(reference.pitch_classes(word), 2)
        )
        counts = [
            *(sum(word in kind for word in words) for kind in (triads, sevenths, {0})),
            *(intervals[n] for n in range(1, 7)),
        ]
        uncertainty = reference.entropy(list(pairwise(words))) - reference.entropy(words[:-1])
        assert found[path] == pytest.approx([uncertainty, *(count / len(words) for count in counts)])


def test_neighbours_come_by_jensen_shannon_distance(sample_corpus):
    asked = "William Byrd/piece 1.mid"
    counts = {path: [words.count(word) for word in range(1, 4096)] for path, words in WORDS.items()}
    expected = sorted((jensenshannon(counts[asked], other, 2), path) for path, other in counts.items() if path != asked)
    found = sample_corpus.similar(asked, limit=5).to_arrow().to_pylist()
    assert [(row["distance"], row["path"]) for row in found] == [
        (pytest.approx(far), path) for far, path in expected[:5]
    ]


def test_key_and_length_make_no_distance(corpus, music):
    words = [2192, 2192, 2192, 2116, 2116, 529]
    corpus.configure(transpose=False)
    corpus.ingest(smf.write(music, {"a.mid": smf.of_codewords(words), "b.mid": smf.of_codewords(words * 3, up=5)}))
    (row,) = corpus.similar("a.mid").to_arrow().to_pylist()
    assert (row["distance"], row["shared"]) == (0, "C-E-G, C-F-A, D-G-B")


@pytest.mark.slow
def test_instruments_have_one_vocabulary(corpus, music):
    notes = smf.note_events([(60, 0, 480)])
    files = {
        "choir.mid": smf.of_tracks(b"\x00" + smf.signature() + b"\x00\xc0\x34" + notes),
        "unstated.mid": smf.of_codewords(),
        "song.xml": musicxml(note("C", 6), about="<part-name>Singstimme</part-name>"),
        "unstated.xml": musicxml(note("D", 6)),
        "duo.krn": kern("**kern|**kern", "*Icello|*Ivioln", "*M4/4|*M4/4", "4C|4c", "*-|*-"),
    }
    corpus.ingest(smf.write(music, files))
    assert mapping(
        corpus,
        "select path, list(value order by value) from piece_tags join pieces using (piece_id) where tag = "
        "'instrument' group by 1",
    ) == {"choir.mid": ["voice"], "song.xml": ["voice"], "duo.krn": ["cello", "violin"]}
    assert len(corpus.where("instrument=voice").query("from pieces")) == 2
