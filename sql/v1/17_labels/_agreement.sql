-- How many frames have each pair of an analyst's chord and the model's. Both are named in the analyst's key, if any,
-- which is taken in its usual spelling.
with pairs as (
    select
        labels.piece_id,
        labels.analyst,
        coalesce(labels.key_id % 24, model.key_id) as key_id,
        labels.root,
        labels.quality_id,
        model.root as model_root,
        model.quality_id as model_quality_id,
        labels.bass = model.bass as is_same_bass,
        labels.key_id % 24 = model.key_id as is_same_key
    from _label_frames('_ranked_analyses') as labels
    inner join _modelled_chords as model on labels.piece_id = model.piece_id and labels.frame = model.frame
),

names as (
    select
        _keys.key_id,
        (_keys.tonic + _numerals.degree) % 12 as root,
        qualities.quality_id,
        qualities.quality,
        _numerals.head || split_part(qualities.figures, '|', 1) || _numerals.target as numeral
    from _numerals
    inner join _keys on _numerals.mode = _keys.mode
    inner join _chord_qualities as qualities on _numerals.quality_id = qualities.quality_id
    where not _numerals.resolves
),

judged as (
    select
        pairs.*,
        stated.numeral,
        found.numeral as model_numeral,
        pairs.root = pairs.model_root as is_same_root,
        pairs.root = pairs.model_root and stated.quality = found.quality as is_same_chord
    from pairs
    inner join names as stated
        on pairs.key_id = stated.key_id and pairs.root = stated.root and pairs.quality_id = stated.quality_id
    inner join names as found
        on pairs.key_id = found.key_id and pairs.model_root = found.root and pairs.model_quality_id = found.quality_id
)

select
    piece_id,
    analyst,
    numeral,
    model_numeral,
    count(*) as frames,
    count(case when is_same_root then 1 end) as same_root,
    count(case when is_same_chord then 1 end) as same_chord,
    count(case when is_same_chord and is_same_bass then 1 end) as same_inversion,
    count(is_same_key) as frames_with_key,
    count(case when is_same_key then 1 end) as same_key,
    count(case when is_same_chord and is_same_bass and is_same_key then 1 end) as same_numeral
from judged
group by piece_id, analyst, numeral, model_numeral
