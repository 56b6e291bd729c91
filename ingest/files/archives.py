"""Lists the members of zip and tar files, and notices the damage that the libraries pass over."""

import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, Self, cast

from chromadb_music.ingest.bounded_zip import open_member
from chromadb_music.ingest.limits import RefusedError

Opener = Callable[[], IO[bytes]]

_SIP_BYTES = 2**20


def zip_members(stream: IO[bytes]) -> Iterator[tuple[str, int, Opener]]:
    with zipfile.ZipFile(stream) as archive:
        for member in archive.infolist():
            name = member.filename
            if not member.flag_bits & 0x800:
                with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so
                    name = name.encode("cp437").decode()
            # Opening compares the name with the member's own header. A password or a strange method is no damage.
            with suppress(RuntimeError):
                archive.open(member).close()
            if not member.is_dir():
                yield name, member.file_size, partial(open_member, archive, member)


class _CheckedHeader(tarfile.TarInfo):
    """tarfile takes a broken or missing header for the end of the archive."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if not archive.offset or type(error).__name__ == "EOFHeaderError":
                raise
            raise RefusedError(f"{error} at byte {archive.offset:,}") from None


def tar_members(stream: IO[bytes], is_music: Callable[[str], object]) -> Iterator[tuple[str, int, Opener]]:
    with tarfile.open(fileobj=stream, mode="r:*", tarinfo=_CheckedHeader) as archive:

        def open_member(member: tarfile.TarInfo) -> IO[bytes]:
            content = archive.extractfile(member)
            if content is None:
                raise RefusedError("not a regular file")
            return content

        for member in archive:
            if member.isfile() or member.islnk() or (member.issym() and is_music(member.name)):
                yield member.name, member.size, partial(open_member, member)
        # Reading to the very end makes a decompressor compare its checksum.
        rest = cast(IO[bytes], archive.fileobj)
        if rest.tell() < archive.offset:
            rest.seek(archive.offset)
        while padding := rest.read(_SIP_BYTES):
            if padding.strip(b"\0"):
                raise RefusedError(f"more data follows an end mark at byte {archive.offset:,}")
