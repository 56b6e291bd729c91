"""Changes the settings, and brings the caches into line with them."""

from collections.abc import Mapping
from contextlib import suppress

import duckdb

from chromadb_music.corpus.database import (
    Connection,
    Database,
    change_settings,
    check_frames,
    create_caches,
    current_settings,
    settings_after,
    transaction,
    with_preset,
)
from chromadb_music.corpus.loading.filling import Caches
from chromadb_music.corpus.loading.stamps import restore_caches
from chromadb_music.corpus.outcomes import CorpusError, Progress, no_progress
from chromadb_music.corpus.views import Chain, result_tables


def configure(
    database: Database,
    changes: Mapping[str, object],
    progress: Progress,
    *,
    preset: str | None = None,
    rebuild: bool = False,
    cache_chords: bool = False,
) -> None:
    """The settings change last, once the caches are full, so a failure or a kill leaves them as they were."""
    with database.writing() as connection:
        changes = with_preset(connection, preset, changes)
        before, wanted = current_settings(connection), settings_after(connection, changes)
        check_frames(connection, Chain.of(), wanted)
        restore_caches(connection)
        if rebuild:
            _empty(connection)
        try:
            Caches(connection, wanted, cache_chords).refresh(database.resources, progress)
        except (duckdb.Error, MemoryError):
            if wanted != before:
                with suppress(duckdb.Error, MemoryError, CorpusError):
                    Caches(connection, before).refresh(database.resources, no_progress)
            raise
        change_settings(connection, changes)


def _empty(connection: Connection) -> None:
    """After a hand edit, which the stored results would not notice either."""
    with transaction(connection):
        create_caches(connection)
        for table in result_tables():
            connection.execute(f"update {table} set state = ''")
