"""Opens a file and gives the bytes of each piece in it, looking into archives without unpacking them to disk."""

import io
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import IO

from chromadb_music.ingest.files.archives import Opener, tar_members, zip_members
from chromadb_music.ingest.files.file_types import ANALYSES, FileTypes, extension_of
from chromadb_music.ingest.files.listing import DiskFile
from chromadb_music.ingest.files.paths import is_clutter, is_excerpt, to_text
from chromadb_music.ingest.limits import (
    MAX_ANALYSIS_BYTES,
    MAX_ARCHIVE_DEPTH,
    MAX_FILE_BYTES,
    OUT_OF_MEMORY,
    OverLimitError,
    RefusedError,
    TryAgainError,
    check_size,
)

_HEAD_BYTES = 4096
_SMALL_BYTES = 2**20
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ\x00", b"BZh")


@dataclass(frozen=True, slots=True)
class Entry:
    """A piece's bytes, or why they cannot be had. The format `other` marks the start of a file that is not music."""

    location: str
    format: str | None
    data: bytes | None = None
    refusal: RefusedError | None = None
    # For a tune: how much of its book lies before its end.
    share: float = 1
    # For a movement: its number, from 1, and how many its file has.
    movement: tuple[int, int] | None = None


def unpack(file: DiskFile, types: FileTypes, *, check_first: bool = False) -> Iterator[tuple[Entry, int]]:
    """Each entry, with how far into the file the reading has got.

    A compressed tar has one checksum, at its end. With `check_first`, one that fails it gives no member.
    """
    unpacker = _Unpacker(types, check_first)
    try:
        if file.problem:
            raise TryAgainError(file.problem)
        with _open(file) as stream:
            done = 0
            for entry in unpacker.entries(file.location, stream, file.size, 0, file.named_by_user):
                position = done + int((stream.tell() - done) * entry.share)
                done = position if entry.share == 1 else done
                yield entry, position
    except OSError as error:
        yield unpacker.refused(file.location, TryAgainError(f"cannot read the file: {error.strerror or error}")), 0
    except MemoryError:
        yield unpacker.refused(file.location, TryAgainError(OUT_OF_MEMORY)), 0
    except RefusedError as refusal:
        yield unpacker.refused(file.location, refusal), 0


def _open(file: DiskFile) -> IO[bytes]:
    """A small file is read at once, in half as many calls to the system."""
    if file.size < _SMALL_BYTES:
        with open(file.path, "rb", buffering=0) as stream:
            data = stream.read(file.size + 1)
        if len(data) == file.size:  # else it has changed since it was listed
            return io.BytesIO(data)
    return open(file.path, "rb")


@dataclass(frozen=True)
class _Unpacker:
    types: FileTypes
    check_first: bool

    def refused(self, location: str, refusal: RefusedError) -> Entry:
        named = self.types.format_by_name(location)
        # The traceback would keep the file's bytes alive.
        return Entry(location, None if named in ("archive", "other") else named, refusal=type(refusal)(*refusal.args))

    def entries(self, location: str, stream: IO[bytes], size: int, depth: int, wanted: bool = False) -> Iterator[Entry]:
        head = stream.read(_HEAD_BYTES)
        file_format = self._identify(location, head)
        if file_format == "other" and not wanted:
            yield Entry(location, "other", head)
        elif file_format == "archive":
            if depth == MAX_ARCHIVE_DEPTH:
                raise OverLimitError(f"an archive inside {depth} others; the limit is {MAX_ARCHIVE_DEPTH} deep")
            if depth:
                stream = io.BytesIO(_rest(head, stream, size))
            yield from self._members(location, stream, head, depth + 1)
        elif split := self.types.splitters.get(file_format):
            count, pieces = split(_rest(head, stream, size))
            for number, data in enumerate(pieces, start=1):
                yield Entry(f"{location}#{number}" if count > 1 else location, file_format, data, share=number / count)
        else:
            yield Entry(location, "midi" if file_format == "other" else file_format, _rest(head, stream, size))

    def _identify(self, location: str, head: bytes) -> str:
        named = self.types.format_by_name(location)
        if head.startswith(_ZIP):
            return named if named and named in self.types.zipped else "archive"
        if head[257:262] == b"ustar" or (named and head.startswith(_COMPRESSED)):
            return "archive"
        return self.types.identify(named, extension_of(location), head)

    def _members(self, location: str, stream: IO[bytes], head: bytes, depth: int) -> Iterator[Entry]:
        repeats: Counter[str] = Counter()
        listed = partial(tar_members, is_music=self.types.format_by_name)
        try:
            if self.check_first and head.startswith(_COMPRESSED):
                stream.seek(0)
                deque(listed(stream), maxlen=0)
            stream.seek(0)
            for name, size, opener in zip_members(stream) if head.startswith(_ZIP) else listed(stream):
                parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]
                if not parts or any(map(is_clutter, parts)) or is_excerpt(parts):
                    continue
                member = f"{location}/{to_text('/'.join(parts))}"
                if self.types.format_by_name(member) == "other":
                    yield Entry(member, "other", _text(member, size, opener))
                    continue
                repeats[member] += 1
                if repeats[member] > 1:  # an archive may hold one name twice
                    bare = self.types.stem(member)
                    member = f"{bare} ({repeats[member]}){member[len(bare) :]}"
                yield from self._member(member, size, opener, depth)
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has error types of its own
            cause = "not a zip or tar archive" if "could not be opened" in str(error) else error
            raise RefusedError(f"damaged archive: {cause}") from error

    def _member(self, location: str, size: int, opener: Opener, depth: int) -> Iterator[Entry]:
        try:
            if self.types.format_by_name(location):
                check_size(size)
            with opener() as stream:
                yield from self.entries(location, stream, size, depth)
        except RefusedError as refusal:
            yield self.refused(location, refusal)
        except MemoryError:
            yield self.refused(location, TryAgainError(OUT_OF_MEMORY))
        except Exception as error:
            cause = "it needs a password" if "encrypted" in str(error) else str(error) or type(error).__name__
            yield self.refused(location, RefusedError(f"cannot be unpacked: {cause}"))


def _text(location: str, size: int, opener: Opener) -> bytes | None:
    """The bytes of a member that may be an analysis."""
    if extension_of(location) in ANALYSES and size <= MAX_ANALYSIS_BYTES:
        with suppress(Exception), opener() as stream:  # a label never costs the music; damage shows at the next member
            return stream.read(MAX_ANALYSIS_BYTES)
    return None


def _rest(head: bytes, stream: IO[bytes], size: int) -> bytes:
    check_size(size)
    if isinstance(stream, io.BytesIO):  # which gives up its bytes without a copy
        stream.seek(0, io.SEEK_END)
        return stream.getvalue()
    data = head + stream.read(max(size - len(head), 0))
    if extra := stream.read(1):  # it has grown since it was listed
        data += extra + stream.read(MAX_FILE_BYTES)
        check_size(len(data))
    return data
