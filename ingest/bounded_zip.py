"""Opens a member of a zip file so that a read takes bounded memory, whatever size the header claims."""

import io
import zipfile
from typing import IO, Any

# zipfile inflates all the bzip2 or LZMA that it has fetched, and a kilobyte of bzip2 can hold a gigabyte.
_SIP_BYTES = 32


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    """Read it with a size: `read()` with none is unbounded for every method."""
    stream = archive.open(member)
    if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return stream
    stream.MIN_READ_SIZE = _SIP_BYTES  # type: ignore[attr-defined]
    return io.BufferedReader(_Sipper(stream))


class _Sipper(io.RawIOBase):
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        sip = self._stream.read(min(len(buffer), _SIP_BYTES))
        buffer[: len(sip)] = sip
        return len(sip)

    def close(self) -> None:
        self._stream.close()
        super().close()
