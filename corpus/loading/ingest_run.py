"""One run of ingest, from the paths given to a database whose caches are full."""

import os
import shlex
from collections import Counter
from dataclasses import replace

from chromadb_music.corpus.database import (
    Connection,
    Database,
    batch_mode,
    current_settings,
    one_of,
    scalar,
    shortcuts,
    transaction,
)
from chromadb_music.corpus.loading.analyses import attach_analyses
from chromadb_music.corpus.loading.analysis_texts import store_texts
from chromadb_music.corpus.loading.batches import load_files
from chromadb_music.corpus.loading.file_list import choose_files, list_files
from chromadb_music.corpus.loading.filling import Caches
from chromadb_music.corpus.loading.given_tables import follow_tables, store_tables
from chromadb_music.corpus.loading.moves import Move, follow_moves
from chromadb_music.corpus.loading.naming import attribute_all, lone_wrapper
from chromadb_music.corpus.loading.note_tables import NoteTable, prune_tables
from chromadb_music.corpus.loading.notices import table_notices, unread_notices
from chromadb_music.corpus.loading.reattribution import note_composers, report_changed_composers
from chromadb_music.corpus.loading.request import IngestRequest, is_table, table_advice
from chromadb_music.corpus.loading.roots import follow_options, register_roots
from chromadb_music.corpus.loading.splitting import Splitter, unsplit_notices
from chromadb_music.corpus.loading.stamps import restore_caches
from chromadb_music.corpus.loading.vanished import drop_empty_roots, settle_vanished
from chromadb_music.corpus.outcomes import CorpusError, IngestSummary, Progress
from chromadb_music.corpus.views import Chain, numbered
from chromadb_music.ingest.catalogue import Matches
from chromadb_music.ingest.files import enclosing, texts_beside, to_root, to_text
from chromadb_music.ingest.reading import FILE_TYPES


def run_ingest(database: Database, request: IngestRequest, progress: Progress) -> IngestSummary:
    request.check()
    summary = IngestSummary(notices=[table_advice(path) for path in request.paths if is_table(path)])
    request = replace(request, paths=[path for path in request.paths if not is_table(path)])
    own_files = database.own_files()
    for table in (*request.composers, *request.metadata):
        if (table.stat().st_dev, table.stat().st_ino) in own_files:
            raise CorpusError(f"{table} is the database itself, not a table to read.")
    with database.writing() as connection:
        over_parquet = scalar(connection, "select over_parquet from chromadb_format")
        if over_parquet and (request.paths or request.reread or request.analyses or request.notes):
            raise CorpusError(
                f"{database.path} stands over the Parquet of `chromadb spark`; run that again to add music."
            )
        note_tables = [NoteTable(connection, given, number) for number, given in enumerate(request.notes)]
        restore_caches(connection)
        summary.notices += store_tables(connection, request)
        note_composers(connection)
        roots = register_roots(connection, request)
        Splitter(connection).mark_wrongly_split()
        texts: list[str] = []
        unread = list_files(connection, roots, own_files, summary, texts)
        beside = texts_beside(filter(os.path.isfile, roots.values()), FILE_TYPES)
        given = [to_root(os.path.realpath(path)) for path in request.analyses]
        summary.notices += store_texts(connection, given, [*texts, *beside], own_files)
        analyses = f"from _analysis_files where content is not null and location in {one_of(map(to_text, texts))}"
        unread[None] -= scalar(connection, f"select count(*) {analyses}")
        summary.unchanged = choose_files(
            connection, own_files, request.reread, str(request.reread and not request.paths)
        )
        caches = Caches(connection, current_settings(connection))
        caches.drop_outdated()
        # Merging row groups costs time and space, and pays only once rows have been deleted.
        connection.execute("set max_vacuum_tasks = 0")

        def load(counted_in: IngestSummary) -> Counter[str | None]:
            with batch_mode(connection, database.resources):
                return load_files(connection, request, caches, database.resources.jobs, counted_in, progress)

        unread += Counter() if over_parquet else load(summary)
        summary.other_files = unread.total()
        summary.notices += unread_notices(connection, unread)
        moves, matches = _settle(connection, set(roots), request, note_tables, summary)
        # Only now is it known which rows of the metadata apply, and which options have come along with a move.
        if not over_parquet and (wrong := Splitter(connection).mark_wrongly_split()):
            choose_files(connection, own_files, reread=False, also=numbered(wrong))
            load(IngestSummary() if request.paths or request.reread else summary)  # else they are counted already
            with transaction(connection):
                matches = attribute_all(connection)
        summary.notices += attach_analyses(connection, roots, given, request.prune and bool(roots or given), progress)
        _mark_finished(connection, set(roots))
        report_changed_composers(connection, moves, summary)
        summary.notices += table_notices(connection, request, matches) + unsplit_notices(connection)
        if summary.changed or summary.moved or summary.removed or summary.reread:
            connection.execute("reset max_vacuum_tasks")
        caches.fill_lacking(database.resources, progress)
        summary.statuses = count_statuses(connection)
    return summary


def _settle(
    connection: Connection,
    roots: set[str],
    request: IngestRequest,
    note_tables: list[NoteTable],
    summary: IngestSummary,
) -> tuple[list[Move], Matches]:
    """Store the tables of notes, follow moves, prune and name every piece."""
    summary.removed += prune_tables(connection, roots) if request.prune else 0
    for table in note_tables:
        table.store(request.composer, request.prune, summary)
    with transaction(connection):
        moves, summary.moved = follow_moves(connection)
        follow_options(connection, moves, request)
        follow_tables(connection, sorted({move.folders for move in moves}))
        summary.added = max(summary.added - summary.moved, 0)
        vanished = settle_vanished(connection, roots, request.prune)
        summary.removed += vanished * request.prune
        summary.missing += vanished * (not request.prune)
        drop_empty_roots(connection)
        matches = attribute_all(connection)
        connection.execute("update _piece_files set is_new = false where is_new")
    known = _known_roots(connection)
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
    return moves, matches


def _known_roots(connection: Connection) -> set[str]:
    return {root for (root,) in connection.execute("select root from _roots").fetchall()}


def _mark_finished(connection: Connection, roots: set[str]) -> None:
    covered = one_of(root for root in _known_roots(connection) if roots.intersection(enclosing(root)))
    connection.execute(
        f"update _roots set finished = true where root in {covered}; update _given_analyses set finished = true"
    )


def count_statuses(connection: Connection) -> dict[str, int]:
    statuses = Chain.of().query("piece_status", shortcuts(connection))
    return dict(
        connection.execute(f"select status, count(*) from ({statuses}) group by 1 order by 2 desc, 1").fetchall()
    )
