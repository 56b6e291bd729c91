import itertools
import random
from collections import defaultdict
from fractions import Fraction

import chord_reference
import key_reference
import pytest
import reference
import sample
import smf
from helpers import codewords, mapping, one_line, run
from scores import kern

from chromadb_music.corpus import Corpus

MAJOR, MINOR = [2192, 2116, 593, 2192, 580, 593, 2192], [2180, 580, 137, 2180]


def modulating(seed):
    dice = random.Random(seed)
    sections = [
        reference.transposed(dice.choice([MAJOR, MINOR]) * dice.randint(3, 7), (dice.randrange(12), "major"))
        for _ in range(3)
    ]
    return [0] * seed + [word for section in sections for word in [*section, 0, dice.randrange(1, 4096)]]


PIECES = {f"C{seed % 2}/{seed}.mid": modulating(seed) for seed in range(5)}


def expected_keys(words):
    notes = smf.chord_notes(words)
    frames = reference.codewords(reference.chromas(notes, [], 480))
    home = key_reference.piece_key(list(frames.values()), notes, 480)
    return frames, home, key_reference.local_keys(frames, chord_reference.chords(notes, frames), home)


@pytest.mark.parametrize("how", ["configure", "update"])
@pytest.mark.slow
def test_the_models_equal_the_reference(corpus, music, how):
    corpus.ingest(smf.write(music, {path: smf.of_codewords(words) for path, words in PIECES.items()}))
    if how == "configure":
        corpus.configure(key_method="model", transpose_to="local")
    else:
        corpus.query("update settings set key_method = 'model', transpose_to = 'local'")
    homes = mapping(corpus, "select path, tonic, mode, types from piece_stats")
    local = mapping(
        corpus,
        "select path, list((tonic, mode) order by frame) from local_keys join pieces using (piece_id) group by 1",
    )
    tokens = codewords(corpus, "tokens")
    pooled = defaultdict(lambda: ([], [], []))
    for path, words in PIECES.items():
        frames, home, keys = expected_keys(words)
        moved = [reference.transposed([word], keys[frame])[0] for frame, word in frames.items()]
        assert (homes[path], tokens[path]) == ((*home, len(set(moved))), moved)
        assert [tuple(key.values()) if isinstance(key, dict) else tuple(key) for key in local[path]] == list(
            keys.values()
        )
        changes = [one != other for one, other in itertools.pairwise(keys.values())]
        for pool, more in zip(
            pooled[path[:2]], (reference.transposed(frames.values(), home), moved, changes), strict=True
        ):
            pool += more
    assert mapping(
        corpus, "select composer, types, local_types, modulations_per_100_frames from composer_modulation"
    ) == {
        name: (len(set(by_piece)), len(set(moved)), pytest.approx(100 * sum(changes) / len(moved)))
        for name, (by_piece, moved, changes) in pooled.items()
    }
    assert mapping(corpus, "select composer, types from composer_stats") == {
        name: len(set(pool[1])) for name, pool in pooled.items()
    }


@pytest.mark.slow
def test_a_plain_modulation_is_heard_in_every_key(corpus, music):
    words = MAJOR * 8 + reference.transposed(MAJOR * 8, (5, "major")) + MAJOR * 8
    corpus.ingest(smf.write(music, {f"{up}.mid": smf.of_codewords(words, up=up) for up in range(12)}))
    corpus.configure(key_method="model", transpose_to="local")
    found = mapping(
        corpus, "select title::int, list(tonic order by frame) from local_keys join pieces using (piece_id) group by 1"
    )
    assert [tonic for tonic, _ in itertools.groupby(found[0])] == [0, 7, 0]
    assert found == {up: [(tonic + up) % 12 for tonic in found[0]] for up in range(12)}
    assert mapping(corpus, "select title::int, tonic, mode from piece_stats") == {up: (up, "major") for up in range(12)}
    assert len(set(map(tuple, codewords(corpus, "tokens").values()))) == 1


