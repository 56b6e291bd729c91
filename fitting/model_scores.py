"""Holds what fit_models.py found in unseen corpora against the annotators' labels."""

from chromadb_music.corpus.database import settings_query
from chromadb_music.corpus.searches import hits_query, pattern_of

PROFILES = ("krumhansl-kessler", "temperley-kostka-payne", "aarden-essen", "bellman-budge")
SEARCHES = (
    "V I",
    "V7 I",
    "IV V I",
    "ii V I",
    "iv V i",
    "V/V V",
    "deceptive",
    "neapolitan",
    "bII6 V",
    "augmented-sixth",
    "Ger6 V",
)
_SHARE_MET = "select avg(exists (from {1} as other where other.piece_id = own.piece_id {2})::int) from {0} as own"
_SHIFT = "({0}.key_id + 3 * ({0}.key_id // 12)) % 12".format


def print_scores(study, settings):
    def show(sql):
        answer = study.run(sql)
        print(*(name for name, *_ in answer.description), sep=" | ")
        for row in answer.fetchall():
            print(*(f"{cell:.3f}" if isinstance(cell, float) else cell for cell in row), sep=" | ", flush=True)
        print()

    _keys(study, settings, show)
    _chords(study, show)
    _searches(study, show)
    _richness(study, settings, show)


def _keys(study, settings, show):
    found = {"model": "from unseen_model_keys"}
    for profile in PROFILES:
        sources = study.sources | {"settings": settings_query(settings | {"key_profile": profile})}
        summaries = study.chain.query("_piece_summaries", sources)
        found[profile] = f"select piece_id, tonic + 12 * (mode = 'minor')::int as key_id from ({summaries})"
    show(
        " union all ".join(
            f"select '{name}' as method, count(labels.key_id) as pieces, avg((labels.key_id = found.key_id)::int) "
            f"as keys, avg(({_SHIFT('labels')} = {_SHIFT('found')})::int) as shifts from ({keys}) as found join labels "
            "using (piece_id)"
            for name, keys in found.items()
        )
    )
    show(
        "select count(*) as frames, avg((truth.key_id = found.key_id)::int) as local_keys, "
        "avg((truth.key_id = home.key_id)::int) as home_key_alone from key_labels as truth "
        "join unseen_block_keys as found on truth.piece_id = found.piece_id and frame // 4 = block "
        "join unseen_model_keys as home on truth.piece_id = home.piece_id"
    )


def _chords(study, show):
    chords = study.chain.query(
        "chords", study.sources | {"_chord_runs": "from unseen_chord_runs", "_analysed": "from pieces"}
    )
    study.run(
        "create temp table judged as select year, truth.quality, found.quality as found_quality, confidence, "
        "truth.root = found.root as is_root, is_root and truth.quality = found.quality as is_right, "
        f"truth.bass = found.bass as is_bass from chord_labels as truth join ({chords}) as found using (piece_id, "
        "frame) join labels using (piece_id)"
    )
    shares = "count(*) as frames, avg(is_root::int) as root, avg(is_right::int) as root_and_quality"
    period = "case when year < 1750 then 1600 when year < 1830 then 1750 when year < 1880 then 1830 else 1880 end"
    show(f"select {period} as since, {shares}, avg(is_bass::int) as bass from judged group by rollup (1) order by 1")
    show(
        f"select quality, {shares}, (select avg(is_right::int) from judged as named where found_quality = own.quality) "
        "as right_when_found from judged as own group by 1 order by 2 desc"
    )
    show("select round(confidence, 1) as confidence, count(*), avg(is_right::int) from judged group by 1 order by 1")


def _searches(study, show):
    """The annotators' chords, every one of them, are named and searched by the product's own SQL."""
    study.run(
        "create temp table truth as select piece_id, 4 * row_number() over (partition by piece_id order by beat) "
        "as frame, beat, root, quality_id, bass, key_id from chord_changes join kept_chord_qualities using (quality)"
    )
    runs = study.chain.query(
        "_chord_runs",
        {
            "_keyed_chords": "select *, frame as bar_ordinal, bass as bass_pitch, 1000 as thousandths, "
            "lead(root) over (partition by piece_id order by frame) as next_root from truth",
        },
    )
    study.run(f"create temp table true_runs as {runs}")
    rows = []
    for search in SEARCHES:
        found = f"from ({hits_query(pattern_of(search), 'unseen_chord_runs')}) semi join truth using (piece_id)"
        true = (
            f"select piece_id, beat as frame from ({hits_query(pattern_of(search), 'true_runs')}) join truth "
            "using (piece_id, frame)"
        )
        met = _SHARE_MET.format
        pieces = "(select distinct piece_id from {})".format
        near = "and abs(own.frame - other.frame) <= 2"
        rows.append(
            f"(with found as ({found}), labelled as ({true}) select '{search}' as search, "
            f"(select count(*) from labelled) as labelled, ({met(pieces('found'), 'labelled', '')}) as "
            "precision_by_piece, "
            f"({met(pieces('labelled'), 'found', '')}) as recall_by_piece, ({met('found', 'labelled', near)}) as "
            f"precision, ({met('labelled', 'found', near)}) as recall)"
        )
    show(" union all ".join(rows))


def _richness(study, settings, show):
    tones = "select piece_id, frame, ((codeword * 4097) >> root) & 4095 as codeword"
    vocabularies = {
        "codewords": ("codewords", "from unseen_frame_chords"),
        "chords": ("chords", "from unseen_frame_chords"),
        "analysts": ("chords", f"{tones} from chord_labels join kept_chord_qualities using (quality)"),
    }
    for name, (vocabulary, chords) in vocabularies.items():
        own = settings | {"vocabulary": vocabulary}
        sources = (
            study.sources | study.chain.idle_steps(own) | {"settings": settings_query(own), "_frame_chords": chords}
        )
        sources["pieces"] = "from main.pieces semi join chord_labels using (piece_id)"
        study.run(f"create temp table richness_{name} as {study.chain.query('piece_richness', sources)}")
        gaps = study.chain.query("_beat_gaps", {"piece_richness": f"from richness_{name}"})
        show(
            f"select '{name}' as vocabulary, (select gap from ({gaps}) where (longer_beats, shorter_beats) = "
            "('halves', 'eighths')) "
            f"as halves_over_eighths, n, slope_per_century, slope_se from ({study.chain.query('trends', sources)}) "
            "where metric = 'richness'"
        )
    show(
        "select count(*) as pieces, corr(truth.richness, words.richness) as codewords, "
        "corr(truth.richness, found.richness) as chords from richness_analysts as truth "
        "join richness_codewords as words using (piece_id) join richness_chords as found using (piece_id)"
    )
