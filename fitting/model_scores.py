"""Holds what fit_models.py found in unseen pieces against the annotators' labels."""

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
    study.run("create temp table labels as from labelled_pieces semi join unseen_model_keys using (piece_id)")

    def show(sql):
        answer = study.run(sql)
        print(*(name for name, *_ in answer.description), sep=" | ")
        for row in answer.fetchall():
            print(*(f"{cell:.3f}" if isinstance(cell, float) else cell for cell in row), sep=" | ", flush=True)
        print()

    _keys(study, settings, show)
    _chords(study, show)
    _cadences(study, show)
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
            f"select '{name}' as method, kind, count(*) as pieces, avg((labels.key_id = found.key_id)::int) as keys, "
            f"avg(({_SHIFT('labels')} = {_SHIFT('found')})::int) as shifts from ({keys}) as found "
            "join labels using (piece_id) where labels.key_id is not null group by kind"
            for name, keys in found.items()
        )
    )


def _chords(study, show):
    """When in Rome has two names for a cadential six-four, so there it is left out."""
    given = {"_chord_runs": "from unseen_chord_runs", "_analysed": "from labels"}
    study.run(
        f"""
        create temp table judged as select kind, confidence,
            truth.key_id = keys.key_id as is_key, truth.root = found.root as is_root,
            is_root and truth.quality = found.quality as is_quality, is_quality and truth.bass = found.bass as is_chord,
            (truth.root, truth.quality, truth.bass) as labelled, (found.root, found.quality, found.bass) as named,
            labelled <> lag(labelled) over in_time as label_changes, named <> lag(named) over in_time as name_changes,
            truth.key_id <> lag(truth.key_id) over in_time as label_modulates,
            keys.key_id <> lag(keys.key_id) over in_time as name_modulates
        from (
            from true_chords join kept_chord_qualities using (quality_id)
            join (select piece_id, kind from labels) using (piece_id)
        ) as truth
        join ({study.chain.query("chords", study.sources | given)}) as found using (piece_id, frame)
        join ({study.chain.query("_keys", {})}) as keys using (key_name)
        where kind = 'DCML' or not is_six_four window in_time as (partition by piece_id order by frame)
        """
    )
    show(
        "select kind, (select count(*) from labels where labels.kind = judged.kind) as pieces, count(*) as frames, "
        "avg((is_key and is_chord)::int) as numeral, avg(is_key::int) as local_key, "
        "avg(is_chord::int) as chord_and_bass, avg(is_root::int) as root, "
        "count_if(name_changes) / count_if(label_changes) as changes, "
        "count_if(name_modulates) / count_if(label_modulates) as modulations from judged group by 1 order by 1"
    )
    show("select round(confidence, 1) as confidence, count(*), avg(is_quality::int) from judged group by 1 order by 1")


def _cadences(study, show):
    """An estimate is right within a beat of the analyst's cadence of that kind, in pieces that have any."""
    study.run(
        "create temp table estimates as from unseen_model_cadences semi join kept_cadences using (piece_id); "
        "create temp table marks as select piece_id, frame, cadence as kind, key_id from kept_cadences "
        "semi join labels using (piece_id)"
    )
    near = "and own.kind = other.kind and abs(own.frame - other.frame) <= 1"
    for kind, *_ in study.run(study.chain.query("_cadence_kinds", {})).fetchall():
        found, true = (f"(from {table} where kind = '{kind}')" for table in ("estimates", "marks"))
        show(
            f"select *, 2 * precision * recall / (precision + recall) as f1 from (select '{kind}' as cadence, "
            "(select count(distinct piece_id) from marks) as pieces, (select count(*) "
            f"from {true}) as labelled, ({_SHARE_MET.format(found, true, near)}) as precision, "
            f"({_SHARE_MET.format(true, found, near)}) as recall, "
            f"({_SHARE_MET.format(found, true, near + ' and own.key_id % 24 = other.key_id % 24')}) as with_key)"
        )


def _searches(study, show):
    """Against the same searches with chords_from=labels."""
    scored = "semi join (from labels where kind <> 'Pop') using (piece_id)"
    rows = []

    def steps(runs):
        return study.chain.query("_chord_steps", study.sources | {"_chord_runs": f"from {runs}"})

    for search in SEARCHES:
        found, true = (
            f"from ({hits_query(pattern_of(search), f'({steps(runs)})')}) {scored}"
            for runs in ("unseen_chord_runs", "true_runs")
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
    vocabularies = {
        "codewords": ("codewords", {}),
        "chords": ("chords", {"_chord_runs": "from unseen_chord_runs"}),
        "analysts": ("chords", {"_chord_runs": "from true_runs"}),
    }
    for name, (vocabulary, chords) in vocabularies.items():
        own = settings | {"vocabulary": vocabulary}
        sources = study.sources | study.chain.idle_steps(own) | {"settings": settings_query(own)} | chords
        sources["pieces"] = "from main.pieces semi join (from labels where kind = 'DCML') using (piece_id)"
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
