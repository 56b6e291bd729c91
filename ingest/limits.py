"""How large an input may be. The limits bound the memory and time that one file can claim."""

MAX_FILE_BYTES = 32 * 2**20
MAX_ARCHIVE_DEPTH = 2
MAX_BEATS = 200_000
MAX_NOTE_BEATS = 20_000_000
MAX_TRACKS = 65_535
# A symphony has under 200,000 notes.
MAX_SCORE_NOTES = 500_000
# Counted before a score is parsed: XML tags, or the tokens and lines of a text.
MAX_SCORE_SYMBOLS = 4_000_000
MAX_SCORE_LINES = 500_000
MAX_XML_DEPTH = 100
# Repeat signs and tuplet spans in one voice. Each is compared with all its notes.
MAX_SIGNS_IN_A_BAR = 200
MAX_TUNE_BYTES = MAX_ANALYSIS_BYTES = 2 * 2**20
MAX_LABELS = 200_000
MAX_WORKBOOK_BYTES = 64 * 2**20
MAX_WORKBOOK_CELLS = 1_000_000
# Framing compares every note of a piece with each of its stretches under one beat unit.
MAX_NOTES_TIMES_BEAT_CHANGES = 10**9
# Ticks stop growing here: far past MAX_BEATS at any ppq, and safe in the views' 64-bit arithmetic.
MAX_TICK = 2**40

OLD_MUSESCORE = "an older MuseScore file"
OUT_OF_MEMORY = "ran out of memory; the next ingest tries again, and a lower --jobs leaves it more"


class RefusedError(Exception):
    """A file gives no notes; the message is the cause."""

    status = "unreadable"


class OverLimitError(RefusedError):
    status = "over_limit"


class TryAgainError(RefusedError):
    """The cause lies outside the file's bytes, so the next ingest tries it again."""


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise OverLimitError(f"more than the limit of {limit:,} {what}")


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise OverLimitError(f"larger than the limit of {MAX_FILE_BYTES // 2**20} MiB a file")
