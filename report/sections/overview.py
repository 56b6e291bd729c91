"""The sections of the default report, and those about the files."""

from chromadb_music.corpus.views import setting_text
from chromadb_music.report.sections.advice import (
    corpus_warnings,
    short_composer_advice,
    status_advice,
    why_no_fit,
    why_no_richness,
)
from chromadb_music.report.sections.codeword_kinds import with_kinds
from chromadb_music.report.sections.corpus_cautions import marked_composers
from chromadb_music.report.sections.reference import FEWEST_FOR_A_TREND, place_among_pieces, reference_note
from chromadb_music.report.tables import Column, Row, Source, Table, columns, counted

_ENDS = 12
_COMMONEST = 10
_PAPERS_TOKENS = {"frame_beats": 1, "threshold": 0.1, "vocabulary": "codewords"}


def summary(source: Source) -> Table:
    row = source.summary()
    notes = corpus_warnings(source)
    if not row["files"]:
        notes.append(
            f"There is no music yet, so nothing can be fitted. Add some with `{source.command('ingest FOLDER')}`"
        )
    notes += [
        f"{count:,} {status}: {advice}"
        for status, count, advice in status_advice(source, source.statuses())
        if status != "analysed"
    ]
    if changed := source.changed_settings():
        notes.append(f"Settings that differ from the defaults: {', '.join(changed)}.")
    shown = columns(
        "files||,",
        "notes||,",
        "pieces|pieces analysed|,",
        "composers||,",
        "tokens|tokens L|,",
        "types|types V|,",
    )
    return Table("Corpus", shown, [row], notes)


def fits(source: Source) -> Table:
    notes = [why_no_fit(source, level) for level in ("composers", "pieces")]
    shown = columns(
        "level",
        "source",
        "n||,",
        "alpha|α|z.3f",
        "alpha_se|±|.3f",
        "log10_k|log K|z.2f",
        "rho|ρ|z.2f",
        "sigma_c|σc|.2f",
    )
    notes.append(short_composer_advice(source))
    has_composer_fit = source.fit("composers")["n"] >= 3
    as_printed = [  # with no more digits than the paper gives
        row | {key: f"{row[key]:<5g}" for key in ("alpha", "alpha_se") if row["source"] == "paper"}
        for row in source.fits()
        if has_composer_fit or row["level"] == "pieces"
    ]
    return Table("Heaps' law, V = K L^α", shown, source.fits(), list(filter(None, notes)), as_printed)


def richness(source: Source) -> Table:
    rows = source.composers()
    shown = columns(
        "rank|#|d",
        "composer",
        "year||.0f",
        "tokens|L|,",
        "types|V|,",
        "richness||+z.2f",
        "published_richness|paper's scale|+z.2f",
    )
    notes = [why_no_richness(source) or "Richness is the distance above the Heaps line, in units of σc."]
    if short := sum(row["tokens"] < source.settings["min_composer_tokens"] for row in rows):
        notes.append(f"No richness for {counted(short, 'composer')} under min_composer_tokens.")
    method = tuple(source.settings.get(name, usual) for name, usual in _PAPERS_TOKENS.items())
    if method != tuple(_PAPERS_TOKENS.values()):
        notes.append(
            "The paper's scale holds only for its own codewords, with frames of 1 beat and a threshold of 0.1."
        )
    if source.summary()["pieces"] == 1:  # the paper's scale is for composers
        (piece,) = source.rows("select piece_id from piece_stats")
        shown = [column for column in shown if column.key != "published_richness"]
        if place := place_among_pieces(source, piece["piece_id"]):
            notes = [f"On the line for pieces, its richness is {place}. {reference_note(source)}"]
    if all(row["richness"] is None for row in rows):
        shown = [column for column in shown if column.key not in ("rank", "richness")]
    table = Table("Composers by richness", shown, rows, notes)
    if marked := marked_composers(source):
        table.excerpt = [row | {"mark": "!" * (row["composer"] in marked)} for row in rows]
        shown.append(Column("mark", ""))
        notes.append("! A quarter or more of the composer's music is live playing, repeated, or read with doubts.")
    return table


def richness_in_brief(source: Source) -> Table:
    table = richness(source)
    ranked = [row for row in table.excerpt or table.rows if row["rank"]] or table.excerpt or table.rows
    if len(table.rows) > 3 * _ENDS:
        table.excerpt = ranked if len(ranked) <= 2 * _ENDS else ranked[:_ENDS] + ranked[-_ENDS:]
        table.notes.append(
            f"{len(table.excerpt)} of {len(table.rows):,} composers are shown. For all: "
            f"`{source.command('report richness')}`"
        )
    return table


