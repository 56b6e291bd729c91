"""Notes as they are written, the estimate of their spelling, and the line of fifths."""

import shutil
import statistics

import chorales
import duckdb
import pytest
import smf
from helpers import mapping, one_line, run
from scipy import stats
from scores import kern

from chromadb_music.corpus import Corpus
from chromadb_music.corpus.views import Chain

SCORE = kern("**kern|**kern", "*M6/8|*M6/8", "8r|8b#", "=1|=1", "2.G#|4.cc-", ".|[4.a-", "=2|=2", "4.r|4.a-]", "*-|*-")


def test_a_note_has_its_place_and_name(corpus, music):
    corpus.ingest(smf.write(music, {"x.krn": SCORE}))
    columns = "staff, bar, beat, frame, meter, onset, duration, pitch, name, fifths, is_spelled"
    assert list(corpus.query(f"select {columns} from note_events order by onset, pitch")) == [
        (1, "0", 6, 5, "6/8", 2.5, 0.5, 72, "B#4", 12, True),
        (2, "1", 1, 6, "6/8", 3, 3, 56, "G#3", 8, True),
        (1, "1", 1, 6, "6/8", 3, 1.5, 71, "Cb5", -7, True),
        (1, "1", 4, 9, "6/8", 4.5, 3, 68, "Ab4", -4, True),
    ]
    weighted = [12] + [8] * 6 + [-7] * 3 + [-4] * 6
    assert list(corpus.query("select * exclude (piece_id) from piece_fifths")) == [
        pytest.approx((4, 19, statistics.mean(weighted), statistics.pstdev(weighted), True))
    ]


def test_midi_is_spelled_in_its_key_and_marked_as_an_estimate(corpus, music):
    files = {
        "e.mid": (chorales.MAJOR, 4),
        "ab.mid": (chorales.MAJOR, 8),
        "d.mid": (["i", "iv", "V", "VI", "vii°7", "i"], 2),
    }
    drum = [(38, 0, 480, 9)]
    corpus.ingest(smf.write(music, {name: smf.of_notes(chorales.notes(*one) + drum) for name, one in files.items()}))
    names = mapping(
        corpus,
        "select path, string_agg(name, ' ' order by fifths) from (select distinct path, name[:-2] as name, fifths "
        "from note_events join pieces using (piece_id) where not is_spelled and staff is null) group by 1",
    )
    assert names == {
        "e.mid": "A E B F# C# G# D# A#",
        "ab.mid": "Db Ab Eb Bb F C G D",
        "d.mid": "Bb F G D A E C#",
    }


@pytest.mark.slow
def test_the_trend_keeps_written_and_estimated_spellings_apart(corpus, music, tmp_path):
    scales = {"Bach": "c g", "Haydn": "c e", "Chopin": "c b", "Debussy": "c g#"}
    files = {
        f"{name}/x.krn": kern("**kern", "*M4/4", *(f"4{one}" for one in notes.split()), "*-")
        for name, notes in scales.items()
    }
    corpus.ingest(smf.write(music, files | {"Bach/y.mid": chorales.midi(chorales.MAJOR, 0)}))
    corpus.close()
    line = stats.linregress([1727.5, 1780.5, 1839.5, 1900], [1, 4, 5, 8])
    shown = one_line(run("report", "fifths", "--figures", tmp_path, "--db", corpus.path).output)
    assert f"Written span: {100 * line.slope:+.2f} ± {100 * line.stderr:.2f} a century over 4 composers" in shown
    assert ("Bach 1728 estimated 1 8.0 7.0" in shown, (tmp_path / "fifths.png").exists()) == (True, True)


@pytest.mark.slow
def test_the_estimate_on_the_dcmls_scores(annotated_scores):
    chain = Chain.of()
    hidden = "select * replace (null::int as written_fifths), written_fifths as truth"
    spelled = chain.query("_spelled_notes", {"_every_note": f"{hidden} from ({chain.query('_every_note', {})})"})
    with duckdb.connect() as client:
        client.execute(f"attach '{annotated_scores[1]}' as scores (read_only); use scores")
        assert client.sql(f"select avg((truth = fifths)::int) from ({spelled})").fetchall()[0][0] > 0.98


@pytest.mark.slow
def test_what_note_events_writes_comes_back_with_the_same_codewords(annotated_scores, tmp_path):
    words = "select {}, list(codeword order by frame) from codewords join pieces using (piece_id) group by 1"
    with Corpus(shutil.copy(annotated_scores[1], tmp_path)) as corpus, Corpus(tmp_path / "back.duckdb") as back:
        back.ingest(notes=corpus.export(tmp_path, "note_events"))
        before, after = mapping(corpus, words.format("piece_id")), mapping(back, words.format("title::int"))
    assert sum(after.get(piece) == own for piece, own in before.items()) / len(before) > 0.98


def test_a_movement_keeps_its_spellings(corpus, music):
    movements = (kern("**kern", "*M2/4", *notes, "*-") for notes in (("4g#", "4a-"), ("4b#", "4d-", "2e")))
    corpus.ingest(smf.write(music, {"x.krn": "\n".join(movements)}), split_movements=True)
    names = "select movement, list(name order by onset) from note_events join pieces using (piece_id) group by 1"
    assert mapping(corpus, names) == {1: ["G#4", "Ab4"], 2: ["B#4", "Db4", "E4"]}
