-- Framing: each note cut at the frame boundaries, with how long it sounds in each frame.
with grids as (
    select
        _beat_spans.*,
        _frame_units(_beat_spans.beat_units, settings.frame_beats) as frame_units,
        cast(case when settings.include_percussion then -1 else 9 end as smallint) as muted_channel
    from _beat_spans
    cross join settings
),

-- A note that crosses a change of beat unit, or a gap, has a row for each side.
placed as (
    select
        notes.piece_id,
        notes.pitch,
        grids.frame_units,
        grids.origin + greatest(notes.start_tick, grids.start_tick) * grids.units_per_tick as onset,
        grids.origin + least(notes.end_tick, grids.end_tick) * grids.units_per_tick as ending
    from notes
    inner join grids
        on
            notes.piece_id = grids.piece_id
            and notes.start_tick < grids.end_tick
            and notes.end_tick > grids.start_tick
            and notes.channel <> grids.muted_channel
    where notes.duration_ticks > 0
),

started as (
    select
        *,
        onset // frame_units as first_frame,
        (ending - 1) // frame_units as last_frame
    from placed
),

touched as (
    select
        *,
        -- Most notes lie within one frame, and a series costs far more than a list of one.
        unnest(case when first_frame = last_frame then [first_frame] else generate_series(first_frame, last_frame) end)
            as frame
    from started
),

framed as (
    select
        *,
        onset - frame * frame_units as since_start,
        ending - frame * frame_units as until_end
    from touched
)

select
    piece_id,
    cast(frame as integer) as frame,
    pitch % 12 as pitch_class,
    least(until_end, frame_units) - greatest(since_start, 0) as units,
    -- These serve only to find chords.
    pitch,
    frame_units,
    since_start as onset,
    until_end as ending
from framed
