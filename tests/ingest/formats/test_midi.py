import struct

import numpy as np
import pytest
import smf
from hypothesis import given, settings
from hypothesis import strategies as st
from smf import END, chunk, header

from chromadb_music.ingest.files.entries import Entry
from chromadb_music.ingest.formats.midi import compiling, scanner
from chromadb_music.ingest.formats.midi.reader import read_midi
from chromadb_music.ingest.formats.music import Music, check_limits
from chromadb_music.ingest.limits import OverLimitError, RefusedError
from chromadb_music.ingest.reading.readers import read_entry

FIRST = [(60, 0, 480), (62, 480, 960)]
SECOND = [(48, 0, 960), (43, 960, 1440)]
A, B = smf.note_events(FIRST) + END, smf.note_events(SECOND) + END
WHOLE = header(2) + chunk(A) + chunk(B)
TEXT = b"\x00\xff\x01\x0cMTrk\x00\x00\x00\x04abcd"


def notes(data, reader="fast"):
    return [tuple(note) for note in read_midi(data, reader).notes[[2, 4, 5]].T.tolist()]


def track(hexadecimal):
    return smf.of_tracks(bytes.fromhex(hexadecimal))


CONTAINERS = {
    "riff": b"RIFF"
    + struct.pack("<I", len(WHOLE) + 12)
    + b"RMIDdata"
    + struct.pack("<I", len(WHOLE))
    + WHOLE
    + b"LIST\4\0\0\0INFO",
    "macbinary": bytes(128) + WHOLE + bytes(57),
    "header says fewer tracks": header(1) + chunk(A) + chunk(B),
    "header says more tracks": header(7) + chunk(A) + chunk(B),
    "unknown chunk": header(2) + chunk(A) + chunk(b"has MTrk\0\0\0\0 inside", b"XFIH") + chunk(B),
    "unknown chunk too long": header(2) + chunk(A) + chunk(b"abc", b"XFIH", 15) + chunk(B),
    "junk at the end": WHOLE + b"downloaded from the net\r\n",
    "second file": WHOLE + WHOLE,
    "length takes in the next track": header(2) + chunk(A, length=len(A) + 8 + len(B)) + chunk(B),
    "length of all ones": header(2) + chunk(A, length=2**32 - 1) + chunk(B, length=2**32 - 1),
    "no end-of-track, then padding": header(2) + chunk(A[:-4]) + b"\x1a" * 9 + chunk(B[:-4]) + bytes(3),
    "notes after an end-of-track": header(2) + chunk(END + A) + chunk(B),
    "length stops at an early end-of-track": header(2) + chunk(END + A, length=4) + chunk(B),
    "text whose length takes in a delta": header(2) + chunk(b"\x00\xff\x01\x03ab\x00\xc0\x05" + A) + chunk(B),
}


@pytest.mark.parametrize("name", CONTAINERS)
@pytest.mark.slow
def test_a_damaged_container_gives_all_notes_and_says_what_was_repaired(name):
    assert notes(CONTAINERS[name]) == FIRST + SECOND
    assert read_midi(CONTAINERS[name]).repairs


@pytest.mark.parametrize(
    "data",
    [
        WHOLE,
        chunk(header(2)[8:] + b"extra!", b"MThd") + chunk(A) + chunk(B),
        header(2) + chunk(TEXT + A) + chunk(B),
        header(2) + chunk(TEXT + A[:-4]) + chunk(B),
        header(2) + chunk(b"\x00\xff\x7f" + smf.quantity(len(WHOLE)) + WHOLE + A) + chunk(B),
    ],
    ids=["plain", "long header", "MTrk in a text", "the same with no end-of-track", "a file inside an event"],
)
@pytest.mark.parametrize("reader", ["fast", "mido"])
def test_a_sound_file_needs_no_repair(data, reader):
    assert notes(data, reader) == FIRST + SECOND
    assert read_midi(data, reader).repairs == []


@pytest.mark.parametrize("padding", [b"", b"\x00", b"\x00" * 7, b"\x1a" * 30, b"\xff" * 5, b"\r\n", b"some junk here"])
def test_every_wrong_chunk_length_with_every_padding(padding):
    for length in range(len(WHOLE) + 40):
        assert notes(header(2) + padding + chunk(A, length=length) + padding + chunk(B)) == FIRST + SECOND, length
        assert notes(header(2) + chunk(A) + padding + chunk(B, length=length) + padding) == FIRST + SECOND, length
        assert notes(chunk(header(2)[8:], b"MThd", length) + padding + chunk(A) + chunk(B)) == FIRST + SECOND, length


