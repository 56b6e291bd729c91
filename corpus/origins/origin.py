"""Where a result came from."""

import hashlib
from typing import Any

import duckdb

from chromadb_music.corpus.database import Connection, Database, current_settings, scalar

# Of the music and of all that is known about it, but not of where it lies or the order in which it came.
_CHECKSUM = """
select sha256(coalesce(string_agg(entry, '' order by entry), '')) from (
    select md5((content_hash, path, composer, birth, death, year, given_tonic, given_mode)::varchar) as entry
    from pieces left join composers using (composer)
)
"""
_LABELS = """
select md5(coalesce(string_agg(entry, '' order by entry), '')) from (
    select md5((content_hash, movement, analyst, digest)::varchar) as entry from _analyses join pieces using (piece_id)
)
"""
_SIMULATED = {"tail-fit": "_tail_fit", "frequency-fit": "_frequency_fits"}


def provenance(connection: Connection, database: Database) -> dict[str, Any]:
    tables = {name for (name,) in connection.execute("select table_name from duckdb_tables()").fetchall()}
    seeds = {
        command: scalar(connection, f"select min(seed) from {table}")
        for command, table in _SIMULATED.items()
        if table in tables and not database.part
    }
    settings, checksum = current_settings(connection), scalar(connection, _CHECKSUM)
    if settings.get("chords_from") == "labels":
        checksum = hashlib.sha256(f"{checksum}{scalar(connection, _LABELS)}".encode()).hexdigest()
    return {
        # Until a database is opened for writing, the views of the release that wrote it give the numbers.
        "chromadb": scalar(connection, "select written_by from chromadb_format"),
        "duckdb": duckdb.__version__,
        "corpus_checksum": checksum,
        "filter": database.part.filter if database.part else None,
        "settings": settings,
        "seeds": {command: seed for command, seed in seeds.items() if seed is not None},
    }
