"""Finds the rows that release 0.3.0 could store twice in the caches of chords and local keys."""

from contextlib import suppress

import duckdb

from chromadb_music.corpus.database.statements import Connection, scalar

# Counts that were made from doubled keys stay wrong after the keys are mended, so they are checked too.
_SIGNS = """
select exists (select 1 from _cache_block_keys group by piece_id, block having count(*) > 1) or exists (
    from _cache_chord_runs
    qualify first_frame < lag(first_frame + frames) over (partition by piece_id order by first_frame)
) or exists (
    from (select piece_id, sum(tokens) as counted from _cache_local_counts group by 1)
    inner join _cache_piece_summaries using (piece_id), settings where transpose_to = 'local' and counted <> tokens
)
"""


def has_doubled_rows(connection: Connection) -> bool:
    with suppress(duckdb.CatalogException):  # a new file, or one whose caches were dropped
        if scalar(connection, "select written_by from chromadb_format") == "0.3.0":
            return bool(scalar(connection, _SIGNS))
    return False
