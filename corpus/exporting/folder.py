"""Fills a folder with an export, and replaces only what an export put there."""

import hashlib
import json
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from chromadb_music.corpus.database import Connection, Database, Snapshot, go_quick
from chromadb_music.corpus.exporting.chromagramer import chromagramer_files
from chromadb_music.corpus.exporting.database_file import export_database
from chromadb_music.corpus.exporting.outputs import protect, replacing
from chromadb_music.corpus.exporting.romantext import romantext_files
from chromadb_music.corpus.exporting.tables import chosen_relations, has_columns_of, write_relation
from chromadb_music.corpus.origins import provenance
from chromadb_music.corpus.outcomes import CorpusError, Progress, UsageError

_FORMATS = ("parquet", "csv", "plain-csv", "duckdb", "chromagramer", "romantext")
# For each file of the folder: its SHA-256, and what it was made from.
RECORD = "chromadb-export.json"
# The same, a line for each file before it takes its place, so that an export that fails knows its own files again.
_JOURNAL = ".chromadb-export.journal"
_Writer = Callable[[Path], object]


def export(
    database: Database,
    target: Path,
    names: list[str],
    file_format: str,
    progress: Progress,
    *,
    force: bool,
    absolute_paths: bool,
) -> list[Path]:
    if file_format not in _FORMATS:
        raise UsageError(f"The format is one of {', '.join(_FORMATS)}, not {file_format!r}.")
    if file_format in ("chromagramer", "romantext") and names:
        raise UsageError(f"The {file_format} format is a fixed set of files; name no tables with it.")
    if file_format == "duckdb":
        export_database(Snapshot(database), target, names, progress, force=force, absolute_paths=absolute_paths)
        return [target]
    writers = _writers(database, names, file_format, absolute_paths, progress)
    _fill(database, target, writers, _leftovers(target, writers) if file_format == "chromagramer" else [], force)
    return [target / name for name in writers]


def _fill(database: Database, folder: Path, writers: Mapping[str, _Writer], leftovers: list[str], force: bool) -> None:
    with database.reading() as connection:
        record, touched = _read_record(folder), [*writers, *leftovers, RECORD]
        others = dict.fromkeys(name for name in touched if not _is_as_written(folder, name, record))
        # An exported analysis that was ingested unedited is nobody's work.
        for name in (name for name in touched if name in others or not name.endswith(".rntxt")):
            try:
                protect(database, folder / name)
            except CorpusError as error:
                edited = f"{name} was edited since it was exported. " * (name in others and name in (record or ()))
                raise CorpusError(f"{edited}{error}") from None
        if foreign := [name for name in others if not (force or _may_replace(connection, folder, name, record))]:
            raise CorpusError(
                f"{folder} holds {', '.join(foreign[:5])}, which no export wrote or which was edited since. "
                "Nothing was written. Choose another folder, or replace it with --force."
            )
        origin, record = provenance(connection, database), record or {}
        for name in leftovers:
            (folder / name).unlink()
            record.pop(name, None)
        for name, write in writers.items():
            with replacing(folder / name) as draft:
                write(draft)
                record[name] = {"sha256": _digest(draft), **origin}
                with (folder / _JOURNAL).open("a", encoding="utf-8") as journal:
                    journal.write(f"\n{json.dumps({name: record[name]})}")
        with replacing(folder / RECORD) as draft:
            draft.write_text(json.dumps({"chromadb_export": record}, indent=1) + "\n", encoding="utf-8")
        (folder / _JOURNAL).unlink(missing_ok=True)


def _writers(
    database: Database, names: list[str], file_format: str, absolute_paths: bool, progress: Progress
) -> dict[str, _Writer]:
    if file_format in ("chromagramer", "romantext"):
        with database.reading() as connection:
            go_quick(connection)
            texts = romantext_files(database) if file_format == "romantext" else chromagramer_files(connection)
        return {name: partial(Path.write_bytes, data=text.encode()) for name, text in texts.items()}
    snapshot = Snapshot(database)
    return {
        f"{name.replace('/', '_')}.{file_format.removeprefix('plain-')}": partial(
            write_relation, snapshot, name, file_format=file_format, absolute_paths=absolute_paths, progress=progress
        )
        for name in chosen_relations(snapshot, names)[0]
    }


def _leftovers(folder: Path, written: Collection[str]) -> list[str]:
    """The counts of other composers at the same settings, which `fit` would take for part of this export."""
    ending = next(name for name in written if name.startswith("LV_authors")).removeprefix("LV_authors")
    found = (f"zipf_authors/{file.name}" for file in sorted(folder.glob(f"zipf_authors/zipf_*{ending}")))
    return [name for name in found if name not in written]


def _read_record(folder: Path) -> dict[str, Any] | None:
    record = _finished_record(folder)
    with suppress(OSError):
        for line in (folder / _JOURNAL).read_bytes().splitlines():
            with suppress(ValueError, TypeError, AttributeError):  # a full disk cuts a line short
                written = json.loads(line)
                if all(_is_as_written(folder, name, written) for name in written):
                    record = record or {}
                    record |= written
    return record


def _finished_record(folder: Path) -> dict[str, Any] | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        files = json.loads((folder / RECORD).read_bytes())["chromadb_export"]
        return {name: {"sha256": None, **files[name]} for name in files}
    return None


def _is_as_written(folder: Path, name: str, record: dict[str, Any] | None) -> bool:
    entry = (record or {}).get(name, {})
    return "sha256" in entry and (folder / name).is_file() and bool(entry["sha256"] == _digest(folder / name))


def _may_replace(connection: Connection, folder: Path, name: str, record: dict[str, Any] | None) -> bool:
    """For a file that the record does not vouch for."""
    file = folder / name
    if not file.is_file() or not file.stat().st_size:
        return True
    if name == RECORD:
        return _finished_record(folder) is not None
    # Earlier releases kept no record. Their whole export ended with this view, so a later file has been edited.
    last = folder / f"vocabulary_growth{file.suffix}"
    is_untouched = record is None and last.is_file() and file.stat().st_mtime <= last.stat().st_mtime
    return is_untouched and has_columns_of(connection, file.stem, file)


def _digest(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
