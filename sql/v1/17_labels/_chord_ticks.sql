-- Each change of chord or key, at the tick where its frame or its label begins. A sound with no chord has a null root.
with starts as (
    select
        _frame_ticks.piece_id,
        _frame_ticks.tick,
        cast(_frame_ticks.frame as double) as place,
        runs.key_id,
        runs.root,
        runs.quality_id,
        runs.bass,
        runs.numeral
    from _frame_ticks
    inner join _chord_sources on _frame_ticks.piece_id = _chord_sources.piece_id and _chord_sources.analyst is null
    left join _chord_runs as runs on _frame_ticks.piece_id = runs.piece_id and _frame_ticks.frame = runs.first_frame
    left join _frame_chords as found on _frame_ticks.piece_id = found.piece_id and _frame_ticks.frame = found.frame
    where runs.piece_id is not null or (_frame_ticks.codeword > 0 and found.piece_id is null)
    union all
    select
        _labels.piece_id,
        _labels.tick,
        named.place,
        named.key_id,
        named.root,
        named.quality_id,
        named.bass,
        named.numeral
    from _labels
    inner join _chord_sources on _labels.piece_id = _chord_sources.piece_id and _labels.analyst = _chord_sources.analyst
    left join _label_steps as named on _labels.piece_id = named.piece_id and _labels.tick = named.tick
),

compared as (
    select
        *,
        concat_ws(' ', key_id, root, quality_id, bass) as chord,
        lag(concat_ws(' ', key_id, root, quality_id, bass)) over (partition by piece_id order by tick) as chord_before
    from starts
)

select
    compared.piece_id,
    compared.tick,
    compared.place,
    keys.key_name,
    compared.root,
    qualities.name as quality,
    compared.bass,
    compared.numeral
from compared
left join _spelled_keys as keys on compared.key_id = keys.key_id
left join _chord_qualities as qualities on compared.quality_id = qualities.quality_id
where compared.chord <> coalesce(compared.chord_before, '')
