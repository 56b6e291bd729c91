"""The sections on whether the input is sound, how sure the numbers are, and what sets a composer apart."""

from chromadb_music.report.sections.codeword_kinds import with_kinds
from chromadb_music.report.sections.labels import whose_chords
from chromadb_music.report.tables import Source, Table, columns, counted

# Local keys for this many frames take a few seconds.
_QUICK_LOCAL_FRAMES = 300_000
# That of two pieces is 25 standard errors wide.
FEWEST_FOR_AN_INTERVAL = 3


def quality(source: Source) -> Table:
    rows = source.rows(
        "select composer, count(*) as pieces, count(*) filter (off_grid) as off_grid, avg(off_grid::int) as share, "
        "median(grid_fit) as median_grid_fit from piece_quality group by composer order by off_grid desc, composer"
    )
    flagged, pieces = sum(row["off_grid"] for row in rows), sum(row["pieces"] for row in rows)
    note = (
        f"{flagged:,} of {counted(pieces, 'piece')} ignore the beat grid, as live playing does, which inflates "
        "richness. "
    )
    if source.settings["exclude_off_grid"]:
        note += "They are left out."
    elif flagged:
        note += f"To leave them out: `{source.command('config exclude_off_grid=true')}`"
    shown = columns("composer", "pieces||,", "off_grid||,", "share||.0%", "median_grid_fit|median fit|z.2f")
    return Table("Pieces off the beat grid", shown, rows, [note], excerpt=[row for row in rows if row["off_grid"]])


def duplicates(source: Source) -> Table:
    rows = source.rows("from duplicate_pieces order by path")
    same = sum(row["kind"] == "same_music" for row in rows)
    note = f"In other bytes, {same:,} repeat another piece's music and {len(rows) - same:,} are close versions. "
    if source.settings["exclude_repeats"]:
        note += "Those under one composer are counted once."
    elif rows:
        note += f"To count them once for each composer: `{source.command('config exclude_repeats=true')}`"
    shown = columns("path", "duplicate_of_path|repeats", "kind", "similarity||.2f")
    return Table("Repeated music", shown, rows, [note])


def intervals(source: Source) -> Table:
    rows = source.rows(
        "select composer, rich.pieces, richness, rich.low as richness_low, rich.high as richness_high, "
        "entropy, bits.low as entropy_low, bits.high as entropy_high from richness_intervals as rich "
        "inner join entropy_intervals as bits using (composer) order by richness desc nulls last, composer"
    )
    shown = columns(
        "composer",
        "pieces||,",
        "richness||+z.2f",
        "richness_low|low|+z.2f",
        "richness_high|high|+z.2f",
        "entropy||.2f",
        "entropy_low|low|z.2f",
        "entropy_high|high|.2f",
    )
    note = "From a delete-one-piece jackknife. They cover the choice of pieces, not faults in the files."
    ends = dict.fromkeys(("richness_low", "richness_high", "entropy_low", "entropy_high"))
    excerpt = [row | ends if row["pieces"] < FEWEST_FOR_AN_INTERVAL else row for row in rows]
    return Table("95% intervals", shown, rows, [f"{note} Each needs {FEWEST_FOR_AN_INTERVAL} pieces."], excerpt)


def diversity(source: Source) -> Table:
    rows = source.rows("from composer_diversity order by rarefied_types desc nulls last, composer")
    shown = columns(
        "composer",
        "tokens|L|,",
        "types|V|,",
        "rarefied_types|rarefied V|,.1f",
        "chao1|Chao1|,.0f",
        "coverage||.1%",
        "corrected_entropy|entropy|.2f",
    )
    note = (
        f"Rarefied V is the expected vocabulary in {source.settings['rarefaction_tokens']:,} tokens. "
        "The entropy is corrected for bias."
    )
    return Table("Diversity without the Heaps fit", shown, rows, [note])


def distinctive(source: Source) -> Table:
    rows = source.rows(
        "select composer, rank, codeword, note_names, chord_name, tokens, z_score "
        f"from {'typical' if source.format_version > 1 else 'distinctive'}_codewords "
        "inner join codeword_names using (codeword) where codeword > 0 and z_score > 0 "
        "qualify row_number() over (partition by composer order by rank) <= 3 order by composer, rank"
    )
    shown = columns("composer", "note_names|notes", "kind", "tokens||,", "z_score|z|.1f")
    return Table("Each composer's most distinctive codewords", shown, rows, excerpt=with_kinds(rows))


def neighbours_view(source: Source) -> str:
    return "nearest_composers" if source.format_version > 1 else "composer_distances"


def modulation(source: Source) -> Table:
    rows = source.rows("from composer_modulation order by modulation_share desc, composer")
    shown = columns(
        "composer",
        "types|V|,",
        "local_types|local V|,",
        "modulation_share|share|z.0%",
        "published_richness|R|+z.2f",
        "local_richness|local R|+z.2f",
        "modulations_per_100_frames|per 100|.1f",
    )
    note = (
        "Local V is the vocabulary once each frame is moved from its own key, and share the part of V that modulation "
        "adds. R is richness on the paper's scale. The last column counts modulations in 100 frames."
    )
    return Table("Modulation and chords", shown, rows, [note, whose_chords(source)])


def has_local_keys(source: Source) -> bool:
    """Whether all pieces have them at hand. They are found first if that is quick."""
    is_quick = source.summary()["tokens"] <= _QUICK_LOCAL_FRAMES
    if is_quick:
        source.snapshot.fill("composer_modulation")
    return is_quick or source.snapshot.is_cached("composer_modulation")


def modulation_if_quick(source: Source) -> Table:
    if has_local_keys(source):
        return modulation(source)
    note = (
        f"Local keys for all of this music take several times as long as its ingest. To find and store them: "
        f"`{source.command('config --cache-chords')}`"
    )
    return Table("Modulation and chords", [], [], [note])


def distances(source: Source) -> Table:
    rows = source.rows(
        f"select composer, other_composer, distance from {neighbours_view(source)} "
        "qualify row_number() over (partition by composer order by distance, other_composer) = 1 "
        "order by distance, composer"
    )
    shown = columns("composer", "other_composer|nearest", "distance||.3f")
    note = "Jensen-Shannon distance, from 0 to 1. A short composer seems far from everyone."
    if len(rows) > 200 and source.format_version > 1:
        note += " Neighbours are sought among the 200 longest composers; the view composer_distances has every pair."
    return Table("Each composer's nearest neighbour", shown, rows, [note])


def transitions(source: Source) -> Table:
    rows = source.rows("from transition_entropy order by conditional_entropy desc, composer")
    shown = columns("composer", "transitions||,", "distinct_transitions|distinct|,", "conditional_entropy|bits|.2f")
    note = "Entropy of the next codeword, given the present one. It runs low for short composers."
    return Table("Transitions", shown, rows, [note])
