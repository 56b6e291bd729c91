"""The formats: which file goes to which reader."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from chromadb_music.ingest.formats.midi import read_midi
from chromadb_music.ingest.formats.music import Music


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    read: Callable[[bytes], Music]
    # Raise it when a change gives other notes, bars, headers or labels: the next ingest then reads stored pieces again.
    version: int
    # Found in the first bytes of such a file, whatever it is called.
    signature: bytes | None = None
    is_zipped: bool = False
    split: Callable[[bytes], tuple[int, Iterator[bytes]]] | None = None


def _reader(module: str, function: str) -> Callable[[bytes], Any]:
    """Imported when first called, which a folder of MIDI never does."""
    return lambda data: getattr(import_module(f"{__package__}.{module}"), function)(data)


FORMATS = {
    format.name: format
    for format in (
        # Bare, in a RIFF wrapper, or after a MacBinary header.
        Format(
            "midi", ("mid", "midi", "kar", "rmi", "smf"), read_midi, 3, rb"(?s)\A(?:RIFF.{16,200}?|\0.{127})?MThd\0\0"
        ),
        Format(
            "musicxml",
            ("musicxml", "mxl", "xml"),
            _reader("musicxml", "read_musicxml"),
            5,
            rb"(?:<|DOCTYPE )score-(?:part|time)wise",
            True,
        ),
        Format("musescore", ("mscx", "mscz"), _reader("musescore", "read_musescore"), 5, rb"<museScore\s", True),
        Format("kern", ("krn", "kern", "hum"), _reader("kern", "read_kern"), 5, rb"(?m)^(?:\*\*\S+\t)*\*\*kern\b"),
        Format("mei", ("mei",), _reader("mei", "read_mei"), 3, rb"<(?:\w+:)?mei(?:Corpus)?[\s>]"),
        Format("abc", ("abc",), _reader("abc", "read_abc"), 5, split=_reader("abc", "split_book")),
    )
}

# Formats with no reader here: their extensions, and the way to one that has.
_UNREAD = {
    "Finale": (("mus", "musx", "etf"), "export MusicXML from Finale"),
    "Sibelius": (("sib",), "export MusicXML from Sibelius"),
    "Dorico": (("dorico",), "export MusicXML from Dorico"),
    "Capella": (("cap", "capx"), "open them in MuseScore and save them"),
    "Guitar Pro": (("gp", "gp3", "gp4", "gp5", "gpx", "gtp"), "open them in MuseScore and save them"),
    "LilyPond": (("ly",), r"add a \midi block and run LilyPond"),
    "NoteWorthy": (("nwc", "nwctxt"), "export MIDI from NoteWorthy Composer"),
    "Encore": (("enc",), "export MusicXML from Encore"),
    "Overture": (("ove",), "open them in MuseScore and save them"),
}
_UNREAD_BY_EXTENSION = {extension: name for name, (extensions, _) in _UNREAD.items() for extension in extensions}


def how_to_convert(name: str) -> str:
    return _UNREAD[name][1]


def identify(named: str | None, extension: str | None, head: bytes) -> str:
    """The format of a file that is no archive, from what its name says and its first bytes, or else `other`."""
    if head.startswith(b"MThd\0\0"):  # by far the commonest case
        return "midi"
    narrow = head.replace(b"\0", b"")  # UTF-16 read as ASCII
    for format in FORMATS.values():
        is_plausible = format.name != "kern" or named is None  # a comment in any text file may quote **kern
        if format.signature and is_plausible and any(re.search(format.signature, text) for text in (head, narrow)):
            return format.name
    # Most .xml files are not scores, but one with no element in sight may have a long preamble.
    if extension == "xml" and re.search(rb"<[A-Za-z]", re.sub(rb"(?s)<!--.*?(-->|$)", b"", narrow)):
        return "other"
    return named or "other"


def unread_format(extension: str | None) -> str | None:
    return _UNREAD_BY_EXTENSION.get(extension or "")
