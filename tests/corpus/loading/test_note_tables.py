"""Notes that come in a table."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
import smf
from helpers import codewords, mapping, one_line, run

from chromadb_music.corpus import Corpus, CorpusError, fit_counts
from chromadb_music.corpus.loading import note_sources

NOTES = {"onset": [0.0, 0, 1, 2.5], "duration": [1.0, 2, 1, 0.5], "pitch": [60, 64, 67, 62]}
C, D, E, G = 2048, 512, 128, 16


def array_of(columns):
    return np.rec.fromarrays([np.array(cells) for cells in columns.values()], names=list(columns))


@pytest.mark.parametrize("make", [pa.table, pd.DataFrame, pl.DataFrame, array_of])
def test_any_frame(corpus, make):
    summary = corpus.ingest(notes=make(NOTES), composer="Bach")
    assert codewords(corpus) == {"Bach/notes": [C + E, E + G, D]}
    assert (summary.added, summary.notices) == (1, ["The table of notes: 1 piece with no meter, read in 4/4."])
    assert list(corpus.query("select composer, title from pieces")) == [("Johann Sebastian Bach", "notes")]


def test_partituras_array_has_its_beat_and_pickup(corpus):
    quarters = {"onset_quarter": [-0.5, 0], "duration_quarter": [0.5, 1], "pitch": [67, 60], "id": ["n0", "n1"]}
    corpus.ingest(notes=array_of({"onset_beat": [-1, 0], "duration_beat": [1, 2], **quarters}))
    assert list(corpus.query("select frame, codeword from codewords order by 1")) == [(5, G), (6, C), (7, C)]


@pytest.mark.parametrize("most_typed_bytes", [0, 10**6])
@pytest.mark.parametrize("thirds", [("0.333", "0.667"), ("1/3", "2/3"), ("0,33", "0,66")])
def test_triplets_spellings_and_meters(corpus, music, monkeypatch, thirds, most_typed_bytes):
    monkeypatch.setattr(note_sources, "_MOST_TYPED_BYTES", most_typed_bytes)
    rows = ["Onset;Duration;Pitch;Name;Meter;Staff", "{0};{0};68;G#4;2/4;1", "{1};{0};68;A-4;2/4;2", "2.5;1;60;;3/8;"]
    corpus.ingest(notes=smf.write(music, {"x.csv": "\n".join(rows).format(*thirds)}) / "x.csv")
    columns = "onset, duration, name, is_spelled, staff, bar, beat, meter"
    assert list(corpus.query(f"select {columns} from note_events order by 1")) == [
        (1 / 3, 1 / 3, "G#4", True, 1, "1", pytest.approx(4 / 3), "2/4"),
        (2 / 3, 1 / 3, "Ab4", True, 2, "1", pytest.approx(5 / 3), "2/4"),
        (2.5, 1, "C4", False, None, "2", 2, "3/8"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("onset_sec,duration_sec,pitch\n0,1,60", "no column onset or duration, and times in seconds, as in onset_sec"),
        ("onset,duration\n0,1", "no column pitch"),
        ("onset,duration,pitch\n0,1,60\n1.5s,1,60", "line 3: onset is '1.5s'; write quarter notes"),
        ("onset;duration;pitch\n0.5;1;60\n1,200;1;60", "line 3: onset is '1,200'; write numbers with no mark"),
        ("onset;duration;pitch\n0,5;1;60\n1.200;1;60", "line 3: onset is '1.200'; write numbers with no mark"),
        ("onset,duration,pitch\n0,-1,60", "line 2: duration is '-1'"),
        ("onset,duration,pitch\n0,1,60.5\n0,1,", "line 2: pitch is '60.5' (2 such rows)"),
        ("onset,duration,pitch,name\n0,1,60,D4", "line 2: name is 'D4'; write a name such as F#4 that fits"),
        ("onset,duration,pitch,meter\n0,1,60,04-Mar", "line 2: meter is '04-Mar'"),
        ("onset,duration,pitch,piece\n0,1,60,a\n0,1,60,", "line 3: piece is empty"),
        ("onset,duration,pitch,is_percussion\n0,1,60,maybe", "write true or false"),
        ("onset,duration,pitch\n199999,9,60", "over the limits"),
        ("onset,duration,pitch\n", "there are no rows"),
    ],
)
def test_a_bad_table_is_named_and_stores_nothing(corpus, music, text, message):
    smf.write(music, {"x.csv": text, "a.mid": smf.of_codewords()})
    with pytest.raises(CorpusError) as refusal:
        corpus.ingest(music / "a.mid", notes=music / "x.csv")
    assert (message in str(refusal.value), "x.csv" in str(refusal.value), corpus.rows("from pieces")) == (
        True,
        True,
        [],
    )


@pytest.mark.slow
def test_ingesting_again_replaces_those_pieces(corpus, music):
    def ingest(pieces, **options):
        cells = {"piece": list(pieces), "pitch": list(pieces.values()), "composer": "Chopin", "onset": 0, "duration": 1}
        pd.DataFrame(cells).to_parquet(music / "x.parquet")
        summary = corpus.ingest(notes=music / "x.parquet", **options)
        return summary.added, summary.changed, summary.unchanged, summary.missing, summary.removed

    corpus.ingest(smf.write(music, {"Bach/a.mid": smf.of_codewords([G])}))
    assert ingest({"a": 60, "b": 62, "c": 67}) == (3, 0, 0, 0, 0)
    assert ingest({"a": 60, "b": 64}) == (0, 1, 1, 1, 0)
    assert ingest({"a": 60, "b": 64}, prune=True) == (0, 0, 2, 0, 1)
    pd.DataFrame({"path": ["a", "b"], "year": [1830, None]}).to_parquet(music.parent / "m.parquet")
    corpus.ingest(music, prune=True, reread=True, metadata=music.parent / "m.parquet")
    assert codewords(corpus) == {"Bach/a.mid": [G], "a": [C], "b": [E]}
    assert mapping(corpus, "select path, composer, year from pieces")["a"] == ("Frédéric Chopin", 1830)
    with pytest.raises(CorpusError, match="one of the database's pieces"):
        corpus.write_midi(1, music / "x.parquet")
    (music / "x.parquet").unlink()
    assert corpus.ingest(music, prune=True).removed == 2


def test_a_table_without_the_flag_is_no_piece_and_the_advice_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyarrow.parquet.write_table(pa.table(NOTES), "notes.parquet")
    assert "chromadb ingest --notes notes.parquet" in one_line(run("ingest", "notes.parquet", code=1).stderr)
    run("ingest", "--notes", "notes.parquet")
    with Corpus(read_only=True) as corpus:
        assert codewords(corpus) == {"notes": [C + E, E + G, D]}


def test_counts_come_as_parquet_too(tmp_path):
    sizes = {"name": ["a", "b", "c"], "tokens": [100, 10_000, 10**6], "types": [10.0, 100.0, 1000.0]}
    pyarrow.parquet.write_table(pa.table(sizes), tmp_path / "x.parquet")
    assert fit_counts(tmp_path / "x.parquet").fits.to_arrow()["alpha"][0].as_py() == pytest.approx(0.5)
