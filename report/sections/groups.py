"""The sections on tags, on groups of pieces and on single pieces."""

from chromadb_music.corpus import Comparison, CorpusError, Result, confounder_warnings, in_brief, tag_name
from chromadb_music.report.sections.advice import why_no_fit
from chromadb_music.report.sections.codeword_kinds import with_kinds
from chromadb_music.report.sections.piece_names import with_short_names
from chromadb_music.report.sections.reference import FEWEST_FOR_A_TREND
from chromadb_music.report.tables import Column, Row, Source, Table, columns, counted, printable

_MOST_GROUPS = 40
_SOLID_GROUP = 10
_ENDS = 8
_FEWEST_DATED, _FEWEST_YEARS = 10, 3
_NO_YEARS = "No trend: no piece has a year of composition. Give years in a --metadata table."
_LONGEST_LABEL = 18
_USUAL_TAGS = (
    "composer",
    "genre",
    "gender",
    "instrument",
    "mode",
    "meter",
    "decade",
    "collection",
    "movement",
    "format",
)
_TECHNICAL_TAG = "(^|_)(ids?|url|link|path|version|wikidata|viaf|imslp|musicbrainz|pdf|count|qb)($|_)|^(n|last|staff)_"
_TECHNICAL_VALUE = "^(https?:|www[.]|[-0-9.,]+$)"


def tag_names(source: Source) -> list[str]:
    return [row["tag"] for row in tags(source).rows]


def tags(source: Source) -> Table:
    """Those that divide the pieces into a few large groups come first, and links and ids last."""
    rows = source.rows(
        "select tag, count(*) as values, sum(pieces)::bigint as pieces, "
        "array_to_string(list(left(value, 24) order by pieces desc, value)[:3], '; ') as commonest "
        "from (select tag, value, count(*) as pieces from piece_tags semi join piece_stats using (piece_id) "
        "group by all) as groups group by tag order by "
        f"regexp_matches(tag, '{_TECHNICAL_TAG}') or avg(regexp_matches(value, '{_TECHNICAL_VALUE}')::int) > 0.5, "
        f"count(*) = 1, 2 * count(*) > sum(groups.pieces), tag not in {_USUAL_TAGS}, sum(groups.pieces) desc, "
        "count(*), tag"
    )
    note = (
        "The tags that are most useful for grouping come first. For the groups of one: "
        f"`{source.command('report --by TAG')}`"
    )
    return Table("Tags", columns("tag", "values||,", "pieces||,", "commonest"), rows, [note])


def group_table(source: Source, tag: str) -> Table:
    tag = tag_name(tag)
    order = "value" if tag == "decade" else "rarefied_types desc nulls last, tokens desc, value"
    rows = source.rows(f"from group_stats where tag = ? order by {order}", tag)
    if not rows:
        raise CorpusError(
            f"No analysed piece has the tag {tag!r}. There are: {', '.join(tag_names(source)) or 'none'}."
        )
    shown = [
        Column("value", printable(tag)),
        *columns("pieces||,", "composers|by|,", "tokens|L|,", "types|V|,", "rarefied_types|equal L|,.1f"),
        *columns("entropy||.2f", "filling||.2f", "published_richness|R|+z.2f"),
    ]
    notes = [
        f"`by` counts composers. `equal L` is the expected V in {source.settings['rarefaction_tokens']:,} "
        f"tokens, and R is richness on the paper's scale. Pooling many composers raises both.",
        f"To test a difference: `{source.command('compare TAG=VALUE TAG=VALUE')}`",
    ]
    table = Table(f"Groups by {tag}", shown, rows, notes)
    if len(rows) > _MOST_GROUPS:
        shortest = sorted(rows, key=lambda row: -row["tokens"])[_MOST_GROUPS:]
        hidden = {row["value"] for row in shortest}
        table.excerpt = [row for row in rows if row["value"] not in hidden]
        notes.insert(0, f"The {_MOST_GROUPS} longest of {len(rows):,} groups are shown; --format csv gives all.")
    return table


def background_table(source: Source, tag: str) -> Table:
    """What else differs between the groups that `group_table` shows."""
    tag, groups = tag_name(tag), group_table(source, tag)
    found = {row["value"]: row for row in source.rows("from _group_backgrounds where tag = ?", tag)}
    shown = [found[row["value"]] for row in groups.excerpt or groups.rows]
    large = [row for row in shown if row["pieces"] >= _SOLID_GROUP]
    notes = list(confounder_warnings(large if len(large) > 1 else shown, [tag]))
    (tagged,) = source.rows("select count(distinct piece_id) as pieces from _group_members where tag = ?", tag)
    if lacking := source.summary()["pieces"] - tagged["pieces"]:
        notes.append(f"In no group, for having no {tag}: {counted(lacking, 'analysed piece')}.")
    return Table(
        "What else differs",
        [Column("value", printable(tag)), *columns("year|median year|.0f", "meters", "formats")],
        [{"value": row["value"], **in_brief(row)} for row in shown],
        notes,
    )


