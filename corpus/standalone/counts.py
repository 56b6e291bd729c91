"""Runs the SQL files on counts that come with no notes and no database."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import duckdb

from chromadb_music.corpus.choosing import built_in_composers
from chromadb_music.corpus.database import Connection, insert
from chromadb_music.corpus.outcomes import CorpusError, Result, explained, result_of
from chromadb_music.corpus.views import Chain


@dataclass(frozen=True, kw_only=True)
class CountsFit:
    fits: Result
    """One row, as in heaps_fit."""
    richness: Result
    """For each name: the known composer or else the name, year, tokens, types, both richnesses, entropy and filling."""
    trends: Result
    """As the view trends."""
    notices: list[str]


def fit_counts(path: str | os.PathLike[str], *, min_tokens: int = 1) -> CountsFit:
    """Heaps' law, richness and trends from a zipf_authors folder, an LV_ file or a table, as `chromadb fit` gives."""
    from chromadb_music.ingest.catalogue import Directory, TableError, read_counts

    try:
        counts = read_counts(Path(path))
    except TableError as error:
        raise CorpusError(str(error)) from None
    known = Directory(built_in_composers())
    people = {name: known.composer(counts.owners.get(name, name)) for name in counts.sizes or counts.tokens}
    chain = Chain.of()
    with explained(Path(path)), duckdb.connect() as connection:
        connection.execute(
            "create table composers (composer varchar, person varchar, birth int, death int, year double)"
        )
        insert(
            connection,
            "composers",
            (
                {
                    "composer": name,
                    "person": who.name,
                    "birth": who.birth,
                    "death": who.death,
                    "year": counts.years.get(name),
                }
                for name, who in people.items()
            ),
        )
        _store_vocabularies(connection, chain, counts.sizes, counts.tokens)
        connection.execute(
            "create table stats as select sizes.*, coalesce(composers.year, lives.year) as year from sizes "
            f"join composers using (composer) join ({chain.query('_composer_years', {})}) as lives using (composer)"
        )
        sources = {
            "composer_stats": "from stats",
            "settings": f"select {int(min_tokens)} as min_composer_tokens",
            **dict.fromkeys(
                ["_type_counts", "_analysed", "piece_stats"],
                "select *, 0 as piece_id, 0 as codeword from stats limit 0",
            ),
        }

        def result(sql: str, view: str) -> Result:
            return result_of(connection, sql.format(f"({chain.query(view, sources)})"))

        level = "pieces" if counts.owners else "composers"
        return CountsFit(
            fits=result(f"select * replace ('{level}' as level) from {{}} where level = 'composers'", "heaps_fit"),
            richness=result(
                "select composer as name, person as composer, rich.* exclude (composer), entropy, filling from "
                "{} as rich "
                "join stats using (composer) join composers using (composer) order by richness desc nulls last, name",
                "composer_richness",
            ),
            trends=result("from {} order by list_position(['richness', 'entropy', 'filling'], metric)", "trends"),
            notices=counts.notices,
        )


def _store_vocabularies(
    connection: Connection, chain: Chain, sizes: dict[str, tuple[int, int]], tokens: dict[str, dict[str, int]]
) -> None:
    """Makes the table `sizes`, in the shape of the step _vocabularies. Only codewords have a filling."""
    are_codewords = all(re.fullmatch(r"[01]{12}", token) for counts in tokens.values() for token in counts)
    connection.execute("create table counts (composer varchar, codeword int, tokens bigint)")
    insert(
        connection,
        "counts",
        (
            {"composer": name, "codeword": int(token, 2) if are_codewords else None, "tokens": count}
            for name, counts in tokens.items()
            for token, count in counts.items()
        ),
    )
    owned = {"_composer_counts": "select *, composer as owner from counts"}
    connection.execute(f"create table sizes as {chain.query('_vocabularies', owned)}")
    insert(
        connection,
        "sizes",
        ({"composer": name, "tokens": length, "types": types} for name, (length, types) in sizes.items()),
    )