@pytest.mark.parametrize("between", ["ff01026869", "f0037e01f7", "f70101", "f8", "fe", "f105", "f20102", "f301", "f6"])
@pytest.mark.parametrize("reader", ["fast", "mido"])
def test_running_status_survives_other_events(between, reader):
    assert notes(track(f"00903c50 10{between} 103c00 003e50 103e00"), reader) == [(60, 0, 32), (62, 32, 48)]


def test_pairing_finds_the_unclosed_by_stack_and_the_rest_by_queue():
    music = read_midi(track("00803c00 00903c50 0a903c51 0a903c52 0a803c00 0a803c00"))
    assert music.notes[[3, 4, 5]].T.tolist() == [[0x51, 10, 30], [0x52, 20, 40]]
    assert (music.unclosed_notes, music.stray_note_offs) == (1, 1)


def test_notes_do_not_pair_across_tracks_or_channels():
    music = read_midi(smf.of_tracks(bytes.fromhex("00903c50 10813c00"), bytes.fromhex("20803c00")))
    assert (music.notes.size, music.unclosed_notes, music.stray_note_offs) == (0, 1, 2)


def test_data_bytes_over_127():
    music = read_midi(track("00b007ff 0090c850 00903cff 1080c800 00803c00"))
    assert music.notes[2:].T.tolist() == [[60, 127, 0, 16]]
    assert music.out_of_range_notes == 1


def test_impossible_signatures_are_ignored():
    music = read_midi(track("00ff58040002 1808 00ff58040408 1808 00ff580103 00ff59021409 05ff58020307"))
    assert music.signatures.T.tolist() == [[5, 3, 128]]


def test_format_2_tracks_play_in_turn():
    data = smf.of_tracks(A[:-4] + b"\x28\xff\x01\x00", B[:-4], file_format=2)
    assert notes(data) == [*FIRST, (48, 1000, 1960), (43, 1960, 2440)]


def test_a_file_cut_anywhere_gives_a_prefix_of_its_notes():
    for size in range(22, len(WHOLE) - 4):
        found = notes(WHOLE[:size])
        assert found == (FIRST + SECOND)[: len(found)]
        assert read_midi(WHOLE[:size]).repairs
    assert len(found) == 3


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<!DOCTYPE html><p>MThd is the header", "web page"),
        (b"MThd\0\0", "cut short"),
        (header(), "no track"),
        (header(ppq=0) + chunk(A), "0 ticks"),
        (header(ppq=0xE728) + chunk(A), "SMPTE"),
    ],
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(RefusedError, match=cause):
        read_midi(data)


@pytest.mark.parametrize(
    ("allowed", "refused", "meters", "cause"),
    [
        ([(60, 0, 200_000)], [(60, 0, 200_001)], [(0, 4, 4)], "beats long"),
        ([(60, 0, 100_005)], [(60, 0, 100_006)], [(10, 6, 8)], "beats long"),
        ([(n, 0, 200_000) for n in range(100)], [(n, 0, 200_000) for n in range(101)], [], "note-beats"),
    ],
)
def test_limits_are_exact(allowed, refused, meters, cause):
    check_limits(read_midi(smf.of_notes(allowed, meters, ppq=1)))
    with pytest.raises(OverLimitError, match=cause):
        check_limits(read_midi(smf.of_notes(refused, meters, ppq=1)))


def test_an_endless_delta_cannot_overflow():
    with pytest.raises(OverLimitError):
        check_limits(read_midi(track("00903c50" + "ff" * 30 + "7f 803c00")))


MESSAGES = st.one_of(
    st.builds(
        lambda *data: bytes(data),
        st.sampled_from([0x80, 0x90, 0x90, 0x99]),
        st.integers(60, 62),
        st.integers(0, 2),
    ),
    st.sampled_from(
        [b"\xc0\x01", b"\xe0\x01\x02", b"\xf8", b"\xf0\x02\x01\xf7", b"\xff\x60\x01x", smf.signature(6, 8)]
    ),
)
TRACKS = st.lists(
    st.lists(st.tuples(st.integers(0, 500), MESSAGES), max_size=25).map(smf.events), min_size=1, max_size=3
)


