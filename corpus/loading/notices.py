"""What an ingest has to say about files that it cannot read and rows that fit nothing."""

from collections import Counter
from pathlib import Path

from chromadb_music.corpus.database import Connection, scalar
from chromadb_music.corpus.loading.naming import source_of, unused_composers
from chromadb_music.ingest.catalogue import MetadataRow
from chromadb_music.ingest.formats import counted, how_to_convert
from chromadb_music.ingest.formats.musescore import OLD_MUSESCORE

_EXAMPLES = 10


def unread_notices(connection: Connection, unread: Counter[str | None]) -> list[str]:
    notices = [
        f"Not read: {counted(count, f'{name} file')}. To use them, {how_to_convert(name)}."
        for name, count in unread.most_common()
        if name
    ]
    if old := scalar(connection, f"select count(*) from pieces where starts_with(read_detail, '{OLD_MUSESCORE}')"):
        notices.append(
            f"Not read: {counted(old, 'file')} of MuseScore 2 or older. "
            "To use them, open them in MuseScore 3 or 4 and save them again."
        )
    return notices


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
