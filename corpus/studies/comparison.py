"""Compares two groups of pieces, by running the composers' SQL with the two sides in the composers' place."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from chromadb_music.corpus.choosing import Chooser, conditions_of, confounder_warnings, in_brief
from chromadb_music.corpus.database import (
    Connection,
    current_settings,
    dicts,
    literal,
    one_of,
    scalar,
    settings_query,
)
from chromadb_music.corpus.outcomes import Comparison, CorpusError, Result, UsageError, result_of
from chromadb_music.corpus.studies.designs import UNITS, Design, design_for
from chromadb_music.corpus.studies.laws import check_simulation
from chromadb_music.corpus.studies.permutations import MEASURES, Resampling
from chromadb_music.corpus.views import Chain, files_of, versions
from chromadb_music.ingest import counted

_FEWEST_PIECES = 10
_DOMINANT_SHARE = 0.8
_CODEWORDS_SHOWN = 5


def compare_groups(
    connection: Connection, filters: tuple[str, str], unit: str, permutations: int, seed: int
) -> Comparison:
    """The connection must be one of its own, as it is left with temporary tables."""
    check_simulation(permutations, seed, "permutations")
    if unit not in UNITS:
        raise UsageError(f"The unit is one of {', '.join(UNITS)}, not {unit!r}.")
    warnings = _gather_sides(connection, filters)
    chain, settings = Chain.of(), current_settings(connection)
    shortest = scalar(connection, "select min(length) from (select sum(tokens) as length from counts group by side)")
    length = min(settings["rarefaction_tokens"], shortest)
    sources = {
        "piece_codeword_counts": "select side as composer, codeword, tokens from counts",
        "settings": settings_query(settings | {"rarefaction_tokens": length}),
        "_group_members": "select piece_id, side as tag, filter as value from members inner join labels using (side)",
    }
    connection.execute(
        "create temp table sides as select * from "
        f"(select composer as side, * exclude (composer) from ({chain.query('_vocabularies', sources)})) "
        "inner join (select composer as side, types as rarefied_types from "
        f"({chain.query('_rarefied_composers', sources)})) using (side) inner join labels using (side)"
    )
    composers, is_first = zip(
        *connection.execute("select composer, side = 0 from members order by place").fetchall(), strict=True
    )
    design = design_for(composers, is_first, unit)
    rows = connection.execute("select place, codeword, tokens from counts order by all").fetchnumpy()
    resampling = Resampling(np.array(list(rows.values()), np.int64), design, length)
    backgrounds = dicts(connection, f"from ({chain.query('_group_backgrounds', sources)}) order by tag")
    sides = _sides(connection, [in_brief(background) for background in backgrounds])
    warnings += _size_warnings(sides.to_arrow().to_pylist(), settings["rarefaction_tokens"])
    warnings += _design_warnings(design, unit, len(set(composers)))
    warnings += confounder_warnings(backgrounds, [one.tag for text in filters for one in conditions_of(text)])
    return Comparison(
        sides=sides,
        measures=_measures(connection, resampling, design, permutations, seed),
        codewords=result_of(
            connection,
            "select filter, rank, codeword, note_names, chord_name, roman_numeral, own.tokens / sides.tokens as share, "
            "other_tokens / (select sum(tokens) from sides as others where others.side <> sides.side) as other_share, "
            f"z_score from ({chain.query('distinctive_codewords', sources)}) as own "
            "inner join sides on own.composer = side inner join codeword_names using (codeword) "
            "where codeword > 0 and z_score > 0 "
            f"qualify row_number() over (partition by side order by rank) <= {_CODEWORDS_SHOWN} order by side, rank",
        ),
        rarefied_tokens=length,
        warnings=warnings,
        shuffled=_in_words(design),
    )


def _gather_sides(connection: Connection, filters: tuple[str, str]) -> list[str]:
    """Makes the tables labels, members and counts. Returns what is to be said of the pieces left out."""
    chooser = Chooser(connection, "piece_stats", "analysed piece")
    first, second = map(chooser.choose, filters)
    both = first.pieces & second.pieces
    for text, side in zip(filters, (first, second), strict=True):
        if side.pieces == both:
            raise CorpusError(f"No analysed piece fits {text} alone; all are on the other side too.")
    connection.execute(
        f"create temp table labels as from (values (0, {literal(filters[0])}), (1, {literal(filters[1])})) "
        "as labels (side, filter);"
        # Ordered by path, so that the seed gives the same shuffles whatever the order of ingests.
        "create temp table members as select *, row_number() over (order by side, path, location) - 1 as place from ("
        f"select piece_id, composer, path, location, if(piece_id in {one_of(first.pieces)}, 0, 1) as side "
        f"from pieces where piece_id in {one_of(first.pieces ^ second.pieces)});"
        "create temp table counts as select place, side, members.composer, codeword, tokens "
        "from piece_codeword_counts inner join members using (piece_id)"
    )
    overlap = [f"Pieces that fit both sides are left out: {len(both):,}."] * bool(both)
    return overlap + list(dict.fromkeys(first.notes + second.notes))


def _sides(connection: Connection, backgrounds: list[dict[str, Any]]) -> Result:
    described = ", ".join(
        f"({side}, {row['year'] or 'null'}::double, {literal(row['meters'])}, {literal(row['formats'])})"
        for side, row in enumerate(backgrounds)
    )
    return result_of(
        connection,
        "select filter, sum(pieces)::bigint as pieces, count(*) as composers, tokens, types, "
        "first(composer order by own desc, composer) as main_composer, max(own) / tokens as main_share, "
        "year, meters, formats from sides inner join "
        "(select side, composer, count(distinct place) as pieces, sum(tokens) as own from counts group by all) "
        f"using (side) inner join (values {described}) as described (side, year, meters, formats) using (side) "
        "group by side, filter, tokens, types, year, meters, formats order by side",
    )


def _measures(connection: Connection, resampling: Resampling, design: Design, permutations: int, seed: int) -> Result:
    connection.execute(files_of(versions()[-1])["_student_t"].body.replace("create macro", "create temp macro"))
    tested = zip(MEASURES, resampling.p_values(permutations, seed), resampling.errors(), strict=True)
    rows = " union all ".join(
        f"select '{name}' as measure, one.{name} as first, other.{name} as second, first - second as difference, "
        f"{p_value}::double as p_value, {f'{error[0]} * _student_t({error[1]}e0)' if error else 'null'}::double "
        "as reach from sides as one, sides as other where one.side = 0 and other.side = 1"
        for name, p_value, error in tested
    )
    unit = "composer" if not design.single_pieces else "mixed" if design.whole_composers else "piece"
    if unit == "piece" and design.shared_composers:
        unit = "piece within composer"
    return result_of(
        connection,
        f"select * exclude (reach), difference - reach as low, difference + reach as high, '{unit}' as unit, "
        f"{len(design.strata)} as units from ({rows}) order by list_position({list(MEASURES)}, measure)",
    )


def _in_words(design: Design) -> str:
    shared = counted(design.shared_composers, "composer")
    parts = [f"{design.whole_composers:,} whole composers"] * (design.whole_composers > 1)
    if design.single_pieces:
        parts.append(f"{design.single_pieces:,} pieces" + f" within {shared}" * bool(design.shared_composers))
    elif design.shared_composers:
        parts.append(f"the two sides' shares of {shared}")
    return " and ".join(parts)


def _design_warnings(design: Design, unit: str, composers: int) -> Iterator[str]:
    if not design.can_reach_significance:
        yield "There are too few ways to shuffle these for p to reach 0.05, however large the difference."
    if composers > 1 and design.single_pieces and not design.shared_composers:
        why = "There are too few composers to shuffle, so pieces were" if unit == "auto" else "Pieces were shuffled"
        yield f"{why}. The result holds for these {composers:,} composers only."


def _size_warnings(sides: list[dict[str, Any]], solid_length: int) -> Iterator[str]:
    for side in sides:
        lacks = [
            f"{side[noun]:,} {noun if side[noun] > 1 else noun[:-1]}, where {wanted:,} or more are wanted"
            for noun, wanted in (("pieces", _FEWEST_PIECES), ("tokens", solid_length))
            if side[noun] < wanted
        ]
        if lacks:
            yield f"{side['filter']} is too small to rely on: it has {', and '.join(lacks)}."
        is_meant = any(one.tag == "composer" and not one.is_negated for one in conditions_of(side["filter"]))
        if side["main_share"] >= _DOMINANT_SHARE and not is_meant:
            yield (
                f"{side['filter']} is nearly all one composer: {side['main_composer']} has {side['main_share']:.0%} "
                "of its tokens. The result may not hold for others."
            )
