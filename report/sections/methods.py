"""Where the results came from, in words that can be published."""

from collections import Counter

from chromadb_music.corpus import Comparison, provenance
from chromadb_music.corpus.views import setting_text
from chromadb_music.report.sections.groups import group_table
from chromadb_music.report.sections.labels import FITTED_TO, labelled_pieces
from chromadb_music.report.tables import Row, Source, Table, counted

_FORMATS = {
    "midi": "MIDI",
    "table": "tables of notes",
    "musicxml": "MusicXML",
    "musescore": "MuseScore",
    "mei": "MEI",
    "kern": "kern",
    "abc": "ABC",
}
_REASONS = {
    "duplicate": "as repeats",
    "no_time_signature": "for lacking a time signature",
    "no_pitched_notes": "for having no pitched notes",
    "too_short": "as too short",
    "off_grid": "as live playing off the beat grid",
    "over_limit": "as too large",
    "unreadable": "as unreadable",
}
_BEATS = {
    "denominator": "the time signature's denominator",
    "felt": "the time signature's denominator, or a dotted note in compound meters",
    "quarter": "a quarter note",
}
_FILE = r"regexp_replace(location, '#\d+$', '')"
_IS_TWIN = "coalesce(starts_with(detail, 'the MuseScore file of '), false)"
_LABELS = "the Distant Listening Corpus (Digital and Cognitive Musicology Lab, EPFL)"
_PAPER = (
    "M. Serra-Peralta, J. Serrà and Á. Corral (2021), Heaps' law and vocabulary richness in the history of classical "
    "music harmony, EPJ Data Science 10:40"
)
_PAPER_ON_LAWS = (
    "M. Serra-Peralta, J. Serrà and Á. Corral (2022), Lognormals, power laws and double power laws in the distribution "
    "of frequencies of harmonic codewords from classical music, Scientific Reports 12:2615"
)


def origin_of(source: Source) -> Row:
    with source.database.reading() as connection:
        return provenance(connection, source.database)


def origin_note(source: Source, **seeds: int) -> str:
    origin = origin_of(source)
    settings = ", ".join(f"{name}={setting_text(value)}" for name, value in origin["settings"].items())
    seeded = ", ".join(f"{command} {seed}" for command, seed in (origin["seeds"] | seeds).items())
    return (
        f"Made with chromadb {origin['chromadb']} on DuckDB {origin['duckdb']}. Settings: {settings}. "
        + f"Seeds: {seeded}. " * bool(seeded)
        + f"Filter: {origin['filter']}. " * bool(origin["filter"])
        + f"Corpus checksum: {origin['corpus_checksum']}."
    )


def methods_table(source: Source, by: str | None = None) -> Table:
    """With a tag, it tells of its groups in place of the composers' fit."""
    return _paragraph(source, _groups(source, by) if by else _heaps(source))


def comparison_methods(source: Source, comparison: Comparison, permutations: int, seed: int) -> Table:
    sides = " and ".join(
        f"{side['filter']} ({counted(side['pieces'], 'piece')} by {counted(side['composers'], 'composer')})"
        for side in comparison.sides.to_arrow().to_pylist()
    )
    sentences = [
        f"We compared {sides}, each pooled, in entropy, mean number of pitch classes, and the vocabulary expected in "
        f"{comparison.rarefied_tokens:,} tokens (rarefaction).",
        f"Two-sided p-values, not corrected for the {len(comparison.measures)} tests, come from {permutations:,} "
        f"permutations (seed {seed}) that shuffled {comparison.shuffled} between the sides, and 95% intervals from a "
        "jackknife of the same units.",
    ]
    return _paragraph(source, sentences)


def _paragraph(source: Source, statistics: list[str]) -> Table:
    origin = origin_of(source)
    text = " ".join([*_material(source), *_analysis(source), *statistics, *_software(source, origin)])
    cited = [_PAPER, *[_PAPER_ON_LAWS] * ("frequency-fit" in origin["seeds"])]
    rows = [{"paragraph": text, "cite": "; ".join(cited)}]
    return Table("Methods", [], rows, [text, *(f"Cite: {paper}." for paper in cited)], excerpt=[])


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _material(source: Source) -> list[str]:
    corpus = source.summary()
    formats = source.rows(
        f"select format, count(distinct {_FILE}) as files from pieces where format is not null "
        "group by 1 order by 2 desc, 1"
    )
    kinds = _listed([f"{row['files']:,} {_FORMATS[row['format']]}" for row in formats])
    (found,) = source.rows(
        f"select count(distinct {_FILE}) as files, count(distinct {_FILE}) filter (is_twin) as twins, "
        f"count(*) filter (is_twin) as twin_pieces from (select location, {_IS_TWIN} as is_twin "
        "from pieces inner join piece_status using (piece_id))"
    )
    statuses = Counter(source.statuses()) - Counter(duplicate=found["twin_pieces"])
    left_out = [f"{count:,} {_REASONS[status]}" for status, count in statuses.items() if status != "analysed"]
    sentences = [
        *([f"We chose the files with {part.filter}."] if (part := source.database.part) else []),
        f"We read {counted(found['files'], 'file')}" + f" ({kinds})" * bool(kinds) + ".",
    ]
    if found["twins"]:
        sentences.append(
            f"Of these, {found['twins']:,} only gave the same music in another format, which leaves "
            f"{counted(found['files'] - found['twins'], 'work')}."
        )
    for row in source.rows(
        f"select format = 'abc' as is_book, count(distinct {_FILE}) as files, count(*) as pieces from pieces "
        f"inner join piece_status using (piece_id) where location <> {_FILE} and not {_IS_TWIN} group by 1 order by 1"
    ):
        whole, part_name = ("ABC book", "tune") if row["is_book"] else ("file", "movement")
        sentences.append(
            f"We split {counted(row['files'], whole)} into {counted(row['pieces'], part_name)}, each of them a piece."
        )
    return [
        *sentences,
        f"We left out {_listed(left_out)}." if left_out else "None was left out.",
        f"The analysis covers {counted(corpus['pieces'], 'piece')} by {counted(corpus['composers'], 'composer')}, with "
        f"{counted(corpus['tokens'], 'token')} of {counted(corpus['types'], 'type')}.",
    ]


