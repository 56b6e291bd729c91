"""Stamps cached rows with their settings and a digest, and drops the rows that no longer fit their stamp."""

from collections.abc import Mapping

from chromadb_music.corpus.database import Connection, create_caches, one_of, scalar, transaction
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
    tables = ["_cache_stamps", *map(cache_table, Chain.of().kept)]
    found = f"select count(*) from information_schema.tables where table_name in {one_of(tables)}"
    if scalar(connection, found) < len(tables):
        with transaction(connection):
            create_caches(connection)


def stamp(connection: Connection, pieces: Mapping[str, str], settings: str) -> None:
    """Record that each step's cached rows, of the pieces that meet its condition, hold under the settings, a query."""
    stamps = " union all ".join(
        f"select '{step}', piece_id, coalesce(digest, ''), null from ({narrowed('pieces', some)}) "
        f"left join ({_digests(narrowed(cache_table(step), some))}) using (piece_id)"
        for step, some in pieces.items()
    )
    connection.execute(f"insert into _cache_stamps select * from ({stamps}), ({settings})")


def stamp_whole(connection: Connection, steps: list[str], settings: str) -> None:
    connection.execute(
        f"delete from _cache_stamps where step in {one_of(steps)}; insert into _cache_stamps "
        f"select step, {WHOLE_CORPUS}, digest, ({corpus_digest()}), present.* "
        f"from ({_whole_digests(steps)}), ({settings}) as present"
    )


def unsound_wholes(connection: Connection, steps: list[str], settings: str) -> list[str]:
    """Those caches of the whole corpus that are of other pieces or settings, or not as they were written."""
    edited = f"({_whole_digests(steps)}) except select step, digest from _cache_stamps"
    stale = incomplete(Chain.of(), steps, settings)
    found = connection.execute(f"({stale}) union select step from ({edited})").fetchall()
    return [step for step in steps if (step,) in found]


def drop_unsound(connection: Connection, step: str, settings: str | None) -> bool:
    """Drop the rows that do not fit their stamp and, if settings are given, those stamped with others. True if any."""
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
    return bool(unsound)


def _whole_digests(steps: list[str]) -> str:
    return " union all ".join(
        f"select '{step}' as step, {digest_of('cached')} as digest from {cache_table(step)} as cached" for step in steps
    )


def _digests(rows: str) -> str:
    """What a stamp records of a piece's rows, so that rows lost, added or edited since are found."""
    return f"select piece_id, {digest_of('cached')} as digest from ({rows}) as cached group by piece_id"
