"""Real files and independently computed results, which are not part of the repository."""

import csv
import io
import random
import tarfile

import mido
import pytest
from helpers import codewords, mapping, statuses

from chromadb_music.corpus import Corpus
from chromadb_music.ingest.formats.midi.reader import read_midi


def table(file):
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_midi_cases(corpus, reference_files):
    cases = table(reference_files / "midi-cases" / "expected.csv")
    for case in cases:  # some hold the same bytes, so each gets a composer of its own
        corpus.ingest(reference_files / "midi-cases" / case["file"], composer=case["file"])
    assert statuses(corpus) == {case["file"]: case["status"] for case in cases}
    assert codewords(corpus) == {
        case["file"]: list(map(int, case["codewords"].split())) for case in cases if case["codewords"]
    }


def test_conformance_files(corpus, reference_files):
    corpus.ingest(reference_files / "smf-conformance")
    notes = mapping(
        corpus,
        "select title[6:], list([pitch, start_tick] order by start_tick, pitch) from notes "
        "join pieces using (piece_id) group by 1",
    )
    scale = [60, 62, 64, 65, 67, 69, 71, 72]
    for name in (
        "c-major-scale",
        "non-midi-track",
        "running-status-metaevent",
        "running-status-sysex",
        "smpte-offset",
        "vlq-2-byte",
        "vlq-3-byte",
        "vlq-4-byte",
    ):
        assert notes[name] == [[pitch, 96 * beat] for beat, pitch in enumerate(scale)], name
    together, in_turn = ({tick for _, tick in notes[f"2-tracks-type-{kind}"]} for kind in (1, 2))
    assert (len(together), len(in_turn), notes["2-tracks-type-0"]) == (8, 16, notes["2-tracks-type-1"])
    assert all(len(notes[f"multichannel-chords-{n}"]) == 24 for n in range(4))
    found = statuses(corpus)
    assert {path for path in found if found[path] == "unreadable"} == {
        "test-empty-file.mid",
        "test-not-a-midi-file.mid",
    }
    assert {found[path] for path in found if "silence" in path} == {"no_pitched_notes"}


def test_the_readers_agree_with_mido_itself(reference_files):
    files = [
        file.read_bytes()
        for folder in ("midi-cases", "smf-conformance")
        for file in sorted((reference_files / folder).glob("*.mid"))
    ]
    dice = random.Random(0)
    with tarfile.open(reference_files / "corpus" / "classical.tar.xz") as archive:
        files += [archive.extractfile(m).read() for m in archive if m.name.endswith(".mid") and dice.random() < 0.01]
    compared = 0
    for data in files:
        try:
            parsed = mido.MidiFile(file=io.BytesIO(data))
        except Exception:
            continue
        if parsed.ticks_per_beat > 0:
            fast = read_midi(data)
            assert fast.notes.tolist() == read_midi(data, "mido").notes.tolist()
            struck = sum(m.type == "note_on" and m.velocity > 0 for track in parsed.tracks for m in track)
            assert (fast.notes[0] < len(parsed.tracks)).sum() + fast.unclosed_notes >= struck
            compared += 1
    assert compared > 140


def test_the_whole_corpus(reference_files, tmp_path):
    with Corpus(tmp_path / "x.duckdb") as corpus:
        corpus.ingest(reference_files / "corpus" / "classical.tar.xz")
        commonest = "select list(codeword order by codeword) from {} where rank <= 10"
        assert list(corpus.query(commonest.format("codeword_counts"))) == list(
            corpus.query(commonest.format("published_codewords"))
        )
        corpus.configure(assume_common_time=True)
        found = mapping(
            corpus,
            """
            select status.path, has_time_signature, tokens, types, tonic, mode, entropy, total
            from piece_status as status join pieces using (piece_id)
            join piece_stats as twin on twin.piece_id = coalesce(duplicate_of, status.piece_id)
            join (select piece_id, sum(codeword)::bigint as total from tokens group by 1) as sums
                on sums.piece_id = twin.piece_id
            """,
        )
    rows = table(reference_files / "corpus" / "expected_pieces.csv")
    assert (len(rows), len(found)) == (10_294, 10_299)
    for row in rows:
        whole = [int(row[name]) for name in ("tokens", "types", "tonic")]
        entropy = pytest.approx(float(row["entropy"]), abs=5.1e-7)
        assert found[f"classical/{row['path']}"] == (
            row["has_time_signature"] == "true",
            *whole,
            row["mode"],
            entropy,
            int(row["codeword_sum"]),
        )