def _analysis(source: Source) -> list[str]:
    settings = source.settings
    frame = f"{settings['frame_beats']:g} beat{'s' * (settings['frame_beats'] != 1)}"
    sentences = [
        f"Following Serra-Peralta, Serrà and Corral (2021), we cut each piece into frames of {frame}, a beat being "
        f"{_BEATS[settings.get('beat_unit', 'denominator')]}, and coded each frame as the set of pitch classes that "
        f"sound in it for more than {settings['threshold']:g} beats."
    ]
    if settings.get("vocabulary") == "chords":
        sentences.append("Each set was replaced by the tones of its chord.")
    sentences.append(_transposition(source) if settings["transpose"] else "Pieces were not transposed.")
    if settings.get("vocabulary") == "chords" or settings.get("transpose_to") == "local" or labelled_pieces(source)[0]:
        sentences.append(_chords(source))
    return sentences


def _chords(source: Source) -> str:
    labelled, modelled = labelled_pieces(source)
    model = f"a model fitted to {FITTED_TO if source.format_version > 3 else _LABELS}"
    if not labelled:
        return f"Chords and local keys were found by {model}."
    rest = f", and for the other {modelled:,} found by {model}" * bool(modelled)
    return f"Chords and local keys were taken from the labels of {counted(labelled, 'piece')}{rest}."


def _groups(source: Source, tag: str) -> list[str]:
    rows = group_table(source, tag).rows
    return [
        f"We pooled the pieces into {counted(len(rows), 'group')} by {rows[0]['tag']}. Vocabularies were compared "
        f"at equal length, as the types expected in {source.settings['rarefaction_tokens']:,} tokens (rarefaction), "
        "and richness was measured from the paper's published Heaps line. No test was made."
    ]


def _heaps(source: Source) -> list[str]:
    settings, sentences = source.settings, []
    if (fit := source.fit("composers"))["alpha"] is not None:
        floor = settings["min_composer_tokens"]
        sentences.append(
            f"Heaps' law was fitted by least squares to the logarithms of length and vocabulary of {fit['n']:,} "
            "composers"
            + f" with at least {floor:,} tokens" * (floor > 1)
            + "; richness is a composer's standardized residual, and their year is (birth + 20 + death) / 2."
        )
    if guessed := len(
        source.rows("from composers semi join composer_stats using (composer) where dates_from = 'model'")
    ):
        sentences.append(f"The dates of {counted(guessed, 'composer')} are model-labelled.")
    return sentences


def _transposition(source: Source) -> str:
    settings = source.settings
    if settings.get("transpose_to") == "local":
        return "Each frame was transposed to C major or A minor from its local key."
    method = f"correlation with the {settings['key_profile'].title()} profiles"
    ways = {
        "found": "found by " + (f"a model fitted to {_LABELS}" if settings.get("key_method") == "model" else method),
        "metadata": "taken from metadata",
        "header": "taken from the score",
        "labels": "taken from analysts' labels",
    }
    counts = source.rows("select key_from, count(*) as pieces from piece_keys group by 1 order by 2 desc, 1")
    keys = _listed([ways[row["key_from"]] + f" for {row['pieces']:,}" * (len(counts) > 1) for row in counts])
    return f"Pieces were transposed to C major or A minor; keys were {keys or ways['found']}."


def _software(source: Source, origin: Row) -> list[str]:
    changed = source.changed_settings()
    return [
        f"We used chromadb {origin['chromadb']} with its default settings"
        + f", except {_listed(changed)}" * bool(changed)
        + "".join(f", and seed {seed} for {command}" for command, seed in origin["seeds"].items())
        + ".",
        f"The corpus has the checksum {origin['corpus_checksum']}.",
    ]