@pytest.mark.slow
def test_the_metadata_wins_over_the_header_and_that_over_the_notes(corpus, music):
    files = {
        f"{name}.krn": kern("**kern", "*M4/4", key, "1c 1e 1g", f"!! {name}")
        for name, key in (("a", "*B-:"), ("b", "*B-:"), ("c", "*d:dor"))
    }
    corpus.ingest(smf.write(music, files | {"m.csv": "path,key\nb.krn,D minor\n"}), metadata=music / "m.csv")
    keys = "select title, key_name, key_from from piece_keys join pieces using (piece_id)"
    assert mapping(corpus, keys)["a"] == ("C major", "found")
    corpus.configure(use_header_keys=True)
    assert mapping(corpus, keys) == {
        "a": ("Bb major", "header"),
        "b": ("D minor", "metadata"),
        "c": ("C major", "found"),
    }


@pytest.mark.parametrize("unit", ["denominator", "felt", "quarter"])
@pytest.mark.slow
def test_beats_and_bars_equal_the_reference(corpus, music, unit):
    dice, files, expected = random.Random(5), {}, {}
    for number in range(12):
        meters, bars, tick = [], [], 0
        for above, below in dice.sample([(6, 8), (9, 8), (12, 16), (6, 4), (3, 8), (3, 4), (2, 2), (5, 8)], 3):
            is_dotted = unit == "felt" and above in (6, 9, 12)
            meters.append((tick, above, below, 4 if unit == "quarter" else Fraction(below, 3 if is_dotted else 1)))
            length = 4 * 48 * above // below
            bars += [tick, tick + length]
            tick += length + dice.choice([length, 24])  # a new meter may cut a bar short
        notes = [
            (dice.randrange(60, 72), start, start + dice.randint(1, 90)) for start in dice.sample(range(tick - 90), 25)
        ]
        bars += [bars[-1] + length]
        files[f"{number}.mid"] = smf.of_notes(notes, [meter[:3] for meter in meters], ppq=48)
        by_beat = [(start, above, beat) for start, above, _, beat in meters]
        starts = [reference.position(start, by_beat, 48) for start in bars]
        expected[f"{number}.mid"] = [
            [
                word,
                bar := sum(start <= Fraction(frame, 2) for start in starts),
                pytest.approx(1 + frame / 2 - starts[bar - 1]),
            ]
            for frame, word in reference.codewords(reference.chromas(notes, by_beat, 48, 0.5)).items()
        ]
    corpus.ingest(smf.write(music, files))
    corpus.configure(beat_unit=unit, frame_beats=0.5)
    found = (
        "select path, list([codeword, bar::int, beat] order by frame) from codewords full join frame_positions "
        "using (piece_id, frame) join pieces using (piece_id) group by 1"
    )
    assert mapping(corpus, found) == expected


@pytest.mark.slow
def test_a_scores_frames_lie_at_its_printed_bars(corpus, music):
    corpus.ingest(
        smf.write(music, {"x.krn": kern("**kern", "*M3/4", "4g", "=7", "2c", "=:|!", "4d", "=8a", "4e", "2f", "*-")})
    )
    assert list(corpus.query("select bar, beat from frame_positions order by frame")) == [
        ("0", 3),
        *itertools.product(["7", "8a"], [1, 2, 3]),
    ]
    corpus.close()
    assert "bars 8a to 8a, frames 6 to 8" in run("show", "x", "--bars", "8-", "--db", corpus.path).stdout
    assert "sounds from bar 0 to 8a" in one_line(run("show", "x", "--bars", "20", "--db", corpus.path, code=1).stderr)


@pytest.mark.slow
def test_robustness_follows_the_key_settings(sample_copy):
    with Corpus(sample_copy) as corpus:
        corpus.configure(preset="careful", min_composer_tokens=1, transpose_to="local")
        (cell,) = corpus.robustness([2], [0.1]).to_arrow().to_pylist()
        corpus.configure(frame_beats=2)
        assert corpus.rows("select n, alpha from heaps_fit where level = 'composers'") == [
            {"n": len(sample.YEARS), "alpha": pytest.approx(cell["alpha"])}
        ]
