"""Finds the scores that an older reader read."""

from chromadb_music.corpus.database import Database


def outdated_scores(database: Database) -> int:
    has_versions = database.rows("from chromadb_format where format_version > 1")
    readings = database.rows(
        f"select format, {'reader_version' if has_versions else 1} as version, count(*) as scores from pieces "
        "where format not in ('midi', 'table') and refusal is null group by all"
    )
    if not readings:  # which spares a report on MIDI the import of the readers
        return 0
    from chromadb_music.ingest.reading import reader_version

    return sum(row["scores"] for row in readings if row["version"] < (reader_version(row["format"]) or 0))
