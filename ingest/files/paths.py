"""Paths as text: how they are stored, and what a name's ending says about a file."""

import os
import re
from collections.abc import Iterator

_FORMATS = {
    **dict.fromkeys(["mid", "midi", "kar", "rmi", "smf"], "midi"),
    **dict.fromkeys(["musicxml", "mxl", "xml"], "musicxml"),
    **dict.fromkeys(["krn", "kern"], "kern"),
    "abc": "abc",
    **dict.fromkeys(["zip", "tar", "tgz", "txz", "tbz2", "tar.gz", "tar.xz", "tar.bz2"], "archive"),
}
# "Op.10" and "No. 3 in C" have a dot but no extension.
_EXTENSION = re.compile(r"\.(tar\.(?:gz|xz|bz2)|musicxml|[a-z][a-z0-9]{1,5})\s*$", re.IGNORECASE)
_TUNE = re.compile(r"(?<=\.abc)#\d+$", re.IGNORECASE)
_ESCAPE = re.compile(rb"\\x([0-9a-f]{2})")


def to_text(path: str) -> str:
    r"""A path with / as valid Unicode. Bytes that are not UTF-8, and backslashes, become \xNN."""
    raw = os.fsencode(path.replace(os.sep, "/"))
    return raw.replace(b"\\", rb"\x5c").decode("utf-8", "backslashreplace")


def to_bytes(text: str) -> bytes:
    return _ESCAPE.sub(lambda match: bytes([int(match[1], 16)]), text.encode())


def format_by_name(name: str) -> str | None:
    """A format, `archive`, `other`, or None if only the content can tell."""
    extension = _EXTENSION.search(name)
    return _FORMATS.get(extension[1].lower(), "other") if extension else None


def stem(name: str) -> str:
    """A file name without an extension that ingest knows."""
    file = file_of(name)
    if format_by_name(file) in ("other", None):
        return name
    return (_EXTENSION.sub("", file) or file) + name[len(file) :]


def is_clutter(name: str) -> bool:
    return name in (".DS_Store", "__MACOSX", ".git") or name.startswith("._")


def file_of(location: str) -> str:
    """The location without the number of a tune."""
    return _TUNE.sub("", location)


def enclosing(location: str) -> Iterator[str]:
    """The location and all that hold it, innermost first."""
    location = file_of(location)
    while location:
        yield location
        location = location.rpartition("/")[0]
    yield "/"


def is_within(location: str, root: str) -> bool:
    return location.startswith(root.rstrip("/") + "/") or file_of(location) == root
