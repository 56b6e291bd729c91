-- Each change of chord or key, at the tick where its frame begins. A sound with no chord has a null root.
with frames as (
    select
        _frame_ticks.piece_id,
        _frame_ticks.frame,
        _frame_ticks.tick,
        runs.key_id,
        runs.root,
        runs.quality_id,
        runs.bass,
        runs.numeral
    from _frame_ticks
    left join _chord_runs as runs on _frame_ticks.piece_id = runs.piece_id and _frame_ticks.frame = runs.first_frame
    left join _frame_chords as found on _frame_ticks.piece_id = found.piece_id and _frame_ticks.frame = found.frame
    where runs.piece_id is not null or (_frame_ticks.codeword > 0 and found.piece_id is null)
),

compared as (
    select
        *,
        concat_ws(' ', key_id, root, quality_id, bass) as chord,
        lag(concat_ws(' ', key_id, root, quality_id, bass)) over (partition by piece_id order by frame) as chord_before
    from frames
)

select
    compared.piece_id,
    compared.tick,
    keys.key_name,
    compared.root,
    qualities.name as quality,
    compared.bass,
    compared.numeral
from compared
left join _spelled_keys as keys on compared.key_id = keys.key_id
left join _chord_qualities as qualities on compared.quality_id = qualities.quality_id
where compared.chord <> coalesce(compared.chord_before, '')
