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
        notes.end_tick <= grids.end_tick as keeps_its_beat,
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

-- Since every reader of this groups its rows, DuckDB streams it to all three and keeps nothing.
judged as materialized (
    select
        *,
        to_last_unit >= threshold_units  -- the note is long enough
        and phase <= latest_phase  -- and so is its share of its first frame
        and last_phase >= threshold_units  -- and of its last
        and more_frames <= 30  -- and its frames fit into one number
        and keeps_its_beat as is_clear
    from framed
)

select  -- noqa: AM07
    piece_id,
    pitch_class,
    frame >> 5 as block,
    -- The block's first frame is bit 62. The 31 bits under its last belong to the next block.
    bit_or((9223372036854775807 >> (frame & 31)) - (4611686018427387903 >> ((frame & 31) + more_frames))) as frames
from judged
where is_clear
group by piece_id, pitch_class, frame >> 5
union all by name
select
    piece_id,
    pitch_class,
    start_tick,
    duration_ticks,
    count(*) as copies
from judged
where not is_clear
group by piece_id, pitch_class, start_tick, duration_ticks
union all by name
select
    piece_id,
    phase,
    count(*) as onsets
from judged
group by piece_id, phase
