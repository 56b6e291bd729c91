"""What a name's ending says about a file. Which formats there are is for the caller to say."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from chromadb_music.ingest.files.paths import file_of

_ARCHIVES = ("zip", "tar", "tgz", "txz", "tbz2", "tar.gz", "tar.xz", "tar.bz2")
ANALYSES = ("rntxt", "txt")
# "Op.10" and "No. 3 in C" have a dot but no extension.
_EXTENSION = re.compile(r"\.(tar\.(?:gz|xz|bz2)|musicxml|[a-z][a-z0-9]{1,5})\s*$", re.IGNORECASE)


def extension_of(name: str) -> str | None:
    extension = _EXTENSION.search(name, max(len(name) - 40, 0))
    return extension[1].lower() if extension else None


@dataclass(frozen=True)
class FileTypes:
    by_extension: Mapping[str, str]
    # The formats whose files may be zips without being archives.
    zipped: Collection[str]
    # From the format by name, the extension and the first bytes, to the format or `other`.
    identify: Callable[[str | None, str | None, bytes], str]
    # For a format whose files hold several pieces: how many, and the bytes of each.
    splitters: Mapping[str, Callable[[bytes], tuple[int, Iterator[bytes]]]]
    # Changes with any reader, and is part of each file's stamp, so that a new reader gets to see every file.
    revision: str

    def format_by_name(self, name: str) -> str | None:
        """A format, `archive`, `other`, or None if only the content can tell."""
        extension = extension_of(name)
        return extension and ("archive" if extension in _ARCHIVES else self.by_extension.get(extension, "other"))

    def stem(self, name: str) -> str:
        """A file name without an extension that ingest knows."""
        file = file_of(name)
        if self.format_by_name(file) in ("other", None):
            return name
        return (_EXTENSION.sub("", file) or file) + name[len(file) :]
