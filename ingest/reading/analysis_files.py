"""Reads the RomanText files that lie beside the music, and makes the rows of any analysis."""

from collections.abc import Iterator

from chromadb_music.harmony import SIX_FOUR, Key
from chromadb_music.ingest.files import DiskFile
from chromadb_music.ingest.formats.labels import Analysis, Measure, is_romantext, read_romantext
from chromadb_music.ingest.limits import MAX_ANALYSIS_BYTES, RefusedError, check_count

# Raise it when a change gives other labels: the next ingest then reads the stored texts again.
ROMANTEXT_VERSION = 3


def romantext_in(data: bytes) -> str | None:
    from chromadb_music.ingest.formats.notation import decoded

    return text if is_romantext(text := decoded(data).replace("\0", "")) else None


def romantext_at(file: DiskFile) -> str | None:
    """None if it is some other text. Raises RefusedError."""
    if file.problem:
        raise RefusedError(file.problem)
    try:
        with open(file.path, "rb") as stream:
            text = romantext_in(stream.read(MAX_ANALYSIS_BYTES))
    except OSError as error:
        raise RefusedError(f"cannot read the file: {error.strerror}") from None
    check_count(file.size if text else 0, MAX_ANALYSIS_BYTES, "bytes in an analysis")
    return text


def analysis_of(text: str, file_name: str, measures: list[Measure], ppq: int, is_midi: bool = False) -> Analysis:
    try:
        return read_romantext(text, file_name, measures, ppq, is_midi)
    except RefusedError as refusal:
        return Analysis(file_name, doubt=str(refusal))


def analysis_row(
    analysis: Analysis, file_name: str = "", origin: str = "inside", digest: str = ""
) -> tuple[int | str, ...]:
    """For the table _analyses, without the piece_id."""
    facts = analysis.is_automatic, len(analysis.unread), analysis.detail, analysis.doubt
    return analysis.analyst, file_name, origin, *facts, digest, analysis.credit, _key_id(analysis.home)


def label_rows(analysis: Analysis) -> Iterator[tuple[int | str, ...]]:
    """For the table _labels, without the piece_id."""
    for (tick, text, reading, is_read), is_six_four in zip(analysis.labels, analysis.six_fours(), strict=True):
        root, quality, bass = reading.chord.sounding if reading.chord else (-1, "", -1)
        chord = root, "major" if quality == SIX_FOUR.name else quality, bass, is_six_four
        marks = reading.cadence, reading.changes, reading.pedal, reading.phrase
        yield analysis.analyst, tick, text, is_read, *chord, _key_id(reading.key), *marks


def _key_id(key: Key | None) -> int:
    return key.key_id if key else -1
