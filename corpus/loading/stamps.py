"""Stamps cached rows with their settings and a digest, and drops the rows that no longer fit their stamp."""

from collections.abc import Mapping

from chromadb_music.corpus.database import CATALOG, Connection, create_caches, one_of, scalar, transaction
from chromadb_music.corpus.views import (
    WHOLE_CORPUS,
    Chain,
    cache_table,
    corpus_digest,
    digest_of,
    held,
    incomplete,
    narrowed,
)


def restore_caches(connection: Connection) -> None:
    """Make the tables anew if someone has dropped one."""
    tables = ["_cache_stamps", *map(cache_table, Chain.of().caches)]
    found = f"select count(*) from information_schema.tables where table_name in {one_of(tables)}"
    if scalar(connection, found) < len(tables):
        with transaction(connection):
            create_caches(connection)


def stamp(connection: Connection, pieces: Mapping[str, str], settings: str) -> None:
    """Record that each step's cached rows, of the pieces that meet its condition, hold under the settings, a query."""
    stamps = " union all ".join(
        f"select '{step}', piece_id, coalesce(digest, ''), null from ({narrowed('from pieces', some)}) "
        f"left join ({_digests(narrowed(f'from {cache_table(step)}', some))}) using (piece_id)"
        for step, some in pieces.items()
    )
    connection.execute(f"insert into _cache_stamps select * from ({stamps}), ({settings})")


def stamp_whole(connection: Connection, step: str, settings: str) -> None:
    connection.execute(
        f"insert into _cache_stamps select '{step}', {WHOLE_CORPUS}, {_whole_digest(step)}, ({corpus_digest()}), "
        f"* from ({settings})"
    )


def is_whole_sound(connection: Connection, step: str, settings: str) -> bool:
    """Whether a cache of the whole corpus is of these pieces and settings, and as it was written."""
    return bool(
        scalar(
            connection,
            f"select not exists ({incomplete(Chain.of(), [step], settings)}) "
            f"and [{_whole_digest(step)}] = (select list(digest) from _cache_stamps where step = '{step}')",
        )
    )


def drop_unsound(connection: Connection, step: str, settings: str | None) -> None:
    """Drop the rows that do not fit their stamp and, if settings are given, those stamped with others."""
    stamps = (
        f"select piece_id, min(digest) as digest, count(*) as copies from _cache_stamps where step = '{step}' "
        f"group by 1"
    )
    sound = "copies = 1 and stamps.digest = coalesce(found.digest, '') and piece_id in (select piece_id from pieces)"
    if settings:
        sound += f" and piece_id in (select piece_id from ({held(Chain.of(), [step], settings)}))"
    unsound = [
        piece_id
        for (piece_id,) in connection.execute(
            f"select piece_id from ({stamps}) as stamps full join ({_digests(f'from {cache_table(step)}')}) as found "
            f"using (piece_id) where ({sound}) is not true"
        ).fetchall()
    ]
    if unsound:
        which = f"(piece_id is null or piece_id in {one_of(filter(None, unsound))})"
        with transaction(connection):
            connection.execute(f"delete from {cache_table(step)} where {which}")
            connection.execute(f"delete from _cache_stamps where step = '{step}' and {which}")
        connection.execute(f"reset max_vacuum_tasks; checkpoint {CATALOG}")  # frees blocks for the new rows


def _whole_digest(step: str) -> str:
    return f"(select {digest_of('cached')} from {cache_table(step)} as cached)"


def _digests(rows: str) -> str:
    """What a stamp records of a piece's rows, so that rows lost, added or edited since are found."""
    return f"select piece_id, {digest_of('cached')} as digest from ({rows}) as cached group by piece_id"
