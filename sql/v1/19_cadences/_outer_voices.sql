-- The highest and lowest note as each sounding frame begins, how long they last, and how busy the frame is.
with placed as (
    select
        *,
        _sounds_at_start(onset, ending, frame_units) as is_at_start,
        -- The twelfth of the frame that is nearest to its onset, from 1.
        (24 * onset + 3 * frame_units) // (2 * frame_units) as twelfth,
        least(4 * ending // frame_units, 63) as quarter_frames
    from _note_shares
),

-- A pitch and its length travel as one number, so that the longest of the highest notes is found at once.
packed as (
    select
        piece_id,
        frame,
        max(case when is_at_start then pitch * 64 + quarter_frames end) as top_note,
        min(case when is_at_start then pitch * 64 + 63 - quarter_frames end) as low_note,
        max(pitch) as highest,
        bit_or(_note_bit(pitch_class)) as heard,
        bit_or(case when is_at_start then _note_bit(pitch_class) else 0 end) as at_start,
        sum(case when is_at_start then 1 else 0 end) as voices,
        bit_or(case when twelfth between 1 and 12 then 1 << twelfth else 0 end) as onsets,
        max(least(ending / frame_units, 1)) as filled
    from placed
    group by piece_id, frame
)

select
    piece_id,
    frame,
    top_note // 64 as top,
    low_note // 64 as low,
    highest,
    heard,
    at_start,
    filled,
    ln(1 + top_note % 64) as top_length,
    ln(64 - low_note % 64) as low_length,
    ln(1 + voices) as thickness,
    ln(1 + bit_count(onsets)) as motion
from packed
