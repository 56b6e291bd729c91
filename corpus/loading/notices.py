"""What an ingest has to say about files that it cannot read and rows that fit nothing."""

from collections import Counter
from pathlib import Path

from chromadb_music.corpus.choosing import directory
from chromadb_music.corpus.database import Connection, scalar
from chromadb_music.corpus.loading.given_tables import source_of
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.corpus.views import Chain
from chromadb_music.ingest import OLD_MUSESCORE, counted
from chromadb_music.ingest.catalogue import Matches, place_of
from chromadb_music.ingest.formats import how_to_convert

_EXAMPLES = 10


def unread_notices(connection: Connection, unread: Counter[str | None]) -> list[str]:
    notices = [
        f"Not read: {counted(count, f'{name} file')}. To use them, {how_to_convert(name)}."
        for name, count in unread.most_common()
        if name
    ]
    too_old = f"from pieces where starts_with(read_detail, '{OLD_MUSESCORE}')"
    alone = (
        f"{too_old} and piece_id in (select piece_id from ({Chain.of().query('_files', {})}) where not is_other_format)"
    )
    if scalar(connection, f"select count(*) {too_old}") and (old := scalar(connection, f"select count(*) {alone}")):
        notices.append(
            f"Not read: {counted(old, 'file')} of MuseScore 2 or older. "
            "To use them, open them in MuseScore 3 or 4 and save them again."
        )
    return notices


def table_notices(connection: Connection, request: IngestRequest, matches: Matches) -> list[str]:
    notices = []
    for file in request.composers:
        names, present = (
            directory(connection),
            {name for (name,) in connection.execute("select composer from composers").fetchall()},
        )
        given = connection.execute(
            "select name from _given_composers where source = ? order by ordinal", [source_of(file)]
        ).fetchall()
        unused = [name for (name,) in given if names.composer(name).name not in present]
        notices += _first_few([f"{file}: {name!r} matches no file." for name in unused], file)
        notices.append(f"{file}: applied {len(given) - len(unused):,} of {counted(len(given), 'row')}.")
    for file in request.metadata:
        source = source_of(file)
        missed = [(row, why) for row, why in matches.misses if row.source == source]
        notices += _first_few([f"{file}, {place_of(row.line)}: {row.path!r} {why}." for row, why in missed], file)
        lines = Counter(
            line
            for (line,) in connection.execute("select line from _given_metadata where source = ?", [source]).fetchall()
        )
        if by_id := sum(row.source == source for row in matches.found_by_id):
            notices.append(
                f"{file}: {counted(by_id, 'row')} whose path matches no file went to the one file with its id in "
                "the name."
            )
        applied = lines - Counter(row.line for row, _ in missed)
        notices.append(f"{file}: applied {len(applied):,} of {counted(len(lines), 'row')}.")
    return notices


def _first_few(notices: list[str], file: Path) -> list[str]:
    more = len(notices) - _EXAMPLES
    return notices[:_EXAMPLES] + ([f"{file}: {more:,} more rows were not applied either."] if more > 0 else [])
