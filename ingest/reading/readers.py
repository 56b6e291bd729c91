"""Hands each entry to the reader of its format. No failure of one entry reaches the others."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from chromadb_music.ingest.files import Entry, FileTypes, extension_of
from chromadb_music.ingest.formats import (
    FORMATS,
    Music,
    check_limits,
    how_to_convert,
    identify,
    split_movements,
    unread_format,
)
from chromadb_music.ingest.formats.midi import read_midi
from chromadb_music.ingest.limits import OUT_OF_MEMORY, RefusedError, TryAgainError

Outcome = Music | RefusedError

FILE_TYPES = FileTypes(
    by_extension={extension: format.name for format in FORMATS.values() for extension in format.extensions},
    zipped={format.name for format in FORMATS.values() if format.is_zipped},
    identify=identify,
    splitters={format.name: format.split for format in FORMATS.values() if format.split},
    revision=str(sum(format.version for format in FORMATS.values())),
)


def content_hash(entry: Entry) -> str | None:
    return None if entry.data is None else hashlib.sha256(entry.data).hexdigest()


def reader_version(file_format: str | None) -> int | None:
    return FORMATS[file_format].version if file_format in FORMATS else None


def read_entry(entry: Entry, midi_reader: str) -> Outcome:
    if entry.data is None or entry.format is None:
        return entry.refusal or RefusedError("nothing to read")
    try:
        if not entry.data:
            raise RefusedError("the file is empty")
        music = read_midi(entry.data, midi_reader) if entry.format == "midi" else FORMATS[entry.format].read(entry.data)
        check_limits(music)
    except RefusedError as refusal:
        if unread := unread_format(extension_of(entry.location)):
            return RefusedError(f"{unread} files are not read; {how_to_convert(unread)}")
        return type(refusal)(*refusal.args)  # without the traceback, which holds on to the notes
    except MemoryError:
        return TryAgainError(OUT_OF_MEMORY)
    return music


def movements_of(entry: Entry, outcome: Outcome) -> list[tuple[Entry, Outcome]]:
    """A piece for each movement, or the entry itself if it has only one."""
    if not (isinstance(outcome, Music) and outcome.movements):
        return [(entry, outcome)]
    return [
        (replace(entry, location=f"{entry.location}#{number}", movement=(number, len(outcome.movements))), movement)
        for number, movement in enumerate(split_movements(outcome), start=1)
    ]


def read_entries(entries: Sequence[Entry], midi_reader: str) -> list[Outcome]:
    """A fault in a reader of scores costs that score alone."""
    outcomes = []
    for entry in entries:
        try:
            outcomes.append(read_entry(entry, midi_reader))
        except Exception as error:
            if entry.format == "midi":
                raise
            outcomes.append(TryAgainError(f"the {entry.format} reader failed, which is a fault of chromadb: {error!r}"))
    return outcomes
