"""Compares two groups of pieces, by running the composers' SQL with the two sides in the composers' place."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from chromadb_music.corpus.database import (
    Connection,
    current_settings,
    literal,
    one_of,
    scalar,
    settings_query,
)
from chromadb_music.corpus.errors import CorpusError
from chromadb_music.corpus.result import Comparison, Result
from chromadb_music.corpus.studies.filters import pieces_chosen
from chromadb_music.corpus.studies.laws import check_simulation
from chromadb_music.corpus.studies.permutations import MEASURES, p_values
from chromadb_music.corpus.views import Chain

_FEWEST_PIECES = 10
_DOMINANT_SHARE = 0.8
_CODEWORDS_SHOWN = 5


def compare_groups(
    connection: Connection, filters: tuple[str, str], known_name: Callable[[str], str], permutations: int, seed: int
) -> Comparison:
    """The connection must be one of its own, as it is left with temporary tables."""
    check_simulation(permutations, seed, "permutations")
    connection.execute("create temp table tags as from piece_tags semi join piece_stats using (piece_id)")
    first, second = (pieces_chosen(connection, text, known_name) for text in filters)
    both = first & second
    for text, side in zip(filters, (first, second), strict=True):
        if not side - both:
            raise CorpusError(
                f"No analysed piece fits {text}" + (" alone; all are on the other side too." if side else ".")
            )
    # Ordered by path, so that the seed gives the same shuffles whatever the order of ingests.
    connection.execute(
        "create temp table members as select *, row_number() over (order by side, path, location) - 1 as place from ("
        f"select piece_id, composer, path, location, if(piece_id in {one_of(first)}, 0, 1) as side "
        f"from pieces where piece_id in {one_of(first ^ second)});"
        "create temp table counts as select place, side, members.composer, codeword, tokens "
        "from piece_codeword_counts inner join members using (piece_id)"
    )
    chain, settings = Chain.of(), current_settings(connection)
    shortest = scalar(connection, "select min(length) from (select sum(tokens) as length from counts group by side)")
    length = min(settings["rarefaction_tokens"], shortest)
    sources = {
        "piece_codeword_counts": "select side as composer, codeword, tokens from counts",
        "settings": settings_query(settings | {"rarefaction_tokens": length}),
    }
    connection.execute(
        f"create temp table sides as select * from (select composer as side, * exclude (composer) from "
        f"({chain.query('_vocabularies', sources)})) "
        f"inner join (select composer as side, types as rarefied_types from "
        f"({chain.query('_rarefied_composers', sources)})) using (side)"
    )
    rows = connection.execute("select place, codeword, tokens from counts order by all").fetchnumpy()
    counts = np.array(list(rows.values()), np.int64)
    tested = zip(MEASURES, p_values(counts, len(first - both), length, permutations, seed), strict=True)

    def result(sql: str) -> Result:
        return Result(connection.sql(sql).to_arrow_table())

    label = f"if(side = 0, {literal(filters[0])}, {literal(filters[1])}) as filter"
    sides = result(
        f"select {label}, sum(pieces)::bigint as pieces, count(*) as composers, tokens, types, "
        "first(composer order by own desc, composer) as main_composer, max(own) / tokens as main_share from "
        "sides inner join "
        "(select side, composer, count(distinct place) as pieces, sum(tokens) as own from counts group by all) "
        "using (side) "
        "group by side, tokens, types order by side"
    )
    measures = " union all ".join(
        f"select '{name}' as measure, one.{name} as first, other.{name} as second, one.{name} - other.{name} as "
        f"difference, "
        f"{p_value}::double as p_value from sides as one, sides as other where one.side = 0 and other.side = 1"
        for name, p_value in tested
    )
    distinctive = chain.query("distinctive_codewords", sources)
    return Comparison(
        sides=sides,
        measures=result(f"from ({measures}) order by list_position({list(MEASURES)}, measure)"),
        codewords=result(
            f"select {label}, rank, codeword, note_names, chord_name, roman_numeral, own.tokens / sides.tokens "
            f"as share, "
            "other_tokens / (select sum(tokens) from sides as others where others.side <> sides.side) as "
            "other_share, z_score "
            f"from ({distinctive}) as own inner join sides on own.composer = side inner join codeword_names "
            f"using (codeword) "
            f"where rank <= {_CODEWORDS_SHOWN} and z_score > 0 order by side, rank"
        ),
        rarefied_tokens=length,
        warnings=list(_warnings(sides.to_arrow().to_pylist(), len(both), settings["rarefaction_tokens"])),
    )


def _warnings(sides: list[dict[str, Any]], on_both: int, solid_length: int) -> Iterator[str]:
    if on_both:
        yield f"Pieces that fit both sides are left out: {on_both:,}."
    for side in sides:
        if side["pieces"] < _FEWEST_PIECES or side["tokens"] < solid_length:
            yield (
                f"{side['filter']} is too small to rely on: it has {side['pieces']:,} of the {_FEWEST_PIECES} "
                f"pieces and "
                f"{side['tokens']:,} of the {solid_length:,} tokens that we would want."
            )
        if side["main_share"] >= _DOMINANT_SHARE and not re.search(r"(?i)(?:^|,)\s*composer\s*=", side["filter"]):
            yield (
                f"{side['filter']} is nearly all one composer: {side['main_composer']} has {side['main_share']:.0%} "
                "of its tokens. The result may not hold for others."
            )
