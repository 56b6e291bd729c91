"""Finds the header and the tracks of a MIDI file, trusting a chunk length only where it holds up."""

import re
import struct
from collections import Counter
from dataclasses import dataclass, field

from chromadb_music.ingest.limits import MAX_TRACKS, OverLimitError, RefusedError
from chromadb_music.ingest.wording import counted

_END_OF_TRACK = b"\xff\x2f\x00"
_HEADER = re.compile(rb"MThd\x00\x00..\x00[\x00-\x02]....", re.DOTALL)
_CHUNK_TAG = re.compile(rb"[A-Za-z0-9][ -~]{3}")
# The letters alone are not enough: they also occur in text events.
_TRACK_HEADER = re.compile(rb"MTrk(?:\x00...|\xff{4}|(?<=\xff\x2f\x00MTrk)....)", re.DOTALL)
_PADDING = re.compile(rb"[\x00\x1a \xff]*+")
_EVENT_WITH_STATUS = re.compile(rb"[\x80-\xff]{0,3}[\x00-\x7f][\x80-\xff]")


@dataclass
class Layout:
    ppq: int
    sequential: bool
    tracks: list[tuple[int, int]] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)


def find_header(data: bytes) -> int | None:
    if data.startswith(b"MThd"):
        return 0
    match = _HEADER.search(data)
    return match.start() if match else None


def find_layout(data: bytes) -> Layout:
    start = find_header(data)
    if start is None:
        raise RefusedError(_what_else(data))
    if len(data) < start + 14:
        raise RefusedError("cut short inside the MIDI header")
    length, file_format, declared_tracks, division = struct.unpack_from(">IHHH", data, start + 4)
    if division & 0x8000:
        raise RefusedError("timed in SMPTE frames, so it has no beats")
    if division == 0:
        raise RefusedError("the header gives 0 ticks to a quarter note")

    layout = Layout(ppq=division, sequential=file_format == 2)
    if start:
        wrapper = "a RIFF wrapper" if data.startswith(b"RIFF") else counted(start, "byte")
        layout.repairs.append(f"skipped {wrapper} before the header")
    position = start + 8 + length
    if length != 6 and (length < 6 or not _TRACK_HEADER.match(data, position) or b"MTrk" in data[start:position]):
        position = start + 14
    _find_tracks(data, position, layout)

    if not layout.tracks:
        raise RefusedError("a MIDI header with no track after it")
    if len(layout.tracks) != declared_tracks:
        layout.repairs.append(f"read {counted(len(layout.tracks), 'track')}, the header says {declared_tracks}")
    return layout


def _what_else(data: bytes) -> str:
    if not data:
        return "the file is empty"
    if re.search(rb"(?i)<!doctype html|<html", data[:1024]):
        return "a web page, not MIDI; download it again"
    return "no MIDI header (MThd) in the file"


def _find_tracks(data: bytes, position: int, layout: Layout) -> None:
    faults: Counter[tuple[str, str]] = Counter()
    while position < len(data):
        if data.startswith(b"MTrk", position) and position + 8 <= len(data):
            if len(layout.tracks) == MAX_TRACKS:
                raise OverLimitError(f"more than the limit of {MAX_TRACKS:,} tracks")
            start, declared_end = position + 8, _declared_end(data, position)
            position = _track_end(data, start, declared_end)
            layout.tracks.append((start, position))
            if declared_end > position == len(data) and not data.endswith(_END_OF_TRACK):
                layout.repairs.append(f"the file is cut short in track {len(layout.tracks) - 1}")
            elif position != declared_end:
                faults["corrected the length of {}", "track"] += 1
        elif layout.tracks and _HEADER.match(data, position):
            layout.repairs.append("a second MIDI file follows the first and was not read")
            break
        elif _is_other_chunk(data, position):
            faults["skipped {}", "unknown chunk"] += 1
            position = _declared_end(data, position)
        else:
            resume = _next_header(data, position + 1)
            place = "between chunks" if resume < len(data) else "after the last track"
            faults["skipped {} " + place, "byte"] += resume - position
            position = resume
    layout.repairs += [text.format(counted(count, noun)) for (text, noun), count in faults.items()]


def _declared_end(data: bytes, chunk: int) -> int:
    return chunk + 8 + int.from_bytes(data[chunk + 4 : chunk + 8])


def _is_other_chunk(data: bytes, position: int) -> bool:
    """Whether a whole chunk of another kind starts here, with a length that hides no track."""
    end = _declared_end(data, position)
    if end > len(data) or not _CHUNK_TAG.match(data, position):
        return False
    followed = end == len(data) or data.startswith(b"MTrk", end)
    return followed or not _TRACK_HEADER.search(data, position, end + 7)


def _next_header(data: bytes, position: int) -> int:
    track = _TRACK_HEADER.search(data, position)
    limit = track.start() if track else len(data)
    second_file = _HEADER.search(data, position, limit)
    return second_file.start() if second_file else limit


def _track_end(data: bytes, start: int, declared_end: int) -> int:
    closed = declared_end >= start + 3 and data.startswith(_END_OF_TRACK, declared_end - 3)
    followed = declared_end == len(data) or data.startswith(b"MTrk", declared_end)
    if (closed or followed) and (swallowed := _swallowed_track(data, start, declared_end)):
        return _last_end_of_track(data, start, swallowed) or swallowed
    if closed or followed:
        if closed and not followed and _is_continued(data, declared_end):
            return _last_end_of_track(data, declared_end, _next_header(data, declared_end)) or declared_end
        return declared_end

    limit = _next_header(data, start)
    if (
        declared_end <= limit
        and (_PADDING.fullmatch(data, declared_end, limit) or _is_other_chunk(data, declared_end))
        and not _last_end_of_track(data, max(start, declared_end - 2), min(limit, declared_end + 2))
    ):
        return declared_end  # a track with no end-of-track event
    closing = _last_end_of_track(data, start, limit)
    return closing if closing and not _is_continued(data, closing) else limit


def _is_continued(data: bytes, position: int) -> bool:
    """Whether events, rather than padding or junk, follow an end-of-track."""
    padding = _PADDING.match(data, position)
    assert padding is not None
    only_padding = padding.end() == len(data) or data.startswith(b"MTrk", padding.end())
    return not only_padding and bool(_EVENT_WITH_STATUS.match(data, position))


def _last_end_of_track(data: bytes, start: int, limit: int) -> int | None:
    found = data.rfind(_END_OF_TRACK, start, limit)
    return found + 3 if found >= 0 else None


def _swallowed_track(data: bytes, start: int, end: int) -> int | None:
    """Where the next track starts, if the declared length takes it in."""
    inner = data.find(b"MTrk", start, end) >= 0 and _TRACK_HEADER.search(data, start, end)
    if not inner or b"MThd" in data[start : inner.start()]:  # a whole file quoted inside an event
        return None
    inner_end = _declared_end(data, inner.start())
    holds_up = inner_end == end or data.startswith(b"MTrk", inner_end)
    return inner.start() if holds_up or _last_end_of_track(data, start, inner.start()) else None