def pieces(source: Source) -> Table:
    rows = source.rows(
        "select case when richness is not null then row_number() over (order by richness desc nulls last, "
        "rich.path) end as rank, piece_id, rich.path, rich.composer, title, rich.year, "
        "tokens, types, richness "
        f"from piece_richness as rich inner join {source.titles} using (piece_id) order by rank nulls last, rich.path"
    )
    named = ["composer"] * (len({row["composer"] for row in rows}) > 1)
    shown = columns(
        "rank|#|d", "piece_id|id|d", *named, "title", "year||d", "tokens|L|,", "types|V|,", "richness||+z.2f"
    )
    notes = [
        why_no_fit(source, "pieces") or "Richness is the distance above the Heaps line for pieces, in units of σc."
    ]
    table = Table("Pieces by richness", shown, rows, notes)
    if len(rows) > 3 * _ENDS:
        table.excerpt = rows[:_ENDS] + rows[-_ENDS:]
        notes.append(
            f"{2 * _ENDS} of {len(rows):,} pieces are shown. For all: `{source.command('report pieces --format csv')}`"
        )
    return table


def neighbour_table(source: Source, piece_id: int, found: Result) -> Table:
    (piece,) = source.database.whole.rows("select path from pieces where piece_id = ?", [piece_id])
    note = (
        "Jensen-Shannon distance, from 0 to 1, after both pieces are moved to C major or A minor. "
        "Nearness is no proof of authorship."
    )
    shown = columns("piece_id|id|d", "piece", "distance||.3f", "shared|shared most")
    return Table(
        f"Nearest to {piece['path']}",
        shown,
        with_short_names(source, found.to_arrow().to_pylist()),
        [note if len(found) else "There is no other piece."],
    )


def why_no_piece_trend(source: Source, trend: Row) -> str | None:
    """For a row of piece_trends."""
    dated = source.rows(
        "select composer, list(distinct year) as years from piece_richness "
        "where year is not null and richness is not null group by 1"
    )
    dated = [row for row in dated if trend["scope"] == "corpus" or row["composer"] == trend["composer"]]
    years = len({year for row in dated for year in row["years"]})
    if trend["n"] < _FEWEST_DATED or years < _FEWEST_YEARS or trend["slope_per_century"] is None:
        return (
            f"No trend: it needs {_FEWEST_DATED} pieces with a year of composition, from {_FEWEST_YEARS} years, "
            f"and has {trend['n']:,} from {years:,}. Give years in a --metadata table."
        )
    if 1 < len(dated) < FEWEST_FOR_A_TREND:
        return (
            f"No trend over all pieces: with {len(dated)} composers it would only show how they differ. "
            f"It needs one, or {FEWEST_FOR_A_TREND} or more."
        )
    return None


def piece_trends(source: Source) -> Table:
    rows = source.rows(
        "select * replace (coalesce(composer, '(all pieces)') as composer) from piece_trends order by scope "
        "desc, n desc, 2"
    )
    fitted = [row for row in rows if not why_no_piece_trend(source, row)]
    if len(rows) == 2:  # one composer is the whole corpus
        fitted = fitted[1:]
    notes = list(filter(None, [why_no_piece_trend(source, rows[0]) if rows else _NO_YEARS]))
    if fitted:
        notes.append(
            "The 95% interval leaves out one unit at a time. By piece, it is too narrow for a work's movements."
        )
    interval = ["low|95% from|+z.2f", "high|to|+z.2f", "unit"] if source.format_version > 2 else ["slope_se|±|.2f"]
    shown = columns("composer", "n|dated|,", "slope_per_century|per century|+z.2f", *interval, "rho|ρ|z.2f")
    return Table("Richness of pieces by year of composition", shown, rows, notes, excerpt=fitted)


def comparison_tables(comparison: Comparison, *, for_people: bool) -> dict[str, Table]:
    sides, measures, codewords = (
        result.to_arrow().to_pylist() for result in (comparison.sides, comparison.measures, comparison.codewords)
    )
    is_long = max(len(side["filter"]) for side in sides) > _LONGEST_LABEL
    labels = {
        side["filter"]: name if is_long else side["filter"]
        for side, name in zip(sides, ("first", "second"), strict=True)
    }
    names = {"rarefied_types": f"V in {comparison.rarefied_tokens:,} tokens"}
    return {
        "sides": Table(
            "The two sides",
            columns(
                "filter",
                "pieces||,",
                "composers||,",
                "tokens|L|,",
                "types|V|,",
                "main_composer",
                "main_share|share|.0%",
            ),
            sides,
        ),
        **(
            {
                "backgrounds": Table(
                    "What else differs",
                    columns("filter", "year|median year|.0f", "meters", "formats"),
                    sides,
                    comparison.warnings,
                )
            }
            if for_people
            else {}
        ),
        "measures": Table(
            "Differences",
            columns(
                *("measure", "first||,.2f", "second||,.2f", "difference||+z,.2f"),
                *("low|95% from|+z,.2f", "high|to|+z,.2f", "p_value|p|.3f"),
            ),
            measures,
            [
                f"p is two-sided, from shuffling {comparison.shuffled} between the sides. The interval leaves the same "
                "units out in turn. Entropy runs low on the shorter side, which only p allows for.",
                f"These are {len(measures)} tests, so one may come out small by chance. Unless you chose the measure "
                f"beforehand, multiply the smallest p by {len(measures)} (Bonferroni): "
                f"{min(len(measures) * min(row['p_value'] for row in measures), 1):.3f}.",
            ],
            [row | {"measure": names.get(row["measure"], row["measure"])} for row in measures],
        ),
        "codewords": Table(
            "Most distinctive codewords",
            columns(
                "filter",
                "note_names|notes",
                "kind",
                "share||.2%",
                "other_share|other side|.2%",
                "z_score|z|.1f",
            ),
            codewords,
            excerpt=[row | {"filter": labels[row["filter"]]} for row in with_kinds(codewords)],
        ),
    }