def trends(source: Source) -> Table:
    rows = source.trends()
    notes = []
    if undated := sum(row["year"] is None for row in source.composers()):
        notes.append(
            f"Left out for lack of dates: {counted(undated, 'composer')}. See `{source.command('report composers')}`"
        )
    hidden = dict.fromkeys(("slope_per_century", "slope_se", "rho"))
    excerpt = [row | hidden if row["n"] < FEWEST_FOR_A_TREND else row for row in rows]
    if missing := [str(row["metric"]) for row in excerpt if row["slope_per_century"] is None]:
        notes.append(
            f"No trend is given for {', '.join(missing)}: it needs {FEWEST_FOR_A_TREND} composers with a value and a "
            "year, and not all of one year."
        )
    shown = columns(
        "metric",
        "n||,",
        "slope_per_century|per century|+z.3f",
        "slope_se|±|.3f",
        "rho|ρ|z.2f",
        "paper_slope|paper|+.2f",
        "paper_rho|paper's ρ|.2f",
    )
    return Table("Trends over time", shown, rows, notes, excerpt)


def codewords(source: Source, most: int = 50) -> Table:
    rows = source.rows(
        "select counts.rank, codeword, bits, note_names, chord_name, roman_numeral, prime_form, interval_vector, "
        "counts.tokens, share, paper.rank as paper_rank from codeword_counts as counts "
        "inner join codeword_names using (codeword) left join published_codewords as paper using (codeword) order by 1"
    )
    shown = columns(
        "rank|#|d",
        "bits",
        "note_names|notes",
        "kind",
        "share||.1%",
        "paper_rank|paper|d",
    )
    place = "in C major or A minor" if source.settings["transpose"] else "untransposed"
    return Table(f"Commonest codewords, {place}", shown, rows, excerpt=with_kinds(rows[:most]))


def codewords_in_brief(source: Source) -> Table:
    return codewords(source, _COMMONEST)


def composers(source: Source) -> Table:
    rows = source.rows(
        "select composer, string_agg(named_as, '; ' order by named_as) as named_as, sum(files)::bigint as files, "
        "birth, death, dates_from from composer_folders group by composer, birth, death, dates_from order by composer"
    )
    notes = ["Dates from `model` are model-labelled; check them before you publish a trend."]
    if undated := sum(not (row["birth"] and row["death"]) for row in rows):
        notes.append(
            f"{counted(undated, 'composer')} without both dates take no part in the trends. Give a table of name, "
            f"birth, death, aliases to `{source.command('ingest --composers FILE')}`"
        )
    shown = columns("composer", "named_as|found as", "files||,", "birth||d", "death||d", "dates_from|dates")
    return Table("Which folders became whom", shown, rows, notes)


def problems(source: Source) -> Table:
    rows = source.rows(
        "select piece_id, path, composer, status, detail from piece_status where detail is not null "
        "order by list_position(['unreadable', 'over_limit', 'analysed'], status) nulls last, status, path"
    )
    keys = _title_keys(source)
    notes = ["A file with the status analysed is in the results." if rows or keys else "No file had a problem."]
    if keys:
        notes.append(
            f"The title names another key than was found in {counted(len(keys), 'piece')}, which is no fault in an "
            "inner movement. A `key` in a --metadata table settles it."
        )
    if keys and source.settings["key_method"] != "model":
        notes.append(f"The model finds more keys right: `{source.command('config key_method=model')}`")
    merged = {row["piece_id"]: dict(row) for row in rows}
    for row in keys:
        repair = merged.get(row["piece_id"], {}).get("detail")
        merged[row["piece_id"]] = row | {"detail": "; ".join(filter(None, [repair, row["detail"]]))}
    listed = [{key: row[key] for key in ("path", "composer", "status", "detail")} for row in merged.values()]
    return Table("Files left out, repaired or in doubt", columns("path", "status", "detail"), listed, notes)


def _title_keys(source: Source) -> list[Row]:
    if not source.snapshot.is_current:
        return []
    return source.rows(
        "select piece_id, path, composer, 'analysed' as status, "
        "'the title says ' || title_key_name || ', but ' || found_key_name || ' was found' as detail "
        "from _title_keys inner join pieces using (piece_id) order by path"
    )


def settings(source: Source) -> Table:
    about = source.rows(
        "select column_name, comment from duckdb_columns() where database_name <> 'memory' "
        "and schema_name = 'main' and table_name = 'settings' order by column_index"
    )
    rows = [
        {
            "setting": row["column_name"],
            "value": setting_text(source.settings[row["column_name"]]),
            "meaning": row["comment"],
        }
        for row in about
    ]
    return Table("Settings", columns("setting", "value", "meaning"), rows)
