"""Writes a piece's codewords as a MIDI file."""

import re
from pathlib import Path

from chromadb_music.corpus.database import Connection, current_settings
from chromadb_music.corpus.exporting.outputs import replacing
from chromadb_music.corpus.outcomes import CorpusError

_PPQ = 1000  # makes every allowed frame length a whole number of ticks
_MIDDLE_C = 60
_BEATS_PER_MINUTE = 100
# How every file that is written here begins: one track, that ppq, 4/4 and that tempo.
_OPENING = re.compile(rb"(?s)MThd.{4}\0\0\0\x01\x03\xe8MTrk.{4}\0\xff\x58\x04\x04\x02..\0\xff\x51\x03\x09\x27\xc0")


def is_earlier_output(file: Path) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return bool(_OPENING.match(stream.read(64)))


def write_codewords(connection: Connection, piece_id: int, file: Path) -> None:
    """A beat is a quarter note, and a pitch class is held for as long as its bit stays set."""
    import mido

    rows = connection.execute("select codeword from codewords where piece_id = ? order by frame", [piece_id]).fetchall()
    if not rows:
        raise CorpusError(f"Piece {piece_id} is not analysed, so it has no codewords.")
    frame_ticks = round(current_settings(connection)["frame_beats"] * _PPQ)
    track = mido.MidiTrack(
        [
            mido.MetaMessage("time_signature", numerator=4, denominator=4),
            mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(_BEATS_PER_MINUTE)),
        ]
    )
    sounding = delay = 0
    for (codeword,) in [*rows, (0,)]:
        for pitch_class in range(12):
            bit = 2048 >> pitch_class
            if (codeword ^ sounding) & bit:
                kind = "note_on" if codeword & bit else "note_off"
                track.append(mido.Message(kind, note=_MIDDLE_C + pitch_class, velocity=72, time=delay))
                delay = 0
        sounding, delay = codeword, delay + frame_ticks
    with replacing(file) as draft:
        mido.MidiFile(type=0, ticks_per_beat=_PPQ, tracks=[track]).save(draft)
