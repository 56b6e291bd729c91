"""Paths as the database holds them: valid Unicode with /, from any system."""

import os
import re
from collections.abc import Iterator

_NUMBERED = re.compile(r"(\.(?:abc|krn|kern|hum|mei|mxl|xml|musicxml|msc[xz]))#\d+$", re.IGNORECASE)
_ESCAPE = re.compile(rb"\\x([0-9a-f]{2})")
_DRIVE = re.compile(r"[A-Za-z]:")
# MuseScore keeps earlier states of a score beside it.
_BACKUPS = (".mscz,", ".mscx,", ".mscz~", ".mscx~", ".mscz.autosave", ".mscx.autosave")
# In an unzipped MuseScore 4 file, this folder holds the parts of the score beside it.
EXCERPTS = "Excerpts"


def to_text(path: str, separator: str = os.sep) -> str:
    r"""Bytes that are not UTF-8, and backslashes that separate nothing, become \xNN."""
    raw = os.fsencode(path.replace(separator, "/"))
    return raw.replace(b"\\", rb"\x5c").decode("utf-8", "backslashreplace")


def to_root(path: str, separator: str = os.sep) -> str:
    """An absolute path as `enclosing` spells it: only the top of a drive ends in /."""
    return _as_folder(to_text(path, separator).rstrip("/"))


def to_bytes(text: str) -> bytes:
    return _ESCAPE.sub(lambda match: bytes([int(match[1], 16)]), text.encode())


def is_absolute(path: str) -> bool:
    return path.startswith("/") or bool(_DRIVE.match(path) and path[2:3] == "/")


def is_clutter(name: str) -> bool:
    return name in (".DS_Store", "__MACOSX", ".git", ".mscbackup") or name.startswith("._") or name.endswith(_BACKUPS)


def is_excerpt(parts: list[str]) -> bool:
    """For a member of an archive, whose neighbours are not known: MuseScore names each part's file like its folder."""
    return len(parts) > 2 and parts[-3] == EXCERPTS and parts[-1] == f"{parts[-2]}.mscx"


def file_of(location: str) -> str:
    """The location without the number of a tune or movement."""
    return _NUMBERED.sub(r"\1", location) if "#" in location else location


def enclosing(location: str) -> Iterator[str]:
    """The location and all that hold it, innermost first."""
    location = file_of(location).rstrip("/")
    while "/" in location:
        yield location
        location = location.rpartition("/")[0]
    yield _as_folder(location)


def is_within(location: str, root: str) -> bool:
    return location.startswith(root.rstrip("/") + "/") or file_of(location) == root


def _as_folder(path: str) -> str:
    return path + "/" if not path or _DRIVE.fullmatch(path) else path


def is_gone(location: str) -> bool:
    try:
        os.lstat(to_bytes(location))
    except (FileNotFoundError, NotADirectoryError):
        return True
    except OSError:
        pass  # out of reach is not gone
    return False
