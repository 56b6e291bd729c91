"""One run of ingest, from the paths given to a database whose caches are full."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chromadb_music.corpus.database import (
    Connection,
    Database,
    batch_mode,
    insert,
    literal,
    one_of,
    scalar,
    transaction,
)
from chromadb_music.corpus.errors import CorpusError, UsageError
from chromadb_music.corpus.loading.caches import refresh
from chromadb_music.corpus.loading.moves import drop_empty_roots, follow_moves, settle_vanished
from chromadb_music.corpus.loading.naming import attribute_all, lone_wrapper, source_of, store_tables, unused_composers
from chromadb_music.corpus.summary import IngestSummary, Progress
from chromadb_music.ingest.catalogue import MetadataRow
from chromadb_music.ingest.files import DiskFile, enclosing, to_text, walk

_EXAMPLES = 10


@dataclass(frozen=True, kw_only=True)
class IngestRequest:
    """The options of `chromadb ingest`."""

    paths: list[Path]
    composer: str | None = None
    composers: Path | None = None
    metadata: Path | None = None
    prune: bool = False
    reader: str = "fast"


def run_ingest(database: Database, request: IngestRequest, progress: Progress) -> IngestSummary:
    if request.reader not in ("fast", "mido"):
        raise UsageError(f"The reader is fast or mido, not {request.reader!r}.")
    summary = IngestSummary()
    with database.writing() as connection:
        if request.paths and scalar(connection, "select over_parquet from chromadb_format"):
            raise CorpusError(
                f"{database.path} stands over the Parquet of `chromadb spark`; run that again to add music."
            )
        check_paths(request.paths)
        summary.notices += store_tables(connection, request.composers, request.metadata)
        roots = register_roots(connection, request.paths, request.composer)
        files = list_files(roots, summary)
        # Merging row groups costs time and space, and pays only once rows have been deleted.
        connection.execute("set max_vacuum_tasks = 0")
        with batch_mode(connection, database.resources):
            read_changed(connection, files, request.reader, database.resources.jobs, summary, progress)
        misses = settle(connection, set(roots), files, request.prune, summary)
        summary.notices += table_notices(connection, request.composers, request.metadata, misses)
        if summary.changed or summary.moved or summary.removed:
            connection.execute("reset max_vacuum_tasks")
        refresh(connection, database.resources, progress)
        summary.statuses = count_statuses(connection)
    return summary


def check_paths(paths: Sequence[Path]) -> None:
    for path in paths:
        if not path.exists():
            raise CorpusError(f"{to_text(str(path))}: no such file or folder. Nothing was changed.")


def register_roots(connection: Connection, paths: Sequence[Path], composer: str | None) -> dict[str, str]:
    """Remember the paths with their --composer option. Returns each one's text and its path on disk."""
    roots = {}
    with transaction(connection):
        for path in paths:
            real = os.path.realpath(path)
            root = to_text(real)
            roots[root] = real
            if not scalar(connection, f"select count(*) from _roots where root = {literal(root)}"):
                name = to_text(os.path.basename(os.path.abspath(path))) or root
                insert(connection, "_roots", [{"root": root, "name": name, "finished": False}])
            option = "composer" if composer is None else f"nullif({literal(to_text(composer.strip()))}, '')"
            connection.execute(f"update _roots set finished = false, composer = {option} where root = {literal(root)}")
    return roots


def list_files(roots: dict[str, str], summary: IngestSummary) -> list[DiskFile]:
    files: dict[str, DiskFile] = {}
    for root in sorted(roots):
        listing = walk(roots[root])
        summary.other_files += listing.other_files
        files |= {file.location: file for file in listing.files}
    return list(files.values())


def read_changed(
    connection: Connection,
    files: list[DiskFile],
    reader: str,
    jobs: int,
    summary: IngestSummary,
    progress: Progress,
) -> None:
    finished = {
        file: (stamp, pieces)
        for file, stamp, pieces in connection.execute(
            "select file, _finished_files.stamp, count(case when _piece_files.stamp = _finished_files.stamp "
            "then 1 end) "
            "from _finished_files left join (from _piece_files semi "
            "join pieces using (piece_id)) as _piece_files using (file) "
            "where file not in (select file from _piece_files "
            "where stamp is null or piece_id not in (select piece_id from pieces)) group by all"
        ).fetchall()
    }
    changed = []
    for file in files:
        stamp, pieces = finished.get(file.location, (None, 0))
        if stamp and stamp == file.stamp and (pieces or not file.named_by_user):
            summary.unchanged += pieces
        else:
            changed.append(file)
    if changed:
        from chromadb_music.corpus.loading.batches import Loader

        counts = Loader(connection, reader, jobs, summary).load(changed, progress)
        summary.added, summary.changed = counts["added"], counts["changed"]
        summary.unchanged += counts["unchanged"]


def settle(
    connection: Connection, roots: set[str], files: list[DiskFile], prune: bool, summary: IngestSummary
) -> list[tuple[MetadataRow, str]]:
    """Follow moves, prune and name every piece. Returns the metadata rows that found no piece."""
    with transaction(connection):
        summary.moved = follow_moves(connection)
        summary.added = max(summary.added - summary.moved, 0)
        vanished = settle_vanished(connection, roots, files, prune)
        summary.removed, summary.missing = (vanished, 0) if prune else (0, vanished)
        drop_empty_roots(connection)
        misses = attribute_all(connection)
        known = {root for (root,) in connection.execute("select root from _roots").fetchall()}
        covered = [root for root in known if roots.intersection(enclosing(root))]
        connection.execute(f"update _roots set finished = true where root in {one_of(covered)}")
    for root in sorted(roots):
        if outer := [folder for folder in enclosing(root) if folder in known and folder != root]:
            summary.notices.append(
                f"{root} lies inside {outer[-1]}, which is also ingested and sets paths and composers. "
                "To go by the inner folder alone, start a new database."
            )
        elif wrapper := lone_wrapper(connection, root):
            summary.notices.append(
                f"Everything went to one composer, {wrapper}, whose subfolders look like composers. "
                f"If they are, start a new database with: chromadb ingest {shlex.quote(f'{root}/{wrapper}')}"
            )
    return misses


def count_statuses(connection: Connection) -> dict[str, int]:
    return dict(
        connection.execute("select status, count(*) from piece_status group by 1 order by 2 desc, 1").fetchall()
    )


def table_notices(
    connection: Connection,
    composers: Path | None,
    metadata: Path | None,
    misses: list[tuple[MetadataRow, str]],
) -> list[str]:
    notices = []
    if composers:
        unused = unused_composers(connection, composers)
        notices += _first_few([f"{composers}: {name!r} matches no file." for name in unused], composers)
    if metadata:
        source = source_of(metadata)
        lines = [f"{metadata}, line {row.line}: {row.path!r} {why}." for row, why in misses if row.source == source]
        notices += _first_few(lines, metadata)
    return notices


def _first_few(notices: list[str], file: Path) -> list[str]:
    more = len(notices) - _EXAMPLES
    return notices[:_EXAMPLES] + ([f"{file}: {more:,} more rows were not applied either."] if more > 0 else [])
