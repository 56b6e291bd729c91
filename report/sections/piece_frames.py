"""A stretch of one piece, frame by frame."""

from chromadb_music.report.tables import Row, Source

PITCH_CLASSES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def frames_of(source: Source, piece_id: int, start: int, frames: int) -> list[Row]:
    return source.rows(
        "select frame, codeword from codewords where piece_id = ? order by frame limit ? offset ?",
        piece_id,
        frames,
        start,
    )
