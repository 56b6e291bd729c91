"""Cuts an ABC file into its tunes, each of which inherits the file's header."""

import re
from collections.abc import Iterator

from chromadb_music.ingest.formats.notation import decoded, wide_encoding

_NUMBERED = re.compile(rb"(?:^|(?<=[\r\n])|(?<=^\xef\xbb\xbf))(?=[ \t]{0,40}X:)")
_BLANK_LINE = re.compile(rb"(?:\r\n|\r(?!\n)|\n)[ \t]*+(?:\r\n|\r|\n)")
_KEY = re.compile(rb"(?:^|[\r\n])[ \t]*+K:")
_TITLE = re.compile(rb"(?:^|[\r\n])[ \t]*+T:")
_INHERITED = re.compile(rb"[ \t]*+(?:[A-Za-z]:|%%(?:propagate|MIDI))")
_LONGEST_HEADER = 2_000


def split_book(data: bytes) -> tuple[int, Iterator[bytes]]:
    """How many tunes there are, and the bytes of each."""
    text = decoded(data).encode() if wide_encoding(data) else data
    header, *tunes = _NUMBERED.split(text)
    if _KEY.search(header) and (not tunes or _TITLE.search(header)):
        header, *unnumbered = _split_at_titles(header)
        tunes = unnumbered + tunes
    if len(tunes) < 2:
        return 1, iter([data])
    if len(header) > _LONGEST_HEADER:  # a preface would be read again for every tune
        lines = [line[:200] for line in header.splitlines() if _INHERITED.match(line)]
        header = b"".join(line + b"\n" for line in lines[-40:])
    return len(tunes), (header + tune for tune in tunes)


def _split_at_titles(text: bytes) -> list[bytes]:
    """Without X: lines, a tune starts at each paragraph that has a title and a key. The file's header comes first."""
    groups: list[list[bytes]] = [[]]
    for paragraph in _BLANK_LINE.split(text):
        if _KEY.search(paragraph) and (len(groups) == 1 or _TITLE.search(paragraph)):
            groups.append([])
        groups[-1].append(paragraph + b"\n\n")
    return [b"".join(group) for group in groups]
