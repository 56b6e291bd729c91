-- Sorts the notes into two kinds. A clear note is above the threshold in every frame that it touches, so it sets its
-- bits whatever else sounds. Nine in ten are, and all in a block of 32 frames become one row for each pitch class, with
-- a bit for each frame. The others are doubtful, and keep their ticks so that they can be cut and summed.
-- Rows of a third kind count the onsets at each phase of the frame, which spares _quick_phases a pass over the notes.
--
-- @large
-- @shared
with grids as (
    select
        *,
        frame_units - threshold_units - 1 as latest_phase
    from _frame_grids
),

placed as (
    select
        notes.piece_id,
        notes.pitch % 12 as pitch_class,
        notes.start_tick,
        notes.duration_ticks,
        grids.end_tick - notes.end_tick as ticks_to_spare,
        grids.frame_units,
        grids.threshold_units,
        grids.latest_phase,
        grids.origin + notes.start_tick * grids.units_per_tick as onset,
        notes.duration_ticks * grids.units_per_tick - 1 as to_last_unit
    from notes
    inner join grids
        on
            notes.piece_id = grids.piece_id
            and notes.start_tick >= grids.start_tick
            and notes.start_tick < grids.end_tick
            and notes.channel <> grids.muted_channel
),

framed as (
    select
        *,
        onset // frame_units as frame,
        onset % frame_units as phase,
        (onset % frame_units + to_last_unit) // frame_units as more_frames,
        (onset % frame_units + to_last_unit) % frame_units as last_phase
    from placed
),

judged as (
    -- All bits are set if one of the five is negative, and else none. That is quicker than comparisons and a CASE.
    select
        *,
        (
            (to_last_unit - threshold_units)  -- the note is short
            | (latest_phase - phase)  -- or its share of its first frame is
            | (last_phase - threshold_units)  -- or of its last
            | (30 - more_frames)  -- or it has too many frames for one number
            | ticks_to_spare  -- or it crosses a change of beat
        ) >> 63 as doubt
    from framed
),

strokes as (
    select
        piece_id,
        pitch_class,
        phase,
        frame >> 5 as block,
        start_tick & doubt as start_tick,
        -- One more than the duration, so that only clear notes have 0.
        (duration_ticks + 1) & doubt as ticks,
        -- The block's first frame is bit 62. The 31 bits under its last belong to the next block.
        (9223372036854775807 >> (frame & 31)) - (4611686018427387903 >> ((frame & 31) + more_frames)) as frames
    from judged
)

select
    piece_id,
    pitch_class,
    block,
    start_tick,
    ticks = 0 as is_clear,
    ticks - 1 as duration_ticks,
    phase,
    bit_or(frames) as frames,
    count(*) as notes
from strokes
group by grouping sets ((piece_id, pitch_class, block, start_tick, ticks), (piece_id, phase))
