-- Every frame, with the codeword of its chord's own tones.
with tones as (
    select
        runs.piece_id,
        _rotated(qualities.codeword, (12 - runs.root) % 12) as codeword,
        unnest(generate_series(runs.first_frame, runs.first_frame + runs.frames - 1)) as frame
    from _chord_runs as runs
    inner join _chord_qualities as qualities on runs.quality_id = qualities.quality_id
)

select
    _frames.piece_id,
    _frames.frame,
    coalesce(tones.codeword, 0) as codeword,
    _frames.codeword as sounding
from _frames
left join tones on _frames.piece_id = tones.piece_id and _frames.frame = tones.frame
