"""Opens a file and gives the bytes of each piece in it, looking into archives without unpacking them to disk."""

import io
import re
import tarfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import IO

from chromadb_music.ingest.bounded_zip import open_member
from chromadb_music.ingest.files.paths import format_by_name, is_clutter, stem, to_text
from chromadb_music.ingest.files.walk import DiskFile
from chromadb_music.ingest.limits import (
    MAX_ARCHIVE_DEPTH,
    MAX_FILE_BYTES,
    OverLimitError,
    RefusedError,
    TryAgainError,
    check_size,
)

_HEAD_BYTES = 4096
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ\x00", b"BZh")
_MIDI = re.compile(rb"(?:RIFF.{16,200}?|\x00.{127})?MThd\x00\x00", re.DOTALL)  # bare, RIFF or MacBinary
_MUSICXML = re.compile(rb"(?:<|DOCTYPE )score-(?:part|time)wise")
_TUNE_START = re.compile(rb"(?:^|(?<=[\r\n])|(?<=^\xef\xbb\xbf))(?=X:)")

_Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True, slots=True)
class Entry:
    """A piece's bytes, or why they cannot be had. The format `other` marks a file that is not music."""

    location: str
    format: str | None
    data: bytes | None = None
    refusal: RefusedError | None = None


def unpack(file: DiskFile) -> Iterator[tuple[Entry, int]]:
    """Each entry, with how far into the file the reading has got."""
    try:
        if file.problem:
            raise TryAgainError(file.problem)
        with open(file.path, "rb") as stream:
            for entry in _entries(file.location, stream, file.size, 0, file.named_by_user):
                yield entry, stream.tell()
    except OSError as error:
        yield _refused(file.location, TryAgainError(f"cannot read the file: {error.strerror or error}")), 0
    except RefusedError as refusal:
        yield _refused(file.location, refusal), 0


def _refused(location: str, refusal: RefusedError) -> Entry:
    named = format_by_name(location)
    # The traceback would keep the file's bytes alive.
    return Entry(location, None if named in ("archive", "other") else named, refusal=type(refusal)(*refusal.args))


def _entries(location: str, stream: IO[bytes], size: int, depth: int, wanted: bool = False) -> Iterator[Entry]:
    head = stream.read(_HEAD_BYTES)
    file_format = _identify(location, head)
    if file_format == "other" and not wanted:
        yield Entry(location, "other")
        return
    if file_format == "archive":
        if depth == MAX_ARCHIVE_DEPTH:
            raise OverLimitError(f"an archive inside {depth} others; the limit is {MAX_ARCHIVE_DEPTH} deep")
        if depth:
            stream = io.BytesIO(_rest(head, stream, size))
        yield from _members(location, stream, head.startswith(_ZIP), depth + 1)
    elif file_format == "abc":
        yield from _tunes(location, _rest(head, stream, size))
    else:
        yield Entry(location, "midi" if file_format == "other" else file_format, _rest(head, stream, size))


def _rest(head: bytes, stream: IO[bytes], size: int) -> bytes:
    check_size(size)
    data = head + stream.read(max(size - len(head), 0))
    if extra := stream.read(1):  # it has grown since it was listed
        data += extra + stream.read(MAX_FILE_BYTES)
        check_size(len(data))
    return data


def _identify(location: str, head: bytes) -> str:
    named = format_by_name(location)
    if _MIDI.match(head) and head[257:262] != b"ustar":
        return "midi"
    if head.startswith(_ZIP):
        return "musicxml" if named == "musicxml" else "archive"
    if head[257:262] == b"ustar" or (named and head.startswith(_COMPRESSED)):
        return "archive"
    if _MUSICXML.search(head.replace(b"\x00", b"")):
        return "musicxml"
    if named is None:
        return "kern" if re.search(rb"(?m)^(?:\*\*\S+\t)*\*\*kern\b", head) else "other"
    # Most .xml files are not scores, but one with no element in sight may have a long preamble.
    if location.lower().endswith(".xml") and re.search(rb"<[A-Za-z]", re.sub(rb"(?s)<!--.*?(-->|$)", b"", head)):
        return "other"
    return named


def _members(location: str, stream: IO[bytes], is_zip: bool, depth: int) -> Iterator[Entry]:
    stream.seek(0)
    repeats: Counter[str] = Counter()
    try:
        for name, size, opener in _zip_members(stream) if is_zip else _tar_members(stream):
            parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]
            if not parts or any(map(is_clutter, parts)):
                continue
            member = f"{location}/{to_text('/'.join(parts))}"
            if format_by_name(member) == "other":
                yield Entry(member, "other")
                continue
            repeats[member] += 1
            if repeats[member] > 1:  # an archive may hold one name twice
                bare = stem(member)
                member = f"{bare} ({repeats[member]}){member[len(bare) :]}"
            yield from _member(member, size, opener, depth)
    except Exception as error:  # each decompressor has error types of its own
        cause = "not a zip or tar archive" if isinstance(error, tarfile.ReadError) and not repeats else error
        raise RefusedError(f"damaged archive: {cause}") from error


def _member(location: str, size: int, opener: _Opener, depth: int) -> Iterator[Entry]:
    try:
        if format_by_name(location):
            check_size(size)
        with opener() as stream:
            yield from _entries(location, stream, size, depth)
    except RefusedError as refusal:
        yield _refused(location, refusal)
    except Exception as error:
        cause = "it needs a password" if "encrypted" in str(error) else str(error) or type(error).__name__
        yield _refused(location, RefusedError(f"cannot be unpacked: {cause}"))


def _zip_members(stream: IO[bytes]) -> Iterator[tuple[str, int, _Opener]]:
    with zipfile.ZipFile(stream) as archive:
        for member in archive.infolist():
            name = member.filename
            if not member.flag_bits & 0x800:
                with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so
                    name = name.encode("cp437").decode()
            if not member.is_dir():
                yield name, member.file_size, partial(open_member, archive, member)


def _tar_members(stream: IO[bytes]) -> Iterator[tuple[str, int, _Opener]]:
    with tarfile.open(fileobj=stream, mode="r:*") as archive:

        def open_member(member: tarfile.TarInfo) -> IO[bytes]:
            content = archive.extractfile(member)
            if content is None:
                raise RefusedError("not a regular file")
            return content

        for member in archive:
            is_link = member.islnk() or (member.issym() and format_by_name(member.name))
            if member.isfile() or is_link:
                yield member.name, member.size, partial(open_member, member)


def _tunes(location: str, data: bytes) -> Iterator[Entry]:
    """An ABC file is a book of tunes, each a piece that inherits the file's header."""
    header, *tunes = _TUNE_START.split(data)
    if len(tunes) < 2:
        yield Entry(location, "abc", data)
        return
    for number, tune in enumerate(tunes, start=1):
        yield Entry(f"{location}#{number}", "abc", header + tune)