@settings(max_examples=300)
@given(TRACKS, st.sampled_from([1, 2]), st.sampled_from(["mido", "interpreted"]))
@pytest.mark.slow
def test_the_readers_agree(tracks, file_format, other):
    fast, strict = (read_midi(smf.of_tracks(*tracks, file_format=file_format), reader) for reader in ("fast", other))
    assert fast.notes.tolist() == strict.notes.tolist()
    assert fast.signatures.tolist() == strict.signatures.tolist()
    assert fast.repairs == strict.repairs


@settings(max_examples=1000)
@given(
    TRACKS,
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 3), st.binary(max_size=4)), max_size=6),
    st.integers(0, 400),
)
@pytest.mark.slow
def test_mutated_and_truncated_files_stay_in_bounds(tracks, edits, size):
    data = smf.of_tracks(*tracks)
    for place, removed, added in edits:
        place %= len(data) + 1
        data = data[:place] + added + data[place + removed :]
    for version in (data, data[:size]):
        music = read_entry(Entry("x.mid", "midi", version), "fast")
        if isinstance(music, Music):
            interpreted = read_midi(version, "interpreted")
            assert (interpreted.notes.tolist(), interpreted.repairs) == (music.notes.tolist(), music.repairs)
            _, channel, pitch, velocity, start, end = music.notes
            assert ((channel < 16) & (pitch < 128) & (velocity > 0) & (start >= 0) & (start <= end)).all()


def test_bounds_checks_are_really_on():
    one_column_short = np.zeros((2, 1), np.int64)
    with pytest.raises(IndexError):
        scanner.scan(WHOLE, one_column_short, False, compiling.compiled_fill())


def sysex(*body):
    return bytes([0xF0, len(body) + 1, *body, 0xF7])


GS_DRUMS, GS_MELODY = (sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0x1A, 0x15, kit, 0) for kit in (2, 0))
XG_ON = sysex(0x43, 0x10, 0x4C, 0, 0, 0x7E, 0)


@pytest.mark.parametrize("reader", ["fast", "interpreted", "mido"])
@pytest.mark.parametrize(
    ("switches", "channels"),
    [
        ([(0, GS_DRUMS)], [9, 9, 9]),
        ([(10, GS_DRUMS), (20, GS_MELODY)], [10, 9, 10]),
        ([(0, XG_ON), (10, b"\xba\x00\x7f"), (20, b"\xba\x00\x00")], [10, 9, 10]),
        ([(0, b"\xba\x00\x7f")], [10, 10, 10]),
        ([(0, GS_DRUMS), (10, sysex(0x7E, 0x7F, 9, 1))], [9, 10, 10]),
        ([(0, XG_ON), (10, sysex(0x43, 0x10, 0x4C, 8, 10, 7, 2)), (20, XG_ON)], [10, 9, 10]),
        ([(0, sysex(0x7E, 0x7F, 9, 3)), (10, b"\xba\x00\x78"), (20, b"\xba\x00\x79")], [10, 9, 10]),
        ([(0, b"\xff\x21\x01\x01"), (0, GS_DRUMS)], [10, 10, 10]),
        ([(0, XG_ON), (0, b"\xb3\x00\x7f")], [10, 10, 10]),
    ],
)
def test_drums_on_other_channels(reader, switches, channels):
    notes = smf.note_events([(42, tick, tick + 5, 10) for tick in (0, 10, 20)])
    music = read_midi(smf.of_tracks(notes, smf.events(switches)), reader)
    assert music.notes[1].tolist() == channels
    assert ("channel 11 a drum part" in "".join(music.repairs)) == (9 in channels)


def test_gs_gives_channel_10_pitches():
    notes = smf.note_events([(42, tick, tick + 5, 9) for tick in (0, 10)])
    music = read_midi(smf.of_tracks(notes, smf.events([(10, sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0x10, 0x15, 0, 0))])))
    assert (music.notes[1].tolist(), music.repairs) == (
        [9, 0],
        ["GS makes channel 10 no drum part: 1 note with pitches"],
    )
